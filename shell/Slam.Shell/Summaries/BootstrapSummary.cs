using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// How often the fit's patterns and prerequisites were selected, beside those that it lacks but resamples often had.
/// </summary>
internal static class BootstrapSummary
{
    private const int MostRows = 40;
    private const double Often = 0.25;

    public static void Write(Page page, Analysis analysis, bool all)
    {
        if (analysis.Bootstrap is not { IsAvailable: true, Value: var bootstrap })
        {
            return;
        }

        var (held, hierarchy, names) = (
            analysis.Fit.Model.Patterns.ToHashSet(),
            analysis.Fit.Hierarchy,
            analysis.Fit.Model.Q.AttributeNames
        );
        page.Heading(
            $"Bootstrap: {Page.Count(bootstrap.Resamples, "resample")}"
                + (bootstrap.NotConverged > 0 ? $", of which {bootstrap.NotConverged} did not converge" : "")
        );
        if (analysis.Fit.LearnedQ.IsAvailable)
        {
            page.Paragraph($"The frequencies are {LearnedQ.Conditional}.");
        }

        if (bootstrap.Patterns.Count == 0)
        {
            WriteSupported(page, analysis.Fit, bootstrap, all);
            return;
        }

        Table(
            page,
            ["Pattern", "Selected", "In this fit"],
            bootstrap.Patterns.Count,
            all,
            bootstrap
                .Patterns.Where(entry => all || entry.Frequency >= Often || held.Contains(entry.Pattern))
                .Select(
                    string[] (entry) =>
                        [$"{entry.Pattern}", Page.Percent(entry.Frequency), held.Contains(entry.Pattern) ? "yes" : "no"]
                )
        );

        // The fit's own direct prerequisites and groups come first, even those that no resample showed.
        var drawn = hierarchy
            .Edges.SelectMany(edge => Pairs(hierarchy.Groups[edge.From], hierarchy.Groups[edge.To]))
            .Concat(hierarchy.Groups.SelectMany(group => Pairs(group, group).Where(pair => pair.Before < pair.After)));
        var seen = bootstrap.Prerequisites.ToDictionary(entry => (entry.Before, entry.After));
        string InFit(int before, int after) =>
            hierarchy.GroupOf(before) == hierarchy.GroupOf(after) ? "together"
            : hierarchy.Precedes(before, after) ? "yes"
            : "no";
        var others = bootstrap
            .Prerequisites.Where(entry =>
                all || entry.Frequency >= Often || (entry.Together >= Often && entry.Before < entry.After)
            )
            .Select(entry => (entry.Before, entry.After))
            .Where(pair => all || InFit(pair.Before, pair.After) != "yes");
        page.Line();
        var count = drawn.Union(seen.Keys).Count();
        var (test, imposed) = (analysis.Fit.Model.Measurement, analysis.Fit.Settings.Imposed(names.Count));
        SortedSet<string> marks = [];
        string Mark(int before, int after)
        {
            var mark =
                test.Implies(before, after) ? "*"
                : imposed(before, after) ? "+"
                : "";
            marks.Add(mark);
            return mark;
        }

        Table(
            page,
            ["Prerequisite", "Selected", "Together", "In this fit"],
            count,
            all,
            drawn
                .Union(others)
                .Select(pair => seen.GetValueOrDefault(pair) ?? new(pair.Before, pair.After, 0, 0))
                .Select(
                    string[] (entry) =>
                        [
                            $"{names[entry.Before]} > {names[entry.After]}{Mark(entry.Before, entry.After)}",
                            Page.Percent(entry.Frequency),
                            Page.Percent(entry.Together),
                            InFit(entry.Before, entry.After),
                        ]
                )
        );
        foreach (var mark in marks.Where(mark => mark.Length > 0))
        {
            page.Paragraph(
                $"{mark}: {(mark == "*" ? "Q alone implies" : "--hierarchy or --patterns imposes")} this order, so its "
                    + "frequency is no evidence."
            );
        }
    }

    private static void WriteSupported(Page page, Fit fit, Bootstrap bootstrap, bool all)
    {
        var (names, supported) = (fit.Model.Q.AttributeNames, SupportedOrders.Of(fit));
        var own = fit.Orders(PrerequisiteStatus.Supported)
            .Select(order => bootstrap.PrerequisiteOf(order.Before, order.After));
        var others = bootstrap.Prerequisites.Where(entry =>
            all || (entry.Frequency >= Often && !supported.Precedes(entry.Before, entry.After))
        );
        Table(
            page,
            ["Prerequisite", "Supported in", "In this fit"],
            own.Union(bootstrap.Prerequisites).Count(),
            all,
            own.Union(others)
                .Select(
                    string[] (entry) =>
                        [
                            $"{names[entry.Before]} > {names[entry.After]}",
                            Page.Percent(entry.Frequency),
                            supported.Precedes(entry.Before, entry.After) ? "yes" : "no",
                        ]
                )
        );
        page.Paragraph("This model selects no patterns, so they have no frequencies.");
    }

    private static IEnumerable<(int Before, int After)> Pairs(ValueList<int> first, ValueList<int> second) =>
        first.SelectMany(before => second.Select(after => (before, after)));

    private static void Table(Page page, string[] headers, int count, bool all, IEnumerable<string[]> rows)
    {
        string[][] shown = [.. all ? rows : rows.Take(MostRows)];
        if (shown.Length > 0)
        {
            page.Table(headers, shown, leftAligned: 0);
        }

        if (count > shown.Length || count == 0)
        {
            page.Paragraph(
                count == 0 ? "No resample showed a prerequisite." : $"{count - shown.Length} more are listed by --all."
            );
        }
    }
}
