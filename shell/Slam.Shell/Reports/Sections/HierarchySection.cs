using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The hierarchy of the selected patterns, as a graph and as a table.</summary>
internal static class HierarchySection
{
    /// <summary>How many prerequisites were found, and which. Fits that tested none have only the order of their selected patterns.</summary>
    public static (int Count, string Words) PlainWords(Findings found) =>
        IsUntested(found)
            ? (found.Edges.Count(edge => !edge.ImpliedByQ), Order(found))
            : (found.Supported.Length, PrerequisiteSection.PlainWords(found));

    public static void Write(HtmlPage page, Findings found)
    {
        if (found.Fit.Prerequisites.IsAvailable)
        {
            PrerequisiteSection.Write(page, found);
        }

        if (IsUntested(found))
        {
            WriteAlone(page, found);
        }
        else if (ModelText.Of(found.Fit).Selects)
        {
            WriteReading(page, found);
        }
    }

    private static bool IsUntested(Findings found) =>
        !found.Fit.Prerequisites.IsAvailable && ModelText.Of(found.Fit).Selects;

    private static string Order(Findings found)
    {
        string Sentence(IGrouping<int, HierarchyEdge> step) =>
            $"{GroupName(found, step.Key)} {(found.Hierarchy.Groups[step.Key].Count == 1 ? "comes" : "come")} before "
            + $"{List(step.SelectMany(edge => found.Hierarchy.Groups[edge.To]).Select(k => found.Attributes[k]))}.";

        var steps = found
            .LearntEdges.GroupBy(edge => edge.From)
            .OrderBy(step => found.LearntEdges.Any(edge => edge.To == step.Key))
            .ToArray();
        return steps.Length == 0
            ? "The answers show no prerequisite beyond any that Q or the settings imply."
            : string.Join(' ', steps.Take(3).Select(Sentence))
                + (steps.Length > 3 ? " There are more under Prerequisites." : "")
                + (found.HasChanceEdges ? " With so few patterns, some of this may be coincidence." : "");
    }

    private static void WriteAlone(HtmlPage page, Findings found)
    {
        page.Section("hierarchy", "Prerequisites");
        page.Paragraph(
            found.Edges.Length == 0
                ? "The selected patterns show no attribute that has to come before another."
                : "An arrow from one box to another means that no selected pattern has the second without the first. It "
                    + "describes these persons; it does not prove that one must be taught before the other."
        );
        var picture = new HierarchyGraph(
            found.Hierarchy,
            found.Attributes,
            found.Hierarchy.Groups.Count > 15 ? 12 : 15
        ).Draw(found.Edges, edge => found.Frequency(edge) is { } share ? Percent(share, 0) : null);
        page.Figure("hierarchy", picture.Svg, Caption(found, picture));
        WriteTable(page, found);
    }

    /// <summary>The same orders beside those that were tested.</summary>
    private static void WriteReading(HtmlPage page, Findings found)
    {
        page.Heading("The paper's reading");
        page.Paragraph(
            "Gu and Xu (2019) put one attribute before another when no selected pattern has the second without the first. "
                + (
                    found.Edges.Length == 0
                        ? "That gives no order here."
                        : "A rare pattern that was not selected can make such an order false."
                )
        );
        WriteTable(page, found);
    }

    private static void WriteTable(HtmlPage page, Findings found)
    {
        if (found.Edges.Length == 0)
        {
            return;
        }

        if (found.HasChanceEdges)
        {
            page.Note(
                $"With {Count(found.Patterns.Length, "pattern")} over "
                    + $"{Count(found.Attributes.Count, "attribute")}, some arrows are expected by coincidence."
            );
        }

        string[] headings = ["First", "Then", "#Only the first", "Evidence"];
        page.Table(headings, found.Edges, edge => Row(found, edge), 25, "All are in fit.json.");
        page.Note("“Only the first” is the share of persons who have taken the first step and not yet the second.");
    }

    public static string GroupName(Findings found, int tied) =>
        List(found.Hierarchy.Groups[tied].Select(k => found.Attributes[k]));

    /// <summary>What a picture leaves out; empty if nothing.</summary>
    public static string Omissions(Hierarchy hierarchy, HierarchyPicture picture) =>
        (
            picture.Edges < hierarchy.Edges.Count
                ? $" Only the {picture.Edges} best supported of {Count(hierarchy.Edges.Count, "arrow")} are drawn."
                : ""
        )
        + (
            picture.Groups < hierarchy.Groups.Count
                ? $" Of {Fixed(hierarchy.Groups.Count, 0)} boxes, {picture.Groups} are shown."
                : ""
        );

    private static string Caption(Findings found, HierarchyPicture picture) =>
        "Attributes in one box are mastered together or not at all."
        + (
            found.Edges.Any(edge => edge.ImpliedByQ)
                ? " A dashed arrow is implied by Q: the items would produce it whatever the answers."
                : ""
        )
        + (
            found.Resamples > 0 && found.Edges.Length > 0
                ? $" A percentage is the share of {Count(found.Resamples, "resample")} that show this order."
                : ""
        )
        + Omissions(found.Hierarchy, picture);

    private static string[] Row(Findings found, HierarchyEdge edge) =>
        [
            GroupName(found, edge.From),
            GroupName(found, edge.To),
            Percent(found.OnlyTheFirst(edge)),
            (
                edge.ImpliedByQ ? "implied by Q"
                : found.IsAssumed(edge) ? "assumed in the settings"
                : found.Fit.Prerequisites.IsAvailable ? "from the selected patterns"
                : "from the answers"
            ) + (found.Frequency(edge) is { } share ? $"; in {Percent(share, 0)} of resamples" : ""),
        ];
}
