using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// A Gibbs sampler over one person's attributes. The ability is summed out, with its points in the lanes of a vector, so
/// it never holds the chain back. A flip touches only the attribute's bundles and children. A working buffer of one thread.
/// </summary>
internal sealed class Chain
{
    // The lacking parents of an attribute that is not sampled, so that no parent decides it.
    private const int Unsampled = 1 << 30;

    /// <summary>A larger leak is itself a way between "neither" and "both".</summary>
    public const double TightLeak = 0.05;

    /// <summary>The sweeps before the first draw that is kept.</summary>
    public const int WarmSweeps = 4;

    private readonly NetworkTables tables;
    private readonly PersonGraph buffer;
    private readonly int[][] children;
    private readonly int[] places;
    private readonly int[] held;
    private readonly int[] lacking;

    // Each bundle's present state.
    private int[] states = [];

    // The logarithm of the joint chance of the answers, the pattern and each point is logs + offset.
    private AbilityLanes logs;
    private AbilityLanes weights;
    private double offset;
    private float total;

    /// <param name="tables">The model.</param>
    /// <param name="withAllEdges">Whether to sample every attribute on an edge, so that the rest depend on the ability alone.</param>
    public Chain(NetworkTables tables, bool withAllEdges)
    {
        var network = tables.Model.Network;
        (this.tables, Answers, places) = (tables, new(tables), new int[network.AttributeCount]);
        Graph = buffer = new(tables.Cells, network, withAllEdges);
        children = Array.ConvertAll(network.Children.Items, list => list.Items);
        (held, lacking) = (new int[children.Length], new int[children.Length]);
        Array.Fill(lacking, Unsampled);
    }

    public PersonGraph Graph { get; private set; }

    public ReadOnlySpan<int> Attributes => Graph.Attributes.AsSpan(0, Graph.AttributeCount);

    public BundleTables Answers { get; }

    /// <summary>The posterior of the ability, given the present pattern.</summary>
    public AbilityLanes Abilities => weights * (1 / total);

    /// <summary>The logarithm of the joint chance of the answers and the sampled attributes.</summary>
    public double LogJoint => offset + Math.Log(total);

    public bool IsSampled(int k) => lacking[k] != Unsampled;

    /// <summary>An attribute's place in <see cref="NetworkTables.Nodes"/>.</summary>
    public int StateOf(int k) => (4 * k) + (lacking[k] == 0 ? 2 : 0) + held[k];

    /// <summary>Writes each answer's present <see cref="ItemCells.CountOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(Span<int> counts)
    {
        var (cells, firsts, bundleOf, bundles, own) = (
            tables.Cells,
            Graph.FirstCells,
            Graph.BundleOf,
            Graph.Bundles,
            states
        );
        for (var answer = 0; answer < counts.Length; answer++)
        {
            var b = bundleOf[answer];
            counts[answer] = cells.CountOf(firsts[answer] + (2 * (own[b] - bundles[b].FirstState)));
        }
    }

    /// <summary>A sampled attribute's place in <see cref="Attributes"/>.</summary>
    public int PlaceOf(int k) => places[k];

    /// <param name="responses">The answers.</param>
    /// <param name="person">The row.</param>
    /// <param name="kept">That row's graph, if it is at hand.</param>
    public void Load(Responses responses, int person, PersonGraph? kept = null)
    {
        foreach (var k in Attributes)
        {
            lacking[k] = Unsampled;
        }

        Graph = kept ?? buffer.Load(responses, person);
        Answers.Load(Graph);
        states = states.Length < Graph.BundleCount ? new int[2 * Graph.BundleCount] : states;
        for (var at = 0; at < Graph.AttributeCount; at++)
        {
            places[Graph.Attributes[at]] = at;
        }
    }

    /// <summary>Puts the chain at a pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(ReadOnlySpan<ulong> pattern)
    {
        var present = states.AsSpan(0, Graph.BundleCount);
        for (var b = 0; b < present.Length; b++)
        {
            present[b] = Graph.Bundles[b].FirstState;
        }

        var (sum, nodes, starts) = (tables.LogShares, tables.Model.Network.Nodes.Items, Graph.Starts);
        for (var at = 0; at < Graph.AttributeCount; at++)
        {
            var (k, lacks) = (Graph.Attributes[at], 0);
            foreach (var parent in nodes[k].Parents.Items)
            {
                lacks += 1 - held[parent];
            }

            var holds = Bits.Get(pattern, k);
            (held[k], lacking[k]) = (holds, lacks);
            sum += tables.Nodes[StateOf(k)];
            Move(starts[at], starts[at + 1], holds);
        }

        offset = 0;
        foreach (var state in Answers.HasAbility ? [] : present)
        {
            offset += At(Answers.Plain, state);
        }

        foreach (var state in Answers.HasAbility ? present : [])
        {
            sum += At(Answers.ByAbility, state);
        }

        Settle(sum);
    }

    /// <summary>Writes the sampled attributes, and leaves the others as they are.</summary>
    public void Save(Span<ulong> pattern)
    {
        foreach (var k in Attributes)
        {
            pattern[k >> 6] = (pattern[k >> 6] & ~(1UL << k)) | ((ulong)held[k] << k);
        }
    }

    /// <summary>Draws each attribute in turn, given all others.</summary>
    /// <param name="random">The draws.</param>
    /// <param name="holding">If not empty, gets for each place the chance of holding its attribute jointly with each point.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(ref RandomStream random, Span<AbilityLanes> holding = default)
    {
        var stream = random;
        for (int at = 0, count = Graph.AttributeCount; at < count; at++)
        {
            var moved = Flipped(at, logs);
            var other = moved.Exp();
            var sum = other.Sum();
            if (!holding.IsEmpty)
            {
                holding[at] += (held[Graph.Attributes[at]] == 1 ? weights : other) * (1 / (total + sum));
            }

            if (Accepts(sum, ref stream))
            {
                Flip(at, moved);
            }
        }

        random = stream;
    }

    /// <summary>
    /// Offers each attribute to flip together with a parent that agrees with it. Where leaks are small, single flips can pass
    /// between "neither" and "both" only through a state that the answers may all but rule out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SweepPairs(ref RandomStream random)
    {
        var nodes = tables.Model.Network.Nodes.Items;
        for (var at = 0; at < Graph.AttributeCount; at++)
        {
            var k = Graph.Attributes[at];
            foreach (var parent in nodes[k].Leak < TightLeak ? nodes[k].Parents.Items : [])
            {
                if (held[parent] == held[k] && lacking[k] == 1 - held[k])
                {
                    // In this order the state between the two flips is a possible one.
                    var (first, second) = held[k] == 0 ? (places[parent], at) : (at, places[parent]);
                    var between = Flipped(first, logs);
                    Toggle(first);
                    var moved = Flipped(second, between);
                    var accepted = Accepts(moved.Exp().Sum(), ref random);
                    Toggle(accepted ? second : first);
                    if (accepted)
                    {
                        Settle(moved);
                    }
                }
            }
        }
    }

    /// <summary>Flips the attributes at some places together, or none of them.</summary>
    /// <param name="flips">The places, in an order that passes through possible states.</param>
    /// <param name="ratio">The chance of proposing the way back, over that of this move.</param>
    /// <param name="random">The draws.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ReadOnlySpan<int> flips, double ratio, ref RandomStream random)
    {
        var moved = logs;
        foreach (var at in flips)
        {
            moved = Flipped(at, moved);
            Toggle(at);
        }

        var top = moved.Max();
        if (random.Accepts(top + Math.Log(ratio * (moved + -top).Exp().Sum() / total)))
        {
            Settle(moved);
            return;
        }

        foreach (var at in flips)
        {
            Toggle(at);
        }
    }

    /// <summary>Moves to a pattern, and returns the logarithm of the chance that a sweep would have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SweepTo(ReadOnlySpan<ulong> pattern)
    {
        var (log, chance) = (0.0, 1.0);
        for (var at = 0; at < Graph.AttributeCount; at++)
        {
            var (k, moved) = (Graph.Attributes[at], Flipped(at, logs));
            var (sum, flips) = (moved.Exp().Sum(), Bits.Get(pattern, k) != held[k]);
            chance *= (flips ? sum : total) / (double)(total + sum);
            (log, chance) = chance < 1e-200 ? (log + Math.Log(chance), 1) : (log, chance);
            if (flips)
            {
                Flip(at, moved);
            }
        }

        return log + Math.Log(chance);
    }

    /// <summary>Gives each attribute in turn its likelier value, and tells whether any changed.</summary>
    public bool Climb()
    {
        var changed = false;
        for (var at = 0; at < Graph.AttributeCount; at++)
        {
            var moved = Flipped(at, logs);
            if (moved.Exp().Sum() > total * 1.001f)
            {
                Flip(at, moved);
                changed = true;
            }
        }

        return changed;
    }

    // The indices come from the tables' own construction, and these loops are the sampler's whole cost.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(T[] values, int index) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), (uint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(ref T first, int index) => ref Unsafe.Add(ref first, (uint)index);

    // The draw is never 0, so an impossible move is never made.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Accepts(float other, ref RandomStream random) =>
        ((int)(random.NextBits() >> 41) + 0.5f) * (1f / (1 << 23)) * (total + other) < other;

    /// <summary>What the logarithms would be with one attribute flipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AbilityLanes Flipped(int at, AbilityLanes from)
    {
        var k = At(Graph.Attributes, at);
        ref var holding = ref At(held, 0);
        ref var lacks = ref At(lacking, 0);
        ref var openings = ref At(tables.Openings, 0);
        var holds = At(ref holding, k);
        var gain = At(tables.Gains, (2 * k) + (At(ref lacks, k) == 0 ? 1 : 0));
        foreach (var child in At(children, k))
        {
            // A mask, because a branch here is often mispredicted. It is all ones if k alone decides whether the child is open.
            var decides = (((At(ref lacks, child) + holds) ^ 1) - 1) >> 31;
            gain += At(ref openings, ((2 * child) + 1 + At(ref holding, child)) & decides);
        }

        var sign = 1 - (2 * holds);
        var moved = from + (gain * sign);
        ref var own = ref At(states, 0);
        ref var entry = ref At(Graph.Entries, At(Graph.Starts, at));
        ref var end = ref At(Graph.Entries, At(Graph.Starts, at + 1));
        if (!Answers.HasAbility)
        {
            var change = 0f;
            for (
                ref var answers = ref At(Answers.Plain, 0);
                !Unsafe.AreSame(ref entry, ref end);
                entry = ref At(ref entry, 1)
            )
            {
                var state = At(ref own, entry.Bundle);
                change += At(ref answers, state + (sign * entry.Stride)) - At(ref answers, state);
            }

            return moved + change;
        }

        for (
            ref var points = ref At(Answers.ByAbility, 0);
            !Unsafe.AreSame(ref entry, ref end);
            entry = ref At(ref entry, 1)
        )
        {
            var state = At(ref own, entry.Bundle);
            moved += At(ref points, state + (sign * entry.Stride)) - At(ref points, state);
        }

        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flip(int at, AbilityLanes moved)
    {
        Toggle(at);
        Settle(moved);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Toggle(int at)
    {
        var k = Graph.Attributes[at];
        var sign = 1 - (2 * held[k]);
        held[k] ^= 1;
        foreach (var child in children[k])
        {
            lacking[child] -= lacking[child] == Unsampled ? 0 : sign;
        }

        Move(Graph.Starts[at], Graph.Starts[at + 1], sign);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int first, int end, int times)
    {
        ref var own = ref At(states, 0);
        foreach (var entry in MemoryMarshal.CreateReadOnlySpan(ref At(Graph.Entries, first), end - first))
        {
            At(ref own, entry.Bundle) += times * entry.Stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle(AbilityLanes moved)
    {
        var top = moved.Max();
        (logs, offset) = (moved + -top, offset + top);
        weights = logs.Exp();
        total = weights.Sum();
    }
}
