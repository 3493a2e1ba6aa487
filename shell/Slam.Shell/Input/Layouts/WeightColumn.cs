namespace Slam.Shell;

/// <summary>Reads weights, refusing to guess whether the comma in 1,234 marks decimals or thousands.</summary>
internal sealed class WeightColumn(Table table, InputOptions options)
{
    private const string Settle = "Add --decimal point or --decimal comma.";

    private byte mark;
    private bool isDecimal;
    private InputException? doubt;

    /// <summary>The column, or -1.</summary>
    public int Column { get; } =
        options.SamplingWeightsColumn.Length > 0
            ? table.Find(options.SamplingWeightsColumn, "--sampling-weights")
            : table.Find(options.WeightsColumn, "--weights");

    /// <summary>The weight in the current row.</summary>
    public double Read()
    {
        if (Column < 0)
        {
            return 1;
        }

        var cell = table.Row[Column];
        var weight = options.DecimalMark switch
        {
            DecimalMark.Point => Ungrouped(cell, (byte)','),
            DecimalMark.Comma => Ungrouped(cell, (byte)'.'),
            _ => Detected(cell),
        };
        return weight switch
        {
            < 0 => throw table.Fail(
                Column,
                $"The weight {Shown(cell)} is negative.",
                "Give a weight of 0 or more; 0 leaves the person out."
            ),
            <= 1e15 => Math.Abs(weight),
            > 1e15 => throw table.Fail(
                Column,
                $"The weight {Shown(cell)} is above the limit of 1e15.",
                "Scale the weights so that they add up to the sample size."
            ),
            _ => throw table.Fail(
                Column,
                cell.IsEmpty ? "The weight is missing." : $"The weight {Shown(cell)} is not a number.",
                "Give every person a weight of 0 or more."
                    + (cell.ContainsAny(".,"u8) ? " If its digits are grouped, set --decimal." : "")
            ),
        };
    }

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        if (doubt is not null && !isDecimal)
        {
            throw doubt;
        }
    }

    private static string Shown(ReadOnlySpan<byte> cell) => NameText.Quoted(Cells.Text(cell));

    /// <summary>
    /// The number without its grouping marks and spaces, each of which must have three digits after it.
    /// </summary>
    private static double Ungrouped(ReadOnlySpan<byte> cell, byte grouping)
    {
        Span<byte> digits = stackalloc byte[64];
        var length = 0;
        for (var rest = cell; !rest.IsEmpty; )
        {
            var gap = rest switch
            {
                [0xC2, 0xA0, ..] => 2,
                [0xE2, 0x80, 0xAF, ..] => 3,
                _ => rest[0] == grouping || rest[0] is (byte)' ' or 0xA0 ? 1 : 0,
            };
            rest = rest[gap..];
            if (length == digits.Length || (gap > 0 && (DigitsAt(rest) != 3 || length == 0 || cell[0] == '0')))
            {
                return double.NaN;
            }

            digits[length++] = rest[0];
            rest = rest[1..];
        }

        return Cells.Number(digits[..length]);
    }

    private static int DigitsAt(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var end ? end : text.Length;

    /// <summary>Takes the last mark for the decimal one, which the rest of the column must bear out.</summary>
    private double Detected(ReadOnlySpan<byte> cell)
    {
        var at = cell.LastIndexOfAny(".,"u8);
        var weight = Ungrouped(cell, at >= 0 && cell[at] == ',' ? (byte)'.' : (byte)',');
        if (at < 0 || double.IsNaN(weight))
        {
            return weight;
        }

        if (mark != 0 && mark != cell[at])
        {
            throw table.Fail(Column, $"The weights have both points and commas, as in {Shown(cell)}.", Settle);
        }

        // Semicolons go with decimal commas, and other delimiters with points.
        mark = cell[at];
        isDecimal |=
            (mark == ',') == (table.Delimiter == ';') || at is 0 or > 3 || cell[0] == '0' || cell.Length != at + 4;
        if (!isDecimal)
        {
            doubt ??= table.Fail(
                Column,
                $"The mark in the weight {Shown(cell)} may set off decimals or thousands.",
                Settle
            );
        }

        return weight;
    }
}
