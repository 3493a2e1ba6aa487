namespace Slam.Core;

/// <summary>
/// Exact EM for a network of few attributes. The list's E-step over all patterns gives the items' counts and each
/// pattern's persons, who are then spread over the levels of ability.
/// </summary>
internal static class ExactNetworkEm
{
    /// <summary>Steps until no probability or share moves by the tolerance.</summary>
    public static (NetworkModel Model, ItemCounts Counts, bool Converged) Run(
        Sample sample,
        NetworkModel model,
        NodeRegression rule,
        AttributePattern given,
        StoppingRule stopping,
        BlockMap map
    )
    {
        var layout = new PatternLayout(model.Measurement, model.Expand().Patterns);
        var (network, theta) = (model.Network, model.Items.Flat.Items);
        var states = States(network, layout.Patterns);
        var (joint, shares) = Joint(network, states);
        for (var step = 1; ; step++)
        {
            var sums = SufficientStatistics.Sum(sample, layout, new(layout, theta, shares, 1), map, null);
            var counts = new Levels[4 * network.AttributeCount];
            for (var l = 0; l < states.Length; l++)
            {
                var persons = joint[l] * (float)(sums.ExpectedPersons[l] / shares[l]);
                foreach (var state in states[l])
                {
                    counts[state] += persons;
                }
            }

            network = rule.Update(
                network,
                [.. counts.Chunk(4).Select(own => new NodeCounts(own[3], own[2], own[1].Sum(), own[0].Sum()))],
                given
            ).Network;
            var (previous, next) = (shares, sums.Counts.Maximize(theta));
            (joint, shares) = Joint(network, states);
            var converged =
                Math.Max(Proportion.Distance(next, theta), Proportion.Distance(previous, shares)) < stopping.Tolerance;
            theta = next;
            if (converged || step >= stopping.MaxIterations)
            {
                return (new(new(model.Measurement, theta), network, []), sums.Counts, converged);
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
