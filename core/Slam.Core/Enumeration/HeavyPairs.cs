using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>A row and a pattern, by their indices.</summary>
internal readonly record struct RowPattern(int Row, int Pattern);

/// <summary>
/// The pairs of a row and a pattern that hold nearly all of the posterior, noted during one E-step. Blocks write to
/// parts of their own.
/// </summary>
internal sealed class HeavyPairs : IPosteriorSink
{
    // In persons. The lighter pairs together hold about a thousandth of a row.
    private const double Heavy = 3e-4;

    private const int MostInAll = 1 << 22;

    private readonly int width;
    private readonly int mostInBlock;
    private readonly double[] thresholds;
    private readonly List<RowPattern>[] blocks;

    /// <summary>The counts of an earlier step say which combinations hold so few persons that light pairs decide their θ.</summary>
    public HeavyPairs(Sample sample, PatternLayout layout, ItemCounts earlier, double mostInRow)
    {
        var (rows, items, count) = (sample.Rows.PersonCount, sample.Rows.ItemCount, sample.Codes.BlockCount);
        (width, mostInBlock) = (layout.TileWidth, (int)Math.Min(MostInAll, rows * mostInRow) / count);
        (Sample, Layout, KeptPersons) = (sample, layout, new double[rows]);
        blocks = [.. Enumerable.Range(0, count).Select(_ => new List<RowPattern>())];
        thresholds = new double[layout.TileCount * width];
        var person = Math.Min(1, sample.Size / rows);
        Array.Fill(thresholds, Heavy * person);
        var trials = earlier.Trials.Items;
        for (var tile = 0; tile < layout.TileCount; tile++)
        {
            foreach (
                var (slot, mask) in layout.Combinations.AsSpan(
                    layout.Starts[tile * items]..layout.Starts[(tile + 1) * items]
                )
            )
            {
                for (
                    var rest = trials[slot] < person && trials[slot] > ItemModel.EmptyTrials ? mask : 0;
                    rest != 0;
                    rest &= rest - 1
                )
                {
                    ref var threshold = ref thresholds[(tile * width) + BitOperations.TrailingZeroCount(rest)];
                    threshold = Math.Min(threshold, Heavy * trials[slot]);
                }
            }
        }
    }

    /// <summary>For each row, the part of its weight that its heavy pairs hold.</summary>
    public double[] KeptPersons { get; }

    public Sample Sample { get; }

    public PatternLayout Layout { get; }

    /// <summary>False if there were too many for a step on them alone to pay; the list is then incomplete.</summary>
    public bool AreFew => Array.TrueForAll(blocks, pairs => pairs.Count <= mostInBlock);

    public int Count => blocks.Sum(pairs => pairs.Count);

    public ReadOnlySpan<RowPattern> In(int block) => CollectionsMarshal.AsSpan(blocks[block]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddTile(int block, int tile, int first, ReadOnlySpan<double> terms, ReadOnlySpan<double> scales)
    {
        var (pairs, lanes) = (blocks[block], width);
        if (pairs.Count > mostInBlock)
        {
            return;
        }

        fixed (
            double* start = terms,
                least = thresholds.AsSpan(tile * lanes)
        )
        {
            var row = start;
            for (var i = 0; i < scales.Length; i++, row += lanes)
            {
                var (scale, heavy) = (Vector256.Create(scales[i]), 0u);
                for (var lane = 0; lane < lanes; lane += 4)
                {
                    var above = Vector256.GreaterThan(Vector256.Load(row + lane) * scale, Vector256.Load(least + lane));
                    heavy |= above.ExtractMostSignificantBits() << lane;
                }

                for (; heavy != 0; heavy &= heavy - 1)
                {
                    var lane = BitOperations.TrailingZeroCount(heavy);
                    pairs.Add(new(first + i, (tile * lanes) + lane));
                    KeptPersons[first + i] += row[lane] * scales[i];
                }
            }
        }
    }
}
