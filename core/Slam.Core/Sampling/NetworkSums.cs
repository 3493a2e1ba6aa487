using System.Buffers;

namespace Slam.Core;

/// <summary>
/// The stochastic E-step: every chain moves on, and the states that they reach are counted. The items' counts are
/// megabytes on a log, so their memory is borrowed until this is disposed.
/// </summary>
internal sealed class NetworkSums : IDisposable
{
    private readonly AbilityLanes[] items;
    private readonly int itemCells;

    /// <param name="tables">The model.</param>
    /// <param name="chains">The persons.</param>
    /// <param name="from">The chains' patterns; empty to start them afresh.</param>
    /// <param name="plan">How the chains move.</param>
    /// <param name="map">Runs the blocks.</param>
    /// <param name="graphs">Those of the step before.</param>
    public NetworkSums(
        NetworkTables tables,
        ChainRows chains,
        ulong[] from,
        SweepPlan plan,
        BlockMap map,
        KeptGraphs? graphs = null
    )
    {
        (Tables, Chains, Plan, IsFresh) = (tables, chains, plan, from.Length == 0);
        (Words, itemCells) = (Bits.Words(tables.Model.Q.AttributeCount), 2 * tables.Model.Measurement.SlotCount);
        Patterns = IsFresh ? new ulong[checked(chains.Count * Words)] : [.. from];
        (DrawnAbilities, items) = (
            new byte[plan.Completes ? chains.Count : 0],
            ArrayPool<AbilityLanes>.Shared.Rent(itemCells)
        );
        var batches = BatchTables.Of(tables, chains, map);
        Graphs = batches is null ? KeptGraphs.Of(graphs, tables, chains, map) : null;
        var blocks = batches is null ? SingleSweeps.Run(this, map) : BatchSweeps.Run(this, batches, map);
        foreach (var block in blocks.AsSpan(1))
        {
            AbilityLanes.Add(block, blocks[0]);
        }

        (Nodes, Abilities) = (NodeCounts.From(blocks[0]), batches is null ? blocks[0][^1] : default);
    }

    public NetworkTables Tables { get; }

    public ChainRows Chains { get; }

    public SweepPlan Plan { get; }

    public KeptGraphs? Graphs { get; }

    /// <summary>Whether the chains had no patterns yet.</summary>
    public bool IsFresh { get; }

    /// <summary>The words of one pattern.</summary>
    public int Words { get; }

    /// <summary>Each chain's pattern.</summary>
    public ulong[] Patterns { get; }

    /// <summary>Each chain's point, if the plan completes the draws.</summary>
    public byte[] DrawnAbilities { get; }

    /// <summary>What each node learns from.</summary>
    public NodeCounts[] Nodes { get; }

    /// <summary>The persons at each ability, if the items depend on it.</summary>
    public AbilityLanes Abilities { get; }

    /// <summary>For each combination of each item, its wrong answers by point, then its right ones.</summary>
    public ArraySegment<AbilityLanes> Items => new(items, 0, itemCells);

    public void Dispose() => ArrayPool<AbilityLanes>.Shared.Return(items);
}

/// <summary>How the chains move in one E-step.</summary>
/// <param name="Sweeps">The sweeps of each chain.</param>
/// <param name="Completes">Whether to draw the ability and the attributes that are otherwise summed out.</param>
/// <param name="Key">The randomness, which is split by chain.</param>
internal readonly record struct SweepPlan(int Sweeps, bool Completes, RandomKey Key);
