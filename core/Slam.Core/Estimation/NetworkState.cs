namespace Slam.Core;

/// <summary>Where stochastic EM stands: all that its next step depends on. Immutable; equal by content.</summary>
public sealed record NetworkState
{
    internal NetworkState(ItemEstimates items, ValueList<NetworkPart> parts, AttributePattern given, RandomKey key) =>
        (Items, Parts, Given, Key, cells) = (items, parts, given, key, new(new(items.Parameters.Measurement)));

    private readonly Derived<ItemCells> cells;

    /// <summary>The present parameters.</summary>
    public NetworkModel Model => ModelOf(Parts[0]);

    /// <summary>The steps taken so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The items, with their prior.</summary>
    internal ItemEstimates Items { get; init; }

    /// <summary>What the last step updated the items from; null before the first.</summary>
    internal ItemCounts? Counts { get; init; }

    /// <summary>A state that users make has one part.</summary>
    internal ValueList<NetworkPart> Parts { get; init; }

    /// <summary>The attributes whose parents were given.</summary>
    internal AttributePattern Given { get; }

    internal RandomKey Key { get; init; }

    /// <summary>The items' counts by point, while they are averaged over steps.</summary>
    internal ValueList<AbilityLanes> Averages { get; init; } = [];

    /// <summary>How many steps the counts average; 0 while each step forgets the last.</summary>
    internal int Averaged { get; init; }

    internal ItemCells Cells => cells.Value;

    /// <summary>This state with steps that from now on average their counts, so that the sampler's noise dies away.</summary>
    public NetworkState Averaging() => this with { Averaged = 1 };

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Stochastic EM, step {Iteration}: {Model}";

    internal NetworkModel ModelOf(NetworkPart part) => new(Items.Parameters, part.Network, Items.Slopes);

    /// <summary>The same chains and network under other items.</summary>
    internal NetworkState WithItems(ItemParameters items) =>
        ReferenceEquals(items, Items.Parameters)
            ? this
            : new(Items with { Parameters = items }, Parts, Given, Key) { Iteration = Iteration };

    internal NetworkState WithParts(Func<NetworkPart, NetworkPart> change) =>
        this with
        {
            Parts = [.. Parts.Select(change)],
        };
}

/// <summary>Some persons, their network, and where their chains stand. Parts share the items and nothing else.</summary>
internal sealed record NetworkPart(ChainRows Chains, Network Network, NodeRegression Rule)
{
    /// <summary>Each chain's pattern; empty before the first step.</summary>
    public ValueList<ulong> Patterns { get; init; } = [];

    /// <summary>Each chain's point, after a step that drew what it otherwise sums out.</summary>
    public ValueList<byte> DrawnAbilities { get; init; } = [];

    public ValueList<NodeCounts> Counts { get; init; } = [];

    public Derived<KeptGraphs?> Graphs { get; init; }
}

/// <summary>What happened in one step of stochastic EM.</summary>
/// <param name="Flips">How many attributes, over all chains, ended the step changed; 0 in the first step, which starts the chains.</param>
/// <param name="ItemChange">The largest move of an item's probability.</param>
public sealed record NetworkStep(long Flips, double ItemChange);
