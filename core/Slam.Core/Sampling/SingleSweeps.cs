using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// The stochastic E-step by <see cref="Chain"/>, on one wave of persons. Blocks of persons note where each answer counts,
/// and then ranges of items count them, so that no block needs counts of all of a log's items.
/// </summary>
internal sealed class SingleSweeps
{
    private const int Blocks = 16;
    private const int WaveAnswers = 1 << 19;

    // This many counts stay in a core's own cache.
    private const int RangeCounts = 8192;

    private readonly NetworkSums sums;
    private readonly int first;
    private readonly int[] starts;
    private readonly int[] places;
    private readonly AbilityLanes[] abilities;

    private SingleSweeps(NetworkSums sums, int first, int end)
    {
        (this.sums, this.first, starts) = (sums, first, new int[end - first + 1]);
        for (var c = 0; c < end - first; c++)
        {
            starts[c + 1] = checked(starts[c] + sums.Chains.Responses.AnswerCount(sums.Chains.Rows.Items[first + c]));
        }

        (places, abilities) = (
            ArrayPool<int>.Shared.Rent(starts[^1]),
            ArrayPool<AbilityLanes>.Shared.Rent(end - first)
        );
    }

    /// <summary>Fills the sums' patterns, points and items, and returns each block's counts of the nodes, and last of the abilities.</summary>
    public static AbilityLanes[][] Run(NetworkSums sums, BlockMap map)
    {
        var (chains, counts) = ((long)sums.Chains.Count, (long)sums.Items.Count);
        var waves = Math.Min(chains, 1 + (sums.Chains.AnswerCount / Math.Max(WaveAnswers, 8 * counts)));
        var (ranges, nodes) = (Math.Max(4, counts / RangeCounts), new AbilityLanes[Blocks][]);
        for (var w = 0; w < waves; w++)
        {
            var wave = new SingleSweeps(sums, (int)(chains * w / waves), (int)(chains * (w + 1) / waves));
            map.Run(Blocks, block =>
            {
                var own = wave.Move(block);
                AbilityLanes.Add(nodes[block] ?? [], own);
                nodes[block] = own;
            });
            map.Run((int)ranges, range =>
                wave.Count((int)(counts * range / ranges), (int)(counts * (range + 1) / ranges))
            );
            ArrayPool<int>.Shared.Return(wave.places);
            ArrayPool<AbilityLanes>.Shared.Return(wave.abilities);
        }

        return nodes;
    }

    /// <summary>Draws the ability's point and the attributes that a chain summed out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte Complete(NetworkTables tables, Chain chain, ref RandomStream random, Span<ulong> pattern)
    {
        var (point, network) = (chain.Abilities.Pick(random.NextDouble()), tables.Model.Network);
        var chances = MemoryMarshal.Cast<AbilityLanes, float>(tables.Chances.AsSpan())[point..];
        var stream = random;
        foreach (var k in chain.Attributes.Length < network.AttributeCount ? network.Order.Items : [])
        {
            var node = network.Nodes.Items[k];
            var chance = node.Parents.Count == 0 || node.IsOpen(pattern) ? chances[k * AbilityLanes.Count] : node.Leak;
            var (draw, unsampled) = (stream.NextDouble() < chance ? 1UL : 0, chain.IsSampled(k) ? 0 : 1UL);
            pattern[k >> 6] ^= ((draw << k) ^ pattern[k >> 6]) & (unsampled << k);
        }

        random = stream;
        return (byte)point;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AbilityLanes[] Move(int block)
    {
        var (tables, chains, size) = (sums.Tables, sums.Chains, starts.Length - 1L);
        var (chain, nodes) = (new Chain(tables, withAllEdges: false), new AbilityLanes[tables.Nodes.Length + 1]);
        for (var own = (int)(size * block / Blocks); own < size * (block + 1) / Blocks; own++)
        {
            var c = first + own;
            var pattern = sums.Patterns.AsSpan(c * sums.Words, sums.Words);
            var random = sums.Plan.Key.Split(c).Stream();
            chain.Load(chains.Responses, chains.Rows.Items[c], sums.Graphs?[c]);
            if (sums.IsFresh)
            {
                FirstPattern.Write(tables, chain, pattern);
            }

            chain.Set(pattern);
            for (var sweep = 0; sweep < sums.Plan.Sweeps; sweep++)
            {
                if (sweep % 2 == 1)
                {
                    chain.SweepPairs(ref random);
                }

                chain.Sweep(ref random);
            }

            chain.Save(pattern);
            var weights = abilities[own] = chain.Abilities * chains.Weights.Items[c];
            nodes[^1] += weights;
            foreach (var k in chain.Attributes)
            {
                nodes[chain.StateOf(k)] += weights;
            }

            chain.Note(places.AsSpan(starts[own]..starts[own + 1]));

            if (sums.Plan.Completes)
            {
                sums.DrawnAbilities[c] = Complete(tables, chain, ref random, pattern);
            }
        }

        return nodes;
    }

    // A later wave is summed by itself first, since a float would lose single persons beside a large total.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(int from, int to)
    {
        var spare = first > 0 ? ArrayPool<AbilityLanes>.Shared.Rent(to - from) : null;
        var counts = spare is null ? sums.Items.AsSpan(from..to) : spare.AsSpan(0, to - from);
        counts.Clear();
        for (var own = 0; own < starts.Length - 1; own++)
        {
            // A person's places rise with the items.
            var noted = places.AsSpan(starts[own]..starts[own + 1]);
            var (weights, at) = (abilities[own], noted.IndexOfAnyInRange(from, int.MaxValue));
            for (; (uint)at < (uint)noted.Length && noted[at] < to; at++)
            {
                counts[noted[at] - from] += weights;
            }
        }

        if (spare is not null)
        {
            AbilityLanes.Add(counts, sums.Items.AsSpan(from..to));
            ArrayPool<AbilityLanes>.Shared.Return(spare);
        }
    }
}
