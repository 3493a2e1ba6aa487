using Slam.Core;

namespace Slam.Shell;

/// <summary>A hierarchy in Graphviz's DOT language.</summary>
public static class HierarchyDot
{
    /// <summary>A node for each group and an arrow from each prerequisite; dashed where Q alone implies it.</summary>
    public static string From(Hierarchy hierarchy, QMatrix q)
    {
        ArgumentNullException.ThrowIfNull(hierarchy);
        ArgumentNullException.ThrowIfNull(q);
        string[] lines =
        [
            "digraph hierarchy {",
            "  node [shape=box, style=rounded];",
            .. hierarchy.Groups.Select(
                (group, g) =>
                    $"  g{g} [label=\"{string.Join("\\n", group.Select(k => Escape(q.AttributeNames[k])))}\"];"
            ),
            .. hierarchy.Edges.Select(edge =>
                $"  g{edge.From} -> g{edge.To}{(edge.ImpliedByQ ? " [style=dashed]" : "")};"
            ),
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
