namespace Slam.Core;

/// <summary>Where a chain starts. Under tight prerequisites a chain that starts far from the mode can stay there for long.</summary>
internal static class FirstPattern
{
    /// <summary>Writes the attributes whose items, and whose descendants' items, are answered more like their masters than like the others.</summary>
    public static void Write(NetworkTables tables, Chain chain, Span<ulong> pattern)
    {
        var (graph, nodes) = (chain.Graph, tables.Model.Network.Nodes.Items);
        Span<float> values = stackalloc float[graph.AttributeCount];
        Leanings(tables, chain, values);
        pattern.Clear();
        for (var at = 0; at < graph.AttributeCount; at++)
        {
            var k = graph.Attributes[at];
            pattern[k >> 6] |=
                (values[at] >= 0 && (nodes[k].Leak >= Chain.TightLeak || nodes[k].IsOpen(pattern)) ? 1UL : 0) << k;
        }
    }

    /// <summary>Writes those rough log-odds for each of the chain's places.</summary>
    public static void Leanings(NetworkTables tables, Chain chain, Span<float> values)
    {
        var (graph, answers, nodes) = (chain.Graph, chain.Answers, tables.Model.Network.Nodes.Items);
        values.Clear();
        for (var at = graph.AttributeCount - 1; at >= 0; at--)
        {
            var k = graph.Attributes[at];
            foreach (var entry in graph.Entries.AsSpan(graph.Starts[at]..graph.Starts[at + 1]))
            {
                var (item, lowest, states) = graph.Bundles[entry.Bundle];

                // An item of many attributes says less about each.
                values[at] +=
                    (answers.Typical(lowest + states - 1) - answers.Typical(lowest))
                    / tables.Cells.LinksOf(item).Length;
            }

            foreach (var parent in nodes[k].Leak < Chain.TightLeak ? nodes[k].Parents.Items : [])
            {
                values[chain.PlaceOf(parent)] += Math.Max(values[at], 0);
            }
        }
    }
}
