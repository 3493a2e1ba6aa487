namespace Slam.Core;

/// <summary>
/// A network's intercepts, slopes and leaks, on its fitted graph. Intercepts and slopes have normal priors whose centres are
/// drawn too.
/// </summary>
internal sealed class NetworkChain(Responses rows, AttributePattern[] first, NetworkModel model)
    : StructureChain(rows, first)
{
    private const double InterceptSpread = 1.2;
    private const double SlopeSpread = 0.7;

    private readonly ItemCells cells = new(model.Measurement);
    private Network network = model.Network;

    /// <summary>The network that a draw stands for.</summary>
    public static NetworkModel Model(NetworkModel fitted, ParameterDraw draw)
    {
        var (nodes, values) = (fitted.Network.Nodes, draw.Structure);
        Require.That(
            values.Count == 3 * nodes.Count,
            nameof(draw),
            "A draw must have three values for each attribute."
        );
        var network = Network.From(
            nodes.Select(
                (node, k) => new NetworkNode(node.Parents, values[3 * k], values[(3 * k) + 1], values[(3 * k) + 2])
            )
        );
        return new(
            new(fitted.Measurement, draw.Probabilities.Items),
            network with
            {
                Ability = fitted.Network.Ability,
            },
            draw.Slopes
        );
    }

    public override void Step(ItemParameters items, ValueList<double> slopes, ref RandomStream random)
    {
        var tables = new NetworkTables(new(items, network, slopes), cells, BlockMap.Sequential);
        var (chain, counts) = (
            new Chain(tables, withAllEdges: false),
            new float[4 * network.AttributeCount * AbilityLanes.Count]
        );
        for (var person = 0; person < Patterns.Length; person++)
        {
            chain.Load(Rows, person);
            chain.Set(Patterns[person]);
            chain.SweepPairs(ref random);
            chain.Sweep(ref random);
            chain.Save(Patterns[person]);
            Points[person] = chain.Abilities.Pick(random.NextDouble());
            foreach (var k in chain.Attributes)
            {
                counts[(chain.StateOf(k) * AbilityLanes.Count) + Points[person]]++;
            }
        }

        network = Drawn(network, counts, ref random);
    }

    /// <summary>A network's next values, given the persons in each node's four states at each point of the ability.</summary>
    public static Network Drawn(Network network, float[] counts, ref RandomStream random)
    {
        var states = NodeCounts.From([.. counts.Chunk(AbilityLanes.Count).Select(own => AbilityLanes.From(own))]);
        var (intercept, slope) = (
            Centre(network.Nodes.Select(node => node.Intercept), InterceptSpread, 0, 1.5, ref random),
            Centre(network.Nodes.Select(node => node.Slope), SlopeSpread, 1, 1, ref random)
        );
        var nodes = new NetworkNode[states.Length];
        for (var k = 0; k < nodes.Length; k++)
        {
            nodes[k] = Drawn(network.Nodes[k], states[k], intercept, slope, ref random);
        }

        return network.WithValues(ValueList.Own(nodes));
    }

    public override (ValueList<AttributePattern>, ValueList<double>) Save(ref RandomStream random) =>
        ([], ParameterDraw.Rounded(network.Nodes.SelectMany(node => new[] { node.Intercept, node.Slope, node.Leak })));

    private static double Centre(
        IEnumerable<double> values,
        double spread,
        double mean,
        double doubt,
        ref RandomStream random
    )
    {
        var (each, prior) = (1 / (spread * spread), 1 / (doubt * doubt));
        var precision = (values.Count() * each) + prior;
        return (((values.Sum() * each) + (mean * prior)) / precision) + (random.NextNormal() / Math.Sqrt(precision));
    }

    private static NetworkNode Drawn(
        NetworkNode node,
        NodeCounts counts,
        double intercept,
        double slope,
        ref RandomStream random
    )
    {
        double Density(double b, double a) =>
            (
                (counts.Holders * AbilityLanes.LogLogistic((float)b, (float)a))
                + (counts.Others * AbilityLanes.LogLogistic((float)-b, (float)-a))
            ).Sum()
            - (double.Pow((b - intercept) / InterceptSpread, 2) / 2)
            - (double.Pow((a - slope) / SlopeSpread, 2) / 2);
        var (b, a, length) = (node.Intercept, node.Slope, 3 / Math.Sqrt((counts.Holders + counts.Others).Sum() + 9));
        for (var step = 0; step < 2; step++)
        {
            b = random.Walk(b, length, value => Density(value, a));
            a = random.Walk(a, length, value => Density(b, value));
        }

        // A given prerequisite never leaks.
        var leak = node.Leak == 0 ? 0 : random.NextBeta(counts.ClosedHolders + 0.3, counts.ClosedOthers + 2);
        return new(node.Parents, b, a, leak == 0 ? 0 : Math.Clamp(leak, 1e-5, 0.999));
    }
}
