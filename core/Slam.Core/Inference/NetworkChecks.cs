namespace Slam.Core;

/// <summary>The checks of a network that need all its patterns, which only a small one can give.</summary>
internal sealed class NetworkChecks(NetworkCounts counts)
{
    private const double Step = 1e-4;

    private readonly ExpectedCounts? listed = counts.Model.IsListable
        ? new(counts.Model.Expand(), counts.Responses, counts.Map)
        : null;

    /// <summary>The counts over every pattern; null if those are too many.</summary>
    public ExpectedCounts? Listed => listed;

    private string Unlisted =>
        counts.Model.HasGeneralAbility
            ? "it needs items that depend on the attributes alone"
            : "it needs every pattern's share, and this network's patterns are too many";

    public Reported<PairTables> Tables() => listed is null ? PairTables.Of(counts) : PairTables.Of(listed);

    public Reported<M2Test> M2(PairTables tables) =>
        listed is null
            ? Reported<M2Test>.Not(Unlisted)
            : MarginTest.Run(listed, tables, ShareSlopes(listed.Model.Patterns));

    public ValueList<QSuggestion> Suggestions()
    {
        var none = Reported<double>.Not(Unlisted);
        return listed is null
            ? [.. counts.Model.Q.Rows.Select(row => new QSuggestion(row, row, none, none))]
            : QValidation.Run(listed);
    }

    // By central differences. A given prerequisite has no leak to estimate.
    private double[][] ShareSlopes(ValueList<AttributePattern> patterns)
    {
        var network = counts.Model.Network;
        double[] Slopes(int k, Func<NetworkNode, double, NetworkNode> move)
        {
            Network Moved(double step) =>
                network.WithValues([.. network.Nodes.Select((node, at) => at == k ? move(node, step) : node)]);
            var (up, down) = (Moved(Step), Moved(-Step));
            return [.. patterns.Select(pattern => (up.Probability(pattern) - down.Probability(pattern)) / (2 * Step))];
        }

        var byNode = counts.Map.Map(network.AttributeCount, double[][] (k) =>
            [
                Slopes(k, (node, step) => node with { Intercept = node.Intercept + step }),
                Slopes(k, (node, step) => node with { Slope = node.Slope + step }),
                Slopes(k, (node, step) => node.Leak > 0 ? node with { Leak = node.Leak + step } : node),
            ]
        );
        return [.. byNode.SelectMany(slopes => slopes)];
    }
}
