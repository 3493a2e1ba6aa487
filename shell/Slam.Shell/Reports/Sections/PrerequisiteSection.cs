using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The orders that a fit tested against the data, as a graph and as a table.</summary>
internal static class PrerequisiteSection
{
    private const int MostArrows = 240;

    public static string PlainWords(Findings found)
    {
        var steps = found
            .Supported.GroupBy(order => order.Before)
            .OrderBy(step => found.Supported.Any(order => order.After == step.Key))
            .ToArray();
        string Sentence(IGrouping<int, PrerequisiteFinding> step) =>
            $"{List([found.Attributes[step.Key]])} comes before {List(step.Select(order => found.Attributes[order.After]))}.";

        return steps.Length == 0
            ? "The answers support no prerequisite."
                + (
                    found.Fit.Orders(PrerequisiteStatus.Uncertain).Any()
                        ? " Some that they cannot confirm are under Prerequisites."
                        : ""
                )
            : string.Join(' ', steps.Take(3).Select(Sentence))
                + (steps.Length > 3 ? " There are more under Prerequisites." : "");
    }

    public static void Write(HtmlPage page, Findings found)
    {
        var orders = found.Fit.Prerequisites.Value;
        page.Section("hierarchy", "Prerequisites");
        page.Paragraph(
            found.Supported.Length == 0
                ? "The answers do not show that any attribute must come before another."
                : "A solid arrow from one box to another means that the answers show few persons to have the second without "
                    + "the first. It describes these persons; it does not prove that one must be taught before the other."
        );
        WriteGraph(page, found);
        if (orders.Count > 0)
        {
            page.Table(
                ["First", "Then", "#Exceptions", "Evidence"],
                orders,
                order => Row(found, order),
                150,
                "All are in fit.json and hierarchy.dot."
            );
            page.Note(
                "Exceptions are the estimated share of persons who have the second without the first. Orders that follow from others are left out."
            );
        }
    }

    private static void WriteGraph(HtmlPage page, Findings found)
    {
        var graph = OrderGraph.Of(found.Fit);
        var statuses = graph.Arrows.ToDictionary(
            arrow => new HierarchyEdge(arrow.From, arrow.To, arrow.Status == PrerequisiteStatus.ImpliedByQ),
            arrow => arrow.Status
        );
        var hierarchy = new Hierarchy(graph.Boxes, [.. statuses.Keys]);
        var drawing = new HierarchyGraph(hierarchy, found.Attributes, graph.Boxes.Count > 15 ? 12 : 15)
        {
            MaxEdges = HierarchyGraph.UsualEdges + Math.Min(found.Supported.Length, page.Room(MostArrows)),
            IsDotted = edge => statuses[edge] == PrerequisiteStatus.Uncertain,
        };
        var labelled = found.Resamples > 0 && statuses.Count is > 0 and <= HierarchyGraph.UsualEdges;
        var picture = drawing.Draw(hierarchy.Edges, edge =>
            labelled ? Percent(found.Frequency(edge, hierarchy), 0) : null
        );
        (bool Needed, string Text)[] notes =
        [
            (
                true,
                graph.Boxes.Count < found.Attributes.Count
                    ? "Attributes in one box are mastered together or not at all."
                    : "A box for each attribute."
            ),
            (
                statuses.ContainsValue(PrerequisiteStatus.Uncertain),
                "A dotted arrow is uncertain: the fit shows it, but the answers cannot rule out many exceptions, or another account explains it."
            ),
            (
                statuses.ContainsValue(PrerequisiteStatus.ImpliedByQ),
                "A dashed arrow is implied by Q: the items would produce it whatever the answers."
            ),
            (
                labelled,
                $"A percentage is the share of {Count(found.Resamples, "resample")} {(found.Patterns[0].Frequency is null ? "that, before any challenge, support" : "whose patterns, as the paper reads them, show")} this order."
            ),
        ];
        page.Figure(
            "hierarchy",
            picture.Svg,
            string.Join(' ', notes.Where(note => note.Needed).Select(note => note.Text))
                + HierarchySection.Omissions(hierarchy, picture)
        );
    }

    private static string[] Row(Findings found, PrerequisiteFinding order) =>
        [
            List([found.Attributes[order.Before]]),
            List([found.Attributes[order.After]]),
            order.Status == PrerequisiteStatus.ImpliedByQ ? Dash : Percent(order.Exceptions),
            order.Status switch
            {
                PrerequisiteStatus.Supported => "supported",
                PrerequisiteStatus.ImpliedByQ => "implied by Q",
                _ => order.Reason.Length > 0 ? $"uncertain: {FlagNames.In(order.Reason)}" : "uncertain",
            }
                + (
                    found.Fit.Settings.Prerequisites.Contains(new(order.Before, order.After))
                        ? "; assumed in the settings"
                        : ""
                )
                + (
                    found.Frequency(order) is { } share
                        ? $"; {(found.Patterns[0].Frequency is null ? "passes its own test" : "without any exception")} in {Percent(share, 0)} of resamples"
                        : ""
                ),
        ];
}
