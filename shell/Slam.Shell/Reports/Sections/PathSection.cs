using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The solution path, and the hierarchy at each of its distinct points.</summary>
internal sealed class PathSection
{
    private readonly Findings found;

    // Each distinct pattern set with the points that selected it, and its picture once drawn.
    private readonly PathPoint[][] sets;
    private readonly Dictionary<Hierarchy, HierarchyPicture> pictures = [];

    public PathSection(Findings found) =>
        (this.found, sets) = (found, [.. found.Fit.Path.GroupBy(point => point.Patterns).Select(set => set.ToArray())]);

    private Fit Fit => found.Fit;

    public void Write(HtmlPage page)
    {
        if (sets.Length == 0)
        {
            return;
        }

        page.Section("path", "Solution path");

        var lowest = Fit.Path.Lowest().Ebic;
        page.Paragraph(
            "The selection was repeated with more and more pressure to drop rare patterns. EBIC weighs how "
                + "well a set explains the answers against its size; lower is better. "
                + (
                    sets.Any(IsReported)
                        ? "Patterns that last over a long stretch are the ones to trust."
                        : $"The reported set is not on the path: its EBIC is {Fixed(Fit.Ebic)}, against the path's lowest of "
                            + $"{Fixed(lowest)}."
                )
        );
        foreach (var (i, kind) in Fit.Path.GroupBy(point => point.Tuning < 0).Index())
        {
            var (charts, suffix) = (new PathCharts([.. kind]), i == 0 ? "" : "-2");
            page.Figure(
                "path-shares" + suffix,
                charts.Shares(found.Patterns),
                "Each pattern's refitted share, on a square-root scale. The dashed line marks the path's lowest EBIC."
            );
            page.Gallery(() =>
            {
                page.Figure("path-ebic" + suffix, charts.Ebic(), "EBIC of the selected set");
                page.Figure("path-size" + suffix, charts.Size(), "Size of the selected set");
            });
        }

        page.Table(
            ["Set", "Tuning value", "#Patterns", "#Log-likelihood", "#EBIC", "#Above lowest"],
            sets,
            set =>
                [
                    Name(set),
                    Values(set),
                    Fixed(set[0].Patterns.Count, 0),
                    Fixed(set[0].LogLikelihood),
                    Fixed(set[0].Ebic),
                    Fixed(set[0].Ebic - lowest),
                ],
            60,
            "All are in fit.json."
        );
        WriteHierarchies(page);
    }

    // Points that are not neighbours on the path make separate ranges.
    private string Values(PathPoint[] set)
    {
        static string Range(PathPoint[] run) =>
            $"{(run[0].Tuning < 0 ? "λ" : "Υ")} = {General(run[0].Tuning)}"
            + (run.Length > 1 ? $" to {General(run[^1].Tuning)}" : "");

        var runs = Fit
            .Path.Index()
            .Where(entry => set.Contains(entry.Item))
            .Select((entry, rank) => (Run: (entry.Index - rank, entry.Item.Tuning < 0), Point: entry.Item))
            .GroupBy(entry => entry.Run, entry => entry.Point);
        return string.Join("; ", runs.Select(run => Range([.. run])));
    }

    private bool IsReported(PathPoint[] set) => set[0].Patterns == Fit.Model.Patterns;

    private int Number(PathPoint[] set) => Array.IndexOf(sets, set) + 1;

    private string Name(PathPoint[] set) => $"{Number(set)}{(IsReported(set) ? " (reported)" : "")}";

    private void WriteHierarchies(HtmlPage page)
    {
        page.Heading("The prerequisites along the path");
        var distinct = sets.GroupBy(set => Fit.HierarchyAt(set[0])).ToArray();
        var shown = distinct
            .OrderBy(same => same.Min(set => set[0].Ebic))
            .Take(page.Room(40))
            .OrderBy(same => Number(same.First()))
            .ToArray();
        page.Paragraph(
            "Sets that show the same prerequisites share a picture."
                + (
                    shown.Length < distinct.Length
                        ? $" Of {distinct.Length} pictures, the {shown.Length} with the lowest EBIC are shown."
                        : ""
                )
        );
        page.Gallery(() =>
        {
            foreach (var same in shown)
            {
                var picture = Draw(same.Key, same.First()[0]);
                page.Figure(
                    $"path-hierarchy-{Number(same.First())}",
                    picture.Svg,
                    $"{(same.Count() > 1 ? "Sets" : "Set")} {List(same.Select(Name))}: "
                        + $"{Values([.. same.SelectMany(set => set)])}.{HierarchySection.Omissions(same.Key, picture)}"
                );
            }
        });
    }

    private HierarchyPicture Draw(Hierarchy hierarchy, PathPoint point)
    {
        if (!pictures.TryGetValue(hierarchy, out var picture))
        {
            var edges = Findings.EdgesAt(point, hierarchy);
            pictures[hierarchy] = picture = new HierarchyGraph(hierarchy, found.Attributes, 11).Draw(edges, _ => null);
        }

        return picture;
    }
}
