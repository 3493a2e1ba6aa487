namespace Slam.Core;

/// <summary>A network beside some thousands of persons: whether they show anything that a list could hold and it cannot.</summary>
internal sealed class NetworkCheck
{
    private const int FreeIterations = 15;

    private readonly NetworkModel network;
    private readonly SearchContext search;
    private readonly double[] background;

    /// <param name="network">The network.</param>
    /// <param name="search">The persons, and the space of patterns.</param>
    public NetworkCheck(NetworkModel network, SearchContext search)
    {
        var chains = ChainRows.Of(search.Sample.Rows, atLeast: 1);
        (this.network, this.search, background) = (network, search, new double[search.Sample.Rows.PersonCount]);
        foreach (
            var (row, log) in chains.Rows.Zip(
                NetworkEvidence.ByRow(network, chains, sweeps: 4, search.Map).LogLikelihoods
            )
        )
        {
            background[row] = log;
        }
    }

    public double LogLikelihood => background.Index().Sum(row => search.Sample.Rows.Weight(row.Index) * row.Item);

    /// <summary>
    /// The part of some persons' patterns that, added to the network as a spike with a share of its own, gain more than it
    /// costs to name them.
    /// </summary>
    public double Crowds(RandomKey key)
    {
        var (size, rows, relocation) = (search.Sample.Size, search.Sample.Rows, new Relocation(search, [], []));
        AttributePattern Moved(AttributePattern spike) =>
            relocation.Best(
                spike,
                Profile.Of(
                    rows,
                    [
                        .. Ratios(spike, least: 10)
                            .Select(near => new Member(near.Row, (float)(near.Ratio / (near.Ratio + 300)))),
                    ]
                )
            );
        bool Pays(AttributePattern spike)
        {
            var (ratios, cost) = (
                Ratios(spike, least: 0.1),
                (0.5 * Math.Log(size)) - Math.Log(Math.Max(network.Network.Probability(spike), 1e-300))
            );
            double Gain(double share) =>
                (size * Math.Log(1 - share))
                + ratios.Sum(near => rows.Weight(near.Row) * Math.Log(1 + (share / (1 - share) * near.Ratio)));
            return Enumerable.Range(0, 9).Any(doublings => Gain(0.001 * (1 << doublings)) > cost);
        }

        var seeds = Seeds.Fresh(search, key);
        var spikes = search.Map.Map(seeds.Length, at => Moved(Moved(seeds[at].Pattern))).Distinct().ToArray();
        return search.Map.Map(spikes.Length, at => Pays(spikes[at])).Average(pays => pays ? 1.0 : 0);
    }

    /// <summary>What a free share for every pattern gains on a network that can be listed, in log-likelihood a pattern.</summary>
    public double FreeGain()
    {
        var first = Estimator.Em.Init(search.Sample, network.Expand(), search.Map);
        var last = Estimator.Em.Run(first, new() { MaxIterations = FreeIterations }, search.Map).State;
        return (last.Statistics.LogLikelihood - first.Statistics.LogLikelihood) / first.Potentials.Count;
    }

    // The rows whose answers are more probable under one pattern than under the network by at least this factor.
    private List<(int Row, double Ratio)> Ratios(AttributePattern spike, double least)
    {
        var (layout, logs, floor) = (
            new PatternLayout(network.Measurement, [spike]),
            new double[background.Length],
            Math.Log(least)
        );
        SufficientStatistics.Sum(
            search.Sample,
            layout,
            new(layout, network.Items.Flat.Items, [1.0], 1),
            search.Map,
            new(null, logs)
        );
        List<(int, double)> near = [];
        for (var row = 0; row < logs.Length; row++)
        {
            if (logs[row] - background[row] > floor)
            {
                near.Add((row, Math.Exp(Math.Min(logs[row] - background[row], 300))));
            }
        }

        return near;
    }
}
