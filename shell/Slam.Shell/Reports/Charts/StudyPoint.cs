using System.Globalization;

namespace Slam.Shell;

/// <summary>Where a row of a study goes in its charts.</summary>
/// <param name="Panel">The panel's title.</param>
/// <param name="Level">Its place along the axis of what varies.</param>
/// <param name="Series">The line or marker.</param>
/// <param name="Row">Its statistics.</param>
internal sealed record StudyPoint(string Panel, string Level, string Series, StudyRow Row)
{
    // A setting swept by the methods (pem:c=0.01, pem:c=0.02, …) comes first, then the numeric factor with most levels.
    public static (string? Varied, StudyPoint[] Points) Arrange(StudyRow[] rows)
    {
        string[][] methods = [.. rows.Select(row => row.Method.Split(':', '='))];
        if (
            methods.All(parts => parts.Length == 3 && parts[1] == methods[0][1] && IsNumber(parts[2]))
            && methods.DistinctBy(parts => parts[2]).Count() > 2
        )
        {
            return (
                methods[0][1],
                [.. rows.Zip(methods, (row, parts) => new StudyPoint(row.Cell, parts[2], parts[0], row))]
            );
        }

        var varying = rows.SelectMany(row => row.Factors)
            .Distinct()
            .GroupBy(level => level.Name)
            .Where(levels => levels.Count() > 1)
            .ToArray();
        var factor = varying
            .Where(levels => levels.All(level => IsNumber(level.Level)))
            .MaxBy(levels => (levels.Count(), levels.Key == "N"))
            ?.Key;
        bool InTitle(StudyFactor level) => level.Name != factor && varying.Any(levels => levels.Key == level.Name);

        return (
            factor,
            [
                .. rows.Select(row =>
                    factor is null
                        ? new StudyPoint("", row.Factors.Count == 1 ? row.Factors[0].Level : row.Cell, row.Method, row)
                        : new StudyPoint(
                            string.Join(", ", row.Factors.Where(InTitle)),
                            row.Factors.First(level => level.Name == factor).Level,
                            row.Method,
                            row
                        )
                ),
            ]
        );
    }

    private static bool IsNumber(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out _);
}
