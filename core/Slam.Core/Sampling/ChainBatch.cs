using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Slam.Core.PersonLanes;

namespace Slam.Core;

/// <summary>
/// The Gibbs samplers of 32 persons, side by side in the lanes of vectors and without a branch. Unlike a <see cref="Chain"/>
/// it draws the ability, given which an attribute's log-odds are a sum of masked terms. A working buffer of one thread.
/// </summary>
internal sealed partial class ChainBatch
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;

    private readonly BatchTables.Node[] nodes;
    private readonly int[] partlyOpen;
    private readonly byte[] memory;
    private readonly int start;

    // Where each kind of lanes begins in the memory. The literals come first.
    private readonly int terms;
    private readonly int sampled;
    private readonly int openings;
    private readonly int scratch;
    private readonly int weights;

    private RandomLanes random;
    private PersonLanes abilities;
    private PersonLanes top;
    private PersonLanes total;

    public unsafe ChainBatch(BatchTables tables)
    {
        (Tables, nodes, partlyOpen) = (tables, tables.Nodes, new int[tables.Nodes.Length]);
        terms = 2 * nodes.Length;
        sampled = terms + 1 + nodes.Length + tables.Terms.Products.Length;
        (openings, scratch, weights) = (
            sampled + nodes.Length,
            sampled + (2 * nodes.Length),
            sampled + (3 * nodes.Length)
        );
        memory = GC.AllocateUninitializedArray<byte>((weights + AbilityLanes.Count + 2) * sizeof(PersonLanes));

        // Vectors that straddle cache lines load slowly. If the collector moves the array, only that gain is lost.
        start = (int)(-(nint)Unsafe.AsPointer(ref memory[0]) & 63);
    }

    public BatchTables Tables { get; }

    /// <summary>The number of the batch that is loaded.</summary>
    public int Batch { get; private set; }

    /// <summary>The first of its chains.</summary>
    public int First => Batch * Count;

    /// <summary>How many lanes hold a chain of their own.</summary>
    public int Size => Math.Min(Count, Tables.Rows.Count - First);

    /// <summary>Each person's present point of the ability, from 0 to 15.</summary>
    public PersonLanes Point { get; private set; }

    private ref PersonLanes Memory
    {
        [MethodImpl(Inline)]
        get =>
            ref Unsafe.As<byte, PersonLanes>(
                ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(memory), (uint)start)
            );
    }

    /// <summary>The persons who hold an attribute.</summary>
    [MethodImpl(Inline)]
    public ref readonly PersonLanes Held(int k) => ref At(ref Memory, 2 * k);

    /// <summary>
    /// The persons whose answers bear on an attribute or on one after it. For the others it is summed out: it is drawn
    /// from the network alone, and nothing depends on it.
    /// </summary>
    [MethodImpl(Inline)]
    public ref readonly PersonLanes Sampled(int k) => ref At(ref Memory, sampled + k);

    /// <summary>The persons who hold all of an attribute's parents.</summary>
    [MethodImpl(Inline)]
    public PersonLanes Open(int k)
    {
        var open = All;
        foreach (var parent in nodes[k].Parents)
        {
            open &= Held(parent);
        }

        return open;
    }

    /// <summary>The posterior of a point given the patterns, after <see cref="Weigh"/>.</summary>
    [MethodImpl(Inline)]
    public PersonLanes Posterior(int point) => At(ref Memory, weights + point) / total;

    /// <summary>Finds the posterior of the ability given the present patterns.</summary>
    [MethodImpl(Kernel)]
    public void Weigh()
    {
        ref var all = ref Memory;
        var (shared, slopes, count, table) = (Tables.Tables.LogShares, default(PersonLanes), 0, Tables.Tables.Nodes);
        for (var k = 0; k < nodes.Length; k++)
        {
            var open = Open(k) & Sampled(k);
            slopes += open & At(ref all, 2 * k) & Fill(nodes[k].Slope);
            if (open.Persons == uint.MaxValue)
            {
                shared += table[(4 * k) + 2];
            }
            else
            {
                At(ref all, scratch + count) = open & Fill(1);
                partlyOpen[count++] = ((4 * k) + 2) * AbilityLanes.Count;
            }
        }

        var (own, most) = (shared, Fill(float.NegativeInfinity));
        for (var m = 0; m < AbilityLanes.Count; m++)
        {
            var logs = MultiplyAdd(
                slopes,
                (float)AbilityLanes.Ability(m),
                Fill(Unsafe.Add(ref Unsafe.As<AbilityLanes, float>(ref own), m))
            );
            ref var lacking = ref Unsafe.Add(ref Unsafe.As<AbilityLanes, float>(ref table[0]), m);
            ref var open = ref At(ref all, scratch);
            foreach (var place in partlyOpen.AsSpan(0, count))
            {
                logs = MultiplyAdd(open, Unsafe.Add(ref lacking, (uint)place), logs);
                open = ref At(ref open, 1);
            }

            At(ref all, weights + m) = logs;
            most = Max(most, logs);
        }

        (top, total) = (most, default);
        for (var m = 0; m < AbilityLanes.Count; m++)
        {
            total += At(ref all, weights + m) = Exp(At(ref all, weights + m) - top);
        }
    }

    /// <summary>Draws the ability, after <see cref="Weigh"/>.</summary>
    [MethodImpl(Kernel)]
    public void DrawAbility()
    {
        var (left, point) = (random.NextUniform() * total, default(PersonLanes));
        for (var m = 0; m < AbilityLanes.Count - 1; m++)
        {
            left -= At(ref Memory, weights + m);
            point += Exceeds(left, default) & Fill(1);
        }

        SetAbility(point);
    }

    [MethodImpl(Kernel)]
    public void SetAbility(in PersonLanes point)
    {
        Point = point;
        abilities = (point - Fill((AbilityLanes.Count - 1) / 2f)) * Fill((float)AbilityLanes.Spacing);
        for (var k = 0; k < nodes.Length; k++)
        {
            if (nodes[k].Parents.Length > 0)
            {
                At(ref Memory, openings + k) = PersonLanes.At(Tables.Tables.Openings[(2 * k) + 1], point);
            }
        }
    }

    /// <summary>Draws the ability, offers the pairs to flip if asked, and sweeps.</summary>
    public void Step(bool withPairs)
    {
        Weigh();
        DrawAbility();
        Sweep(withPairs);
    }

    /// <summary>Draws each attribute in turn, given the ability and all others.</summary>
    /// <param name="withPairs">Whether to begin with the moves of <see cref="Chain.SweepPairs"/>.</param>
    [MethodImpl(Kernel)]
    public void Sweep(bool withPairs)
    {
        if (withPairs)
        {
            SweepPairs();
        }

        foreach (var k in Tables.Order)
        {
            At(ref Memory, scratch + k) = random.NextLogistic();
        }

        foreach (var k in Tables.Order)
        {
            Hold(k, Exceeds(LogOdds(k), At(ref Memory, scratch + k)));
        }
    }

    /// <summary>Gives each attribute in turn its likelier value.</summary>
    [MethodImpl(Kernel)]
    public void Climb()
    {
        foreach (var k in Tables.Order)
        {
            Hold(k, Exceeds(LogOdds(k), default));
        }
    }

    /// <summary>Moves to some patterns, and returns the logarithm of the chance that a sweep would have.</summary>
    /// <param name="holders">For each attribute, a bit a person.</param>
    [MethodImpl(Kernel)]
    public PersonLanes SweepTo(ReadOnlySpan<uint> holders)
    {
        foreach (var k in Tables.Order)
        {
            var held = Mask(holders[k]);
            At(ref Memory, scratch + k) = LogOdds(k) ^ (~held & Fill(-0f));
            Hold(k, held);
        }

        var log = default(PersonLanes);
        for (var k = 0; k < nodes.Length; k++)
        {
            log += LogLogistic(At(ref Memory, scratch + k)) & Sampled(k);
        }

        return log;
    }

    /// <summary>The logarithm of the joint chance of the answers and the sampled attributes, after <see cref="Weigh"/>.</summary>
    [MethodImpl(Kernel)]
    public PersonLanes LogJoint()
    {
        ref var all = ref Memory;
        var (log, term) = (default(PersonLanes), terms + 1 + nodes.Length);
        for (var k = 0; k < nodes.Length; k++)
        {
            ref var node = ref nodes[k];
            log += At(ref all, terms + 1 + k) & Held(k);
            log +=
                Sampled(k)
                & Select(
                    Open(k),
                    Held(k) & Fill(node.Intercept),
                    Select(Held(k), Fill(node.LogLeak), Fill(node.LogClosed))
                );
        }

        foreach (var product in Tables.Terms.Products)
        {
            var value = At(ref all, term++);
            foreach (var literal in product)
            {
                value &= At(ref all, literal);
            }

            log = MultiplyAdd(value, 1 - (2 * (product[0] & 1)), log);
        }

        return log + At(ref all, terms) + top + LogRatio(total, Fill(1));
    }

    // The indices come from the tables' own construction, and these loops are the sampler's whole cost.
    [MethodImpl(Inline)]
    private static ref T At<T>(ref T first, int index) => ref Unsafe.Add(ref first, (uint)index);

    // Among those who hold an attribute's other parents and agree on the pair, a draw between "neither" and "both".
    [MethodImpl(Kernel)]
    private void SweepPairs()
    {
        foreach (var k in Tables.Order)
        {
            foreach (var parent in nodes[k].IsTight ? nodes[k].Parents : [])
            {
                var moving = Decided(k, parent) & ~(Held(k) ^ Held(parent));
                Hold(k, Held(k) & ~moving);
                At(ref Memory, scratch) = LogOdds(parent);
                Hold(parent, Held(parent) | moving);
                At(ref Memory, scratch) += LogOdds(k);
                var both = Exceeds(At(ref Memory, scratch), random.NextLogistic());
                Hold(k, Select(moving, both, Held(k)));
                Hold(parent, Select(moving, both, Held(parent)));
            }
        }
    }

    [MethodImpl(Inline)]
    private void Hold(int k, in PersonLanes held)
    {
        ref var own = ref At(ref Memory, 2 * k);
        own = held;
        At(ref own, 1) = ~held;
    }

    /// <summary>The persons for whom one parent alone decides whether a sampled child is open.</summary>
    [MethodImpl(Inline)]
    private PersonLanes Decided(int child, int parent)
    {
        var decided = Sampled(child);
        foreach (var other in nodes[child].Parents)
        {
            if (other != parent)
            {
                decided &= Held(other);
            }
        }

        return decided;
    }

    /// <summary>The log-odds of holding an attribute, given the ability and all others.</summary>
    [MethodImpl(Inline)]
    private PersonLanes LogOdds(int k)
    {
        ref var all = ref Memory;
        ref var node = ref nodes[k];
        var odds = MultiplyAdd(abilities, node.Slope, Fill(node.Intercept));
        if (node.Parents.Length > 0)
        {
            odds = Select(Open(k), odds, Fill(node.LogLeak - node.LogClosed));
        }

        foreach (var c in node.Children)
        {
            ref var child = ref nodes[c];
            var holding = MultiplyAdd(abilities, child.Slope, Fill(child.Intercept + child.LogClosed - child.LogLeak));
            At(ref all, weights + AbilityLanes.Count) = (holding & At(ref all, 2 * c)) + At(ref all, openings + c);
            odds += Decided(c, k) & At(ref all, weights + AbilityLanes.Count);
        }

        ref var coefficients = ref At(ref all, terms);
        odds += At(ref coefficients, 1 + k);
        var uses = Tables.Terms.Uses[k];
        ref var use = ref MemoryMarshal.GetArrayDataReference(uses);
        for (ref var end = ref At(ref use, uses.Length); !Unsafe.AreSame(ref use, ref end); )
        {
            var (others, value) = (At(ref use, 1), At(ref coefficients, use) & At(ref all, At(ref use, 2)));
            for (use = ref At(ref use, 3); --others > 0; use = ref At(ref use, 1))
            {
                value &= At(ref all, use);
            }

            odds += value;
        }

        return odds;
    }
}
