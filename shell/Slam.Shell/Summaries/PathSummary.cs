using System.Globalization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The solution path, with a row for each stretch that selects the same set.</summary>
internal static class PathSummary
{
    public static void Write(Page page, Fit fit)
    {
        if (fit.Path.Count == 0)
        {
            return;
        }

        var stretches = new List<(PathPoint First, PathPoint Last)>();
        foreach (var point in fit.Path)
        {
            if (stretches is [.., var (first, _)] && first.Patterns == point.Patterns)
            {
                stretches[^1] = (first, point);
            }
            else
            {
                stretches.Add((point, point));
            }
        }

        var lowest = fit.Path.Lowest().Ebic;
        page.Heading("Path");
        page.Table(
            [Symbol(fit.Path[0]), "Patterns", "Log-likelihood", "EBIC", ""],
            stretches.Select(stretch =>
                new[]
                {
                    Tuning(stretch.First) + (stretch.First == stretch.Last ? "" : $" to {Tuning(stretch.Last)}"),
                    $"{stretch.First.Patterns.Count}",
                    Page.Number(stretch.First.LogLikelihood, 2),
                    Page.Number(stretch.First.Ebic, 2),
                    stretch.First.Patterns == fit.Model.Patterns ? "selected"
                    : stretch.First.Ebic == lowest ? "lowest on the path"
                    : "",
                }
            ),
            leftAligned: 0
        );
    }

    /// <summary>The hierarchy at the point of the path nearest to a tuning value.</summary>
    public static void WriteAt(Page page, Fit fit, double tuning, bool all)
    {
        if (fit.Path.Count == 0)
        {
            page.Heading("Hierarchy on the path");
            page.Paragraph("This fit ran no path. Use --select pem or --select fpvem to get one.");
            return;
        }

        if (fit.Mismatch(tuning) is { } remedy)
        {
            page.Heading("Hierarchy on the path");
            page.Paragraph(remedy);
            return;
        }

        var point = fit.PointNearest(tuning);
        var heading = $"Hierarchy at {Symbol(point)} = {Tuning(point)} ({Page.Count(point.Patterns.Count, "pattern")})";
        HierarchySummary.Write(page, heading, fit.HierarchyAt(point), fit.Model.Q, all);
    }

    /// <summary>Why a value can name no point of this path; null if it can.</summary>
    public static string? Mismatch(this Fit fit, double tuning) =>
        (fit.Path[0].Tuning < 0 ? tuning < 0 : tuning is > 0 and <= 1)
            ? null
            : $"This path runs over {Symbol(fit.Path[0])} from {Tuning(fit.Path[0])} to {Tuning(fit.Path[^1])}. Give --at a value in that range.";

    private static string Symbol(PathPoint point) => point.Tuning < 0 ? "λ" : "Υ";

    private static string Tuning(PathPoint point) => point.Tuning.ToString("0.00####", CultureInfo.InvariantCulture);
}
