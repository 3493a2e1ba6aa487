using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The two halves of the E-step for one tile of patterns and a run of rows. A row of a buffer or table is two vectors.
/// Chunks are taken four at a time, so that their tables stay in the first-level cache.
/// </summary>
internal readonly unsafe struct TileKernel<TLanes, TDomain>(
    AnswerCodes codes,
    PatternLayout layout,
    Factors factors,
    TLanes* tables
)
    where TLanes : unmanaged, ILanes<TLanes>
    where TDomain : IDomain
{
    public const int Panel = 4;

    /// <summary>
    /// Writes each row's weight × likelihood for the tile's patterns to the buffer. Given totals, it adds them to those
    /// instead, and the buffer is only scratch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Likelihoods(int tile, byte* firstCode, int rows, TLanes* buffer, TLanes* totals = null)
    {
        nint stride = codes.RowCount,
            size = 2 * codes.TableSize;
        for (var chunk = 0; chunk < codes.ChunkCount; chunk += Panel)
        {
            var count = Math.Min(Panel, codes.ChunkCount - chunk);
            for (var c = 0; c < count; c++)
            {
                Tabulate(tile, chunk + c, tables + (c * size));
            }

            new PanelRows<TLanes>(firstCode + (chunk * stride), stride, tables, size, count, rows).LookUp<TDomain>(
                chunk > 0,
                buffer,
                chunk + count == codes.ChunkCount ? totals : null
            );
        }
    }

    /// <summary>
    /// Adds each row of the buffer, times its scale, to the sums of its answers' combinations and of the patterns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(
        int tile,
        byte* firstCode,
        int rows,
        TLanes* buffer,
        double* scales,
        double* successes,
        double* trials,
        TLanes* persons
    )
    {
        nint stride = codes.RowCount,
            size = 2 * codes.TableSize;
        for (var chunk = 0; chunk < codes.ChunkCount; chunk += Panel)
        {
            var count = Math.Min(Panel, codes.ChunkCount - chunk);
            new Span<TLanes>(tables, count * (int)size).Clear();
            new PanelRows<TLanes>(firstCode + (chunk * stride), stride, tables, size, count, rows).Scatter(
                buffer,
                scales
            );
            for (var c = 0; c < count; c++)
            {
                Fold(tile, chunk + c, tables + (c * size), successes, trials);
            }
        }

        // A folded table's first entry is the sum over all rows.
        persons[0] += tables[0];
        persons[1] += tables[1];
    }

    // Each item multiplies the table's length by the radix. The first chunk's table carries the patterns' weights.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(int tile, int chunk, TLanes* table)
    {
        table[0] = table[1] = TLanes.Fill(TDomain.InLogs ? 0 : 1);
        if (chunk == 0)
        {
            factors.Weights.AsSpan(tile * layout.TileWidth, layout.TileWidth).CopyTo(new(table, layout.TileWidth));
        }

        var (first, radix) = ((tile * codes.ItemCount) + (chunk * codes.Width), codes.Radix);
        var (starts, combinations) = (layout.Starts, layout.Combinations);
        nint length = 2;
        for (int item = first, last = first + codes.ItemsIn(chunk); item < last; item++, length *= radix)
        {
            var rightLow = TLanes.Fill(factors.Right[combinations[starts[item]].Slot]);
            var wrongLow = TLanes.Fill(factors.Wrong[combinations[starts[item]].Slot]);
            var rightHigh = rightLow;
            var wrongHigh = wrongLow;
            for (var g = starts[item] + 1; g < starts[item + 1]; g++)
            {
                var (slot, mask) = combinations[g];
                rightLow = TLanes.Select(mask, TLanes.Fill(factors.Right[slot]), rightLow);
                wrongLow = TLanes.Select(mask, TLanes.Fill(factors.Wrong[slot]), wrongLow);
                rightHigh = TLanes.Select(mask >> TLanes.Count, TLanes.Fill(factors.Right[slot]), rightHigh);
                wrongHigh = TLanes.Select(mask >> TLanes.Count, TLanes.Fill(factors.Wrong[slot]), wrongHigh);
            }

            for (var entry = table; entry < table + length; entry += 2)
            {
                var low = entry[0];
                var high = entry[1];
                entry[0] = TDomain.Combine(low, wrongLow);
                entry[1] = TDomain.Combine(high, wrongHigh);
                entry[length] = TDomain.Combine(low, rightLow);
                entry[length + 1] = TDomain.Combine(high, rightHigh);
                if (radix == 3)
                {
                    entry[2 * length] = low;
                    entry[(2 * length) + 1] = high;
                }
            }
        }
    }

    // Tabulate in reverse: the last item's right and wrong parts are summed, then added together to remove that item.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fold(int tile, int chunk, TLanes* table, double* successes, double* trials)
    {
        var (first, radix) = ((tile * codes.ItemCount) + (chunk * codes.Width), codes.Radix);
        var (starts, combinations) = (layout.Starts, layout.Combinations);
        var length = 2 * codes.Entries(codes.ItemsIn(chunk));
        for (var item = first + codes.ItemsIn(chunk) - 1; item >= first; item--)
        {
            length = radix == 2 ? length / 2 : length / 3;
            TLanes rightLow = default,
                rightHigh = default,
                answeredLow = default,
                answeredHigh = default;
            for (var entry = table; entry < table + length; entry += 2)
            {
                var low = entry[0] + entry[length];
                var high = entry[1] + entry[length + 1];
                rightLow += entry[length];
                rightHigh += entry[length + 1];
                answeredLow += low;
                answeredHigh += high;
                entry[0] = radix == 3 ? low + entry[2 * length] : low;
                entry[1] = radix == 3 ? high + entry[(2 * length) + 1] : high;
            }

            for (var g = starts[item]; g < starts[item + 1]; g++)
            {
                var (slot, mask) = combinations[g];
                successes[slot] += SumOf(mask, rightLow, rightHigh);
                trials[slot] += SumOf(mask, answeredLow, answeredHigh);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumOf(int mask, TLanes low, TLanes high) =>
        TLanes.Sum(TLanes.Select(mask, low, default) + TLanes.Select(mask >> TLanes.Count, high, default));
}
