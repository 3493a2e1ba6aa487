using Slam.Core;

namespace Slam.Shell;

/// <summary>A hierarchy in Graphviz's DOT language.</summary>
public static class HierarchyDot
{
    private const string Dashed = " [style=dashed]";

    /// <summary>A node for each group and an arrow from each prerequisite; dashed where Q alone implies it.</summary>
    public static string From(Hierarchy hierarchy, QMatrix q)
    {
        ArgumentNullException.ThrowIfNull(hierarchy);
        ArgumentNullException.ThrowIfNull(q);
        return Graph(
            hierarchy.Groups,
            hierarchy.Edges.Select(edge => Arrow(edge.From, edge.To, edge.ImpliedByQ ? Dashed : "")),
            q
        );
    }

    /// <summary>
    /// The graph of a fit: solid arrows for what the data support, dashed for what Q alone implies, and dotted for the
    /// uncertain. Of a fit that did not test its orders, the paper's reading.
    /// </summary>
    public static string FromFit(Fit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        if (!fit.Prerequisites.IsAvailable)
        {
            return From(fit.Hierarchy, fit.Model.Q);
        }

        var graph = OrderGraph.Of(fit);
        var arrows = graph.Arrows.Select(arrow =>
            Arrow(
                arrow.From,
                arrow.To,
                arrow.Status switch
                {
                    PrerequisiteStatus.Supported => "",
                    PrerequisiteStatus.ImpliedByQ => Dashed,
                    _ => " [style=dotted, color=gray50]",
                }
            )
        );
        return Graph(graph.Boxes, arrows, fit.Model.Q);
    }

    private static string Arrow(int from, int to, string style) => $"  g{from} -> g{to}{style};";

    private static string Graph(ValueList<ValueList<int>> boxes, IEnumerable<string> arrows, QMatrix q)
    {
        string[] lines =
        [
            "digraph hierarchy {",
            "  node [shape=box, style=rounded];",
            .. boxes.Select(
                (box, g) => $"  g{g} [label=\"{string.Join("\\n", box.Select(k => Escape(q.AttributeNames[k])))}\"];"
            ),
            .. arrows,
            "}\n",
        ];
        return string.Join('\n', lines);
    }

    // Graphviz expands both backslash escapes and character entities in a label.
    private static string Escape(string name) =>
        OutputText
            .Printable(name)
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .Replace("&", "&amp;", StringComparison.Ordinal);
}
