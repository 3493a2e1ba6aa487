namespace Slam.Core;

/// <summary>
/// Exact EM for a network of few attributes. The list's E-step over all patterns gives the items' counts and each
/// pattern's persons, who are then spread over the levels of ability.
/// </summary>
internal static class ExactNetworkEm
{
    /// <summary>Steps until no probability or share moves by the tolerance. The parts share the first one's items.</summary>
    public static (NetworkModel[] Models, ItemCounts Counts, bool Converged) Run(
        (Sample Sample, NetworkModel Model, NodeRegression Rule)[] parts,
        AttributePattern given,
        StoppingRule stopping,
        BlockMap map
    )
    {
        var (test, theta) = (parts[0].Model.Measurement, parts[0].Model.Items.Flat.Items);
        var layouts = Array.ConvertAll(parts, part => new PatternLayout(test, part.Model.Expand().Patterns));
        var networks = Array.ConvertAll(parts, part => part.Model.Network);
        int[][][] states = [.. networks.Zip(layouts, (network, layout) => States(network, layout.Patterns))];
        var tables = networks.Zip(states, Joint).ToArray();
        for (var step = 1; ; step++)
        {
            var (all, move) = (default(ItemCounts), 0.0);
            for (var p = 0; p < parts.Length; p++)
            {
                var (joint, shares) = tables[p];
                var sums = SufficientStatistics.Sum(
                    parts[p].Sample,
                    layouts[p],
                    new(layouts[p], theta, shares, 1),
                    map,
                    null
                );
                var counts = new Levels[4 * test.Q.AttributeCount];
                for (var l = 0; l < shares.Length; l++)
                {
                    var persons = joint[l] * (float)(sums.ExpectedPersons[l] / shares[l]);
                    foreach (var state in states[p][l])
                    {
                        counts[state] += persons;
                    }
                }

                networks[p] = parts[p]
                    .Rule.Update(
                        networks[p],
                        [.. counts.Chunk(4).Select(own => new NodeCounts(own[3], own[2], own[1].Sum(), own[0].Sum()))],
                        given
                    )
                    .Network;
                tables[p] = Joint(networks[p], states[p]);
                (all, move) = (
                    all?.Add(sums.Counts) ?? sums.Counts,
                    Math.Max(move, Proportion.Distance(shares, tables[p].Shares))
                );
            }

            var next = all!.Maximize(theta);
            var converged = Math.Max(Proportion.Distance(next, theta), move) < stopping.Tolerance;
            theta = next;
            if (converged || step >= stopping.MaxIterations)
            {
                return (
                    [.. networks.Select(network => new NetworkModel(new(test, next), network, []))],
                    all,
                    converged
                );
            }
        }
    }

    // Each pattern's place in the table of every node.
    private static int[][] States(Network network, ValueList<AttributePattern> patterns) =>
        [
            .. patterns.Select(pattern =>
                network
                    .Nodes.Select(
                        (node, k) => (4 * k) + (node.IsOpen(pattern.Words) ? 2 : 0) + Bits.Get(pattern.Words, k)
                    )
                    .ToArray()
            ),
        ];

    private static (Levels[] Joint, double[] Shares) Joint(Network network, int[][] states)
    {
        var (table, joint, shares) = (
            NetworkTables.NodesOf(network),
            new Levels[states.Length],
            new double[states.Length]
        );
        for (var l = 0; l < states.Length; l++)
        {
            var logs = NetworkTables.LogShares;
            foreach (var state in states[l])
            {
                logs += table[state];
            }

            joint[l] = logs.Exp();
            shares[l] = joint[l].Sum();
        }

        return (joint, Proportion.Of(shares));
    }
}
