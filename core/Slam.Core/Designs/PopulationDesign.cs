namespace Slam.Core;

/// <summary>The kinds of simulated population with too many patterns to list.</summary>
public enum PopulationShape
{
    /// <summary>Each attribute is mastered with chance σ(1.5 z + b), b uniform from −1 to 1.</summary>
    Ability,

    /// <summary>Most attributes have one or two strict prerequisites among the six before them; with those held, the chance is σ(z + b), b from 1 to 2.</summary>
    Graph,

    /// <summary>The same with four layers, and prerequisites in the layer before.</summary>
    Layers,

    /// <summary>As <see cref="Ability"/>, with the attributes shared out over several abilities that correlate 0.5. No network.</summary>
    Abilities,

    /// <summary>A mixture of clusters, in each of which every attribute has chance 0.15 or 0.85. No network.</summary>
    Clusters,

    /// <summary>An attribute is mastered where its own normal variable is above 0; the variables are equally correlated. No network.</summary>
    Normal,
}

/// <summary>Simulated answers from a <see cref="PopulationDesign"/>.</summary>
/// <param name="Items">The true item parameters.</param>
/// <param name="Model">The true model, if the population is a network.</param>
/// <param name="Persons">The answers, and each person's true pattern.</param>
public sealed record PopulationSimulation(
    ItemParameters Items,
    Reported<NetworkModel> Model,
    NetworkSimulation Persons
);

/// <summary>A recipe for simulated data with very many patterns. Immutable; equal by content.</summary>
/// <param name="Shape">The population.</param>
/// <param name="Q">The Q-matrix, or how it is drawn.</param>
/// <param name="Persons">N.</param>
public sealed record PopulationDesign(PopulationShape Shape, QDesign Q, int Persons)
{
    /// <summary>Every item's model.</summary>
    public ItemModel Model { get; init; } = ItemModel.Dina;

    /// <summary>The middle of the range of guess and slip.</summary>
    public double Noise { get; init; } = 0.15;

    /// <summary>Each item's guess and slip lie within this distance of the noise.</summary>
    public double NoiseSpread { get; init; } = 0.05;

    /// <summary>The chance that an answer is missing, completely at random.</summary>
    public double MissingRate { get; init; }

    /// <summary>The number of abilities or clusters, where the shape has several.</summary>
    public int Components
    {
        get;
        init => field = Require.InRange(value, 1, Limits.Attributes, nameof(Components));
    } = 2;

    /// <summary>The correlation of the variables behind <see cref="PopulationShape.Normal"/>.</summary>
    public double Correlation
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Correlation));
    } = 0.25;

    /// <summary>The design on 4K items: two for each attribute alone, and 2K of one to three random attributes.</summary>
    public static PopulationDesign From(PopulationShape shape, int attributes, int persons) =>
        new(shape, QDesign.Anchored(attributes), persons);

    /// <summary>This design with another item model.</summary>
    public PopulationDesign WithModel(ItemModel model) => this with { Model = model };

    /// <summary>This design with another noise.</summary>
    public PopulationDesign WithNoise(double noise, double spread) => this with { Noise = noise, NoiseSpread = spread };

    /// <summary>This design with another rate of missing answers.</summary>
    public PopulationDesign WithMissingRate(double rate) => this with { MissingRate = rate };

    /// <summary>This design with another number of abilities or clusters.</summary>
    public PopulationDesign WithComponents(int count) => this with { Components = count };

    /// <summary>This design with another correlation.</summary>
    public PopulationDesign WithCorrelation(double correlation) => this with { Correlation = correlation };

    /// <summary>A true model and the answers of N persons. Their abilities are normal, and not held to a network's levels.</summary>
    public PopulationSimulation Draw(RandomKey key) => DrawFrom(0, Persons, key);

    /// <summary>Some of the persons, so that a large sample can be drawn in parts.</summary>
    internal PopulationSimulation DrawFrom(long first, int persons, RandomKey key)
    {
        var items = ItemDraw.Of(MeasurementModel.From(Q.Draw(key.Split(0)), Model), Noise, NoiseSpread, key.Split(2));
        var (count, random) = (Q.AttributeCount, key.Split(1).Stream());
        var nodes = new NetworkNode[count];
        for (var k = 0; k < count; k++)
        {
            nodes[k] = Node(k, ref random);
        }

        var network = new Network(ValueList.Own(nodes));
        var drawn = NetworkSimulation.Answering(items, [], first, persons, key.Split(3), MissingRate, own =>
            Person(network, own, key.Split(4))
        );
        var isNetwork =
            Require.Defined(Shape) is PopulationShape.Ability or PopulationShape.Graph or PopulationShape.Layers;
        return new(
            items,
            isNetwork
                ? Reported<NetworkModel>.Of(new(items, network, []))
                : Reported<NetworkModel>.Not("the population is no network"),
            drawn
        );
    }

    private static double Normal(ref RandomStream random) =>
        MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Math.Max(random.NextDouble(), 1e-17));

    private NetworkNode Node(int k, ref RandomStream random)
    {
        if (Shape is not (PopulationShape.Graph or PopulationShape.Layers))
        {
            return NetworkNode.Root((2 * random.NextDouble()) - 1, 1.5);
        }

        var width = (Q.AttributeCount + 3) / 4;
        var (first, end) =
            Shape == PopulationShape.Graph
                ? (Math.Max(0, k - 6), k)
                : (Math.Max(0, (k / width) - 1) * width, k / width * width);
        var parents = new HashSet<int>();
        for (
            var wanted = Math.Min(end - first, random.NextDouble() < 0.15 ? 0 : 1 + random.NextInt(2));
            parents.Count < wanted;

        )
        {
            parents.Add(first + random.NextInt(end - first));
        }

        return NetworkNode.Root(1 + random.NextDouble(), 1).WithParents(parents);
    }

    private Latent Person(Network network, RandomKey key, RandomKey clusters)
    {
        var (random, count) = (key.Stream(), network.AttributeCount);
        var (ability, words) = (Normal(ref random), new ulong[Bits.Words(count)]);
        if (Shape is PopulationShape.Abilities or PopulationShape.Clusters)
        {
            var (own, centre) = (new double[Components], clusters.Split(random.NextInt(Components)).Stream());
            foreach (ref var one in own.AsSpan())
            {
                one = Math.Sqrt(0.5) * (ability + Normal(ref random));
            }

            for (var k = 0; k < count; k++)
            {
                var chance =
                    Shape == PopulationShape.Abilities ? network.Nodes[k].ChanceAt(own[k % Components])
                    : centre.NextDouble() < 0.5 ? 0.15
                    : 0.85;
                words[k >> 6] |= (random.NextDouble() < chance ? 1UL : 0) << k;
            }
        }
        else if (Shape == PopulationShape.Normal)
        {
            for (var k = 0; k < count; k++)
            {
                var own = (Math.Sqrt(Correlation) * ability) + (Math.Sqrt(1 - Correlation) * Normal(ref random));
                words[k >> 6] |= (own > 0 ? 1UL : 0) << k;
            }
        }
        else
        {
            network.Draw(network.ChancesAt(ability), ref random, words);
        }

        return new(new(count, words), ability);
    }
}
