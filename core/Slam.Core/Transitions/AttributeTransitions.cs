namespace Slam.Core;

/// <summary>
/// Transitions with O(K) parameters. A person has one general ability, and every occasion has a network on one graph. At a later
/// occasion an attribute has two nodes: one for those who lacked it at the occasion before, and one for those who held it.
/// </summary>
/// <param name="Networks">That of the first occasion, then for each step that of gaining and that of keeping.</param>
internal sealed record AttributeTransitions(ValueList<Network> Networks) : TransitionLaw
{
    public const string Kind = "by-attribute";

    public override string Name => Kind;

    public override ValueList<double> Values =>
        [
            .. Networks
                .SelectMany(network => network.Nodes)
                .SelectMany(node => new[] { node.Intercept, node.Slope, node.Leak }),
        ];

    public override ValueList<ValueList<int>> Parents => [.. Networks[0].Nodes.Select(node => node.Parents)];

    public override int ParameterCount =>
        Networks.SelectMany(network => network.Nodes).Sum(node => node.Leak > 0 ? 3 : 2);

    public int OccasionCount => (Networks.Count + 1) / 2;

    /// <summary>Every occasion has this network, whatever came before.</summary>
    public static AttributeTransitions Even(Network network, int occasions) =>
        new([.. Enumerable.Repeat(network, (2 * occasions) - 1)]);

    /// <summary>The network that rules an attribute at an occasion, given whether it was held at the one before.</summary>
    public static int PlaceOf(int occasion, int held) => occasion == 0 ? 0 : (2 * occasion) - 1 + held;

    public override TransitionLaw With(ValueList<double> values)
    {
        var graph = Networks[0].Nodes;
        Require.That(
            values.Count == 3 * graph.Count * Networks.Count,
            nameof(values),
            "The transitions must have three values for each node."
        );
        return new AttributeTransitions([
            .. values
                .Chunk(3 * graph.Count)
                .Select(own =>
                    Network.From(
                        own.Chunk(3)
                            .Zip(graph, (three, node) => new NetworkNode(node.Parents, three[0], three[1], three[2]))
                    )
                ),
        ]);
    }

    public override AttributePattern[] Draw(ref RandomStream random)
    {
        var ability = AbilityLanes.Ability(AbilityDistribution.Standard.Weights.Pick(random.NextDouble()));
        var (path, count) = (new AttributePattern[OccasionCount], Networks[0].AttributeCount);
        for (var t = 0; t < path.Length; t++)
        {
            var words = new ulong[Bits.Words(count)];
            foreach (var k in Networks[0].Order.Items)
            {
                var node = Networks[PlaceOf(t, t == 0 ? 0 : Bits.Get(path[t - 1].Words, k))].Nodes[k];
                words[k >> 6] |=
                    (random.NextDouble() < (node.IsOpen(words) ? node.ChanceAt(ability) : node.Leak) ? 1UL : 0) << k;
            }

            path[t] = new(count, words);
        }

        return path;
    }

    public override Func<int, SeriesPosterior> Opener(OccasionModel model)
    {
        var tables = new SeriesTables(this, new(new(model.Copies.Split), model.Theta.Items));
        return draws => new SampledSeries(model, new(tables), draws);
    }
}
