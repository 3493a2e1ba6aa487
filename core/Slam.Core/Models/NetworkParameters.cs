namespace Slam.Core;

/// <summary>A network's parameters in the order of <see cref="SampledScore"/>, with derivatives by central differences.</summary>
internal static class NetworkParameters
{
    // A leak that lets fewer persons through is on its boundary. Its gradient then only says who lacks the parent, and would
    // seem able to make up for the parent's own mastery.
    private const double LeastLeaking = 5;

    // With fewer items the information may be singular, which the network's form or the sampler's noise would hide.
    private const int LeastItems = 3;

    public static StructuralParameters Of(
        NetworkModel model,
        Func<ValueList<AttributePattern>> patterns,
        double persons,
        bool hasMean,
        BlockMap map
    )
    {
        var (network, q) = (model.Network, model.Q);
        var count = (3 * q.AttributeCount) + (hasMean ? 1 : 0);
        int[] held =
        [
            .. network.Nodes.Index().Where(k => k.Item.Leak < LeastLeaking / persons).Select(k => (3 * k.Index) + 2),
        ];

        // Mastery is summed in single precision, so it needs the longer step, and is not quite still where it should be.
        Slope[][] Slopes(double step, double least, Func<Network, IEnumerable<double>> figures)
        {
            var columns = map.Map(count, a =>
                figures(Moved(network, a, held.Contains(a) ? 0 : step))
                    .Zip(figures(Moved(network, a, held.Contains(a) ? 0 : -step)), (up, down) =>
                        (up - down) / (2 * step)
                    )
                    .ToArray()
            );
            return
            [
                .. columns[0]
                    .Select(
                        (_, at) =>
                            columns
                                .Select((column, a) => new Slope(a, column[at]))
                                .Where(slope => Math.Abs(slope.Value) > least)
                                .ToArray()
                    ),
            ];
        }

        var shares = new Lazy<Slope[][]>(() => Slopes(1e-4, 0, moved => patterns().Select(moved.Probability)));
        var mastery = new Lazy<Slope[][]>(() => Slopes(0.01, 1e-4, moved => moved.Mastery()));
        Reported<Slope[]> OfMastery(int k) =>
            q.ItemsOfAttribute[k].Length < LeastItems
                ? Reported<Slope[]>.Not("fewer than three items measure the attribute")
            : !NetworkShares.HasExactMastery(network, k)
                ? Reported<Slope[]>.Not("the attribute has so many ancestors that its mastery is simulated")
            : Reported<Slope[]>.Of(mastery.Value[k]);
        return new(count, l => shares.Value[l], OfMastery)
        {
            Fixed = held,
            WithoutShares = "the share of a pattern is no parameter of a network",
            WithoutItem = j =>
                q.AttributesOfItem[j].All(k => q.ItemsOfAttribute[k].Length >= LeastItems)
                    ? ""
                    : "fewer than three items measure one of the item's attributes, so the answers may not fix its parameters",
        };
    }

    private static Network Moved(Network network, int parameter, double step)
    {
        NetworkNode Node(NetworkNode node) =>
            (parameter % 3) switch
            {
                0 => node with { Intercept = node.Intercept + step },
                1 => node with { Slope = node.Slope + step },
                _ => node with { Leak = node.Leak + (step * node.Leak * (1 - node.Leak)) },
            };
        return parameter == 3 * network.AttributeCount
            ? network with
            {
                Ability = new(network.AbilityMean + step),
            }
            : network.WithValues([.. network.Nodes.Select((node, k) => k == parameter / 3 ? Node(node) : node)]);
    }
}
