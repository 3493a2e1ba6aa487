namespace Slam.Shell;

/// <summary>Reads weights, refusing to guess whether the comma in 1,234 marks decimals or thousands.</summary>
internal sealed class WeightColumn(Table table, InputOptions options)
{
    private const string Settle = "Add --decimal point or --decimal comma.";

    private byte mark;
    private bool commaIsDecimal = table.Delimiter == ';';
    private InputException? doubt;

    /// <summary>The column, or -1.</summary>
    public int Column { get; } = table.Find(options.WeightsColumn, "--weights");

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
            DecimalMark.Point => Grouped(cell, (byte)','),
            DecimalMark.Comma => Grouped(cell, (byte)'.'),
            _ => Detected(cell),
        };
        return weight switch
        {
            < 0 => throw table.Fail(Column, $"The weight {Shown(cell)} is negative.", "Give a weight of 0 or more; 0 leaves the person out."),
            <= 1e15 => Math.Abs(weight),
            > 1e15 => throw table.Fail(Column, $"The weight {Shown(cell)} is above the limit of 1e15.", "Scale the weights so that they add up to the sample size."),
            _ => throw table.Fail(
                Column,
                cell.IsEmpty ? "The weight is missing." : $"The weight {Shown(cell)} is not a number.",
                "Give every person a weight of 0 or more." + (cell.ContainsAny(".,"u8) ? " If its digits are grouped, set --decimal." : "")),
        };
    }

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        if (doubt is not null && !commaIsDecimal)
        {
            throw doubt;
        }
    }

    private static string Shown(ReadOnlySpan<byte> cell) => NameText.Quoted(Cells.Text(cell));

    /// <summary>The number without its grouping marks, each of which must have exactly three digits after it.</summary>
    private static double Grouped(ReadOnlySpan<byte> cell, byte grouping)
    {
        if (cell.Length > 64)
        {
            return double.NaN;
        }

        Span<byte> digits = stackalloc byte[64];
        var length = 0;
        for (var at = 0; at < cell.Length; at++)
        {
            if (cell[at] != grouping)
            {
                digits[length++] = cell[at];
            }
            else if (DigitsAt(cell[(at + 1)..]) != 3 || cell[0] == '0')
            {
                return double.NaN;
            }
        }

        return Cells.Number(digits[..length]);
    }

    private static int DigitsAt(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var end ? end : text.Length;

    private double Detected(ReadOnlySpan<byte> cell)
    {
        var (weight, at) = (Cells.Number(cell), cell.IndexOfAny(".,"u8));
        if (at < 0 || double.IsNaN(weight))
        {
            return weight;
        }

        if (mark != 0 && mark != cell[at])
        {
            throw table.Fail(Column, $"The weights have both points and commas, as in {Shown(cell)}.", Settle);
        }

        mark = cell[at];
        if (mark == ',' && !commaIsDecimal)
        {
            commaIsDecimal = at is 0 or > 3 || cell[0] == '0' || cell.Length != at + 4;
            doubt ??= table.Fail(Column, $"The comma in the weight {Shown(cell)} may mark decimals or thousands.", Settle);
        }

        return weight;
    }
}
