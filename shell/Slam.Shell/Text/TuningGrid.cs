using System.Globalization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Grids of λ or Υ written as text.</summary>
public static class TuningGrid
{
    private const int MostValues = 10_000;

    /// <summary>A comma list, or <c>FROM:TO:STEP</c> with a positive step, as in <c>0.90:0.60:0.01</c>.</summary>
    /// <exception cref="FormatException">The text is neither, or gives more than 10,000 values.</exception>
    public static ValueList<double> Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var values = text.Split(':') switch
        {
            [var list] => list.Split(',').Select(Value),
            [var from, var to, var step] => Range(Value(from), Value(to), Value(step)),
            _ => throw new FormatException("Write a comma list, or FROM:TO:STEP as in 0.90:0.60:0.01."),
        };

        // Decimal steps and a detour through text give exactly the numbers that the user would have typed.
        return
        [
            .. values.Select(value =>
                double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            ),
        ];
    }

    private static IEnumerable<decimal> Range(decimal from, decimal to, decimal step)
    {
        if (step <= 0)
        {
            throw new FormatException("The step must be positive; FROM and TO give the direction.");
        }

        return Math.Abs(to - from) < step * MostValues
            ? Enumerable
                .Range(0, (int)(Math.Abs(to - from) / step) + 1)
                .Select(i => from + (Math.Sign(to - from) * i * step))
            : throw new FormatException($"A grid has at most {MostValues} values. Take a larger step.");
    }

    private static decimal Value(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && Math.Abs(value) <= 1e12m
            ? value
            : throw new FormatException($"'{text}' is not a tuning value. Write numbers with a point, as in 0.85.");
}
