using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>Whether factors are multiplied or, as logarithms, added. A type, so that the choice costs nothing.</summary>
internal interface IDomain
{
    static abstract bool InLogs { get; }
}

internal readonly struct ProductDomain : IDomain
{
    public static bool InLogs => false;
}

internal readonly struct LogDomain : IDomain
{
    public static bool InLogs => true;
}

/// <summary>
/// The two halves of the E-step for one tile of patterns and a run of rows. A row of a buffer or table is two vectors.
/// Chunks are taken four at a time, so that their tables stay in the first-level cache.
/// </summary>
internal readonly unsafe struct TileKernel<TLanes, TDomain>(AnswerCodes codes, PatternLayout layout, Factors factors, TLanes* tables)
    where TLanes : unmanaged, ILanes<TLanes>
    where TDomain : IDomain
{
    public const int Panel = 4;

    /// <summary>Writes each row's weight × likelihood for the tile's patterns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Likelihoods(int tile, byte* firstCode, int rows, TLanes* buffer)
    {
        nint stride = codes.RowCount, size = 2 * codes.TableSize;
        for (var chunk = 0; chunk < codes.ChunkCount; chunk += Panel)
        {
            var count = Math.Min(Panel, codes.ChunkCount - chunk);
            for (var c = 0; c < count; c++)
            {
                Tabulate(tile, chunk + c, tables + (c * size));
            }

            LookUp(firstCode + (chunk * stride), stride, tables, size, count, chunk > 0, buffer, buffer + (2 * rows));
        }
    }

    /// <summary>Adds each row of the buffer, times its scale, to the sums of its answers' groups and of the patterns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(int tile, byte* firstCode, int rows, TLanes* buffer, double* scales, double* successes, double* trials, TLanes* persons)
    {
        nint stride = codes.RowCount, size = 2 * codes.TableSize;
        for (var chunk = 0; chunk < codes.ChunkCount; chunk += Panel)
        {
            var count = Math.Min(Panel, codes.ChunkCount - chunk);
            new Span<TLanes>(tables, count * (int)size).Clear();
            Scatter(firstCode + (chunk * stride), stride, tables, size, count, scales, buffer, buffer + (2 * rows));
            for (var c = 0; c < count; c++)
            {
                Fold(tile, chunk + c, tables + (c * size), successes, trials);
            }
        }

        // A folded table's first entry is the sum over all rows.
        persons[0] += tables[0];
        persons[1] += tables[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Combine(TLanes left, TLanes right) => TDomain.InLogs ? left + right : left * right;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp(byte* code, nint stride, TLanes* table, nint size, int count, bool continues, TLanes* row, TLanes* end)
    {
        for (; row < end; row += 2, code++)
        {
            var entry = table + (2 * (nint)code[0]);
            var low = entry[0];
            var high = entry[1];
            if (count > 1)
            {
                entry = table + size + (2 * (nint)code[stride]);
                low = Combine(low, entry[0]);
                high = Combine(high, entry[1]);
                if (count > 2)
                {
                    entry = table + (2 * size) + (2 * (nint)code[2 * stride]);
                    low = Combine(low, entry[0]);
                    high = Combine(high, entry[1]);
                    if (count > 3)
                    {
                        entry = table + (3 * size) + (2 * (nint)code[3 * stride]);
                        low = Combine(low, entry[0]);
                        high = Combine(high, entry[1]);
                    }
                }
            }

            if (continues)
            {
                low = Combine(low, row[0]);
                high = Combine(high, row[1]);
            }

            row[0] = low;
            row[1] = high;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(byte* code, nint stride, TLanes* table, nint size, int count, double* scale, TLanes* row, TLanes* end)
    {
        for (; row < end; row += 2, code++, scale++)
        {
            var low = row[0] * TLanes.Fill(*scale);
            var high = row[1] * TLanes.Fill(*scale);
            Add(table + (2 * (nint)code[0]), low, high);
            if (count > 1)
            {
                Add(table + size + (2 * (nint)code[stride]), low, high);
                if (count > 2)
                {
                    Add(table + (2 * size) + (2 * (nint)code[2 * stride]), low, high);
                    if (count > 3)
                    {
                        Add(table + (3 * size) + (2 * (nint)code[3 * stride]), low, high);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TLanes* entry, TLanes low, TLanes high)
    {
        entry[0] += low;
        entry[1] += high;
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
        var (starts, groups) = (layout.Starts, layout.Groups);
        nint length = 2;
        for (int item = first, last = first + codes.ItemsIn(chunk); item < last; item++, length *= radix)
        {
            var rightLow = TLanes.Fill(factors.Right[groups[starts[item]].Slot]);
            var wrongLow = TLanes.Fill(factors.Wrong[groups[starts[item]].Slot]);
            var rightHigh = rightLow;
            var wrongHigh = wrongLow;
            for (var g = starts[item] + 1; g < starts[item + 1]; g++)
            {
                var (slot, mask) = groups[g];
                rightLow = TLanes.Select(mask, TLanes.Fill(factors.Right[slot]), rightLow);
                wrongLow = TLanes.Select(mask, TLanes.Fill(factors.Wrong[slot]), wrongLow);
                rightHigh = TLanes.Select(mask >> TLanes.Count, TLanes.Fill(factors.Right[slot]), rightHigh);
                wrongHigh = TLanes.Select(mask >> TLanes.Count, TLanes.Fill(factors.Wrong[slot]), wrongHigh);
            }

            for (var entry = table; entry < table + length; entry += 2)
            {
                var low = entry[0];
                var high = entry[1];
                entry[0] = Combine(low, wrongLow);
                entry[1] = Combine(high, wrongHigh);
                entry[length] = Combine(low, rightLow);
                entry[length + 1] = Combine(high, rightHigh);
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
        var (starts, groups) = (layout.Starts, layout.Groups);
        var length = 2 * codes.Entries(codes.ItemsIn(chunk));
        for (var item = first + codes.ItemsIn(chunk) - 1; item >= first; item--)
        {
            length = radix == 2 ? length / 2 : length / 3;
            TLanes rightLow = default, rightHigh = default, answeredLow = default, answeredHigh = default;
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
                var (slot, mask) = groups[g];
                successes[slot] += SumOf(mask, rightLow, rightHigh);
                trials[slot] += SumOf(mask, answeredLow, answeredHigh);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumOf(int mask, TLanes low, TLanes high) =>
        TLanes.Sum(TLanes.Select(mask, low, default) + TLanes.Select(mask >> TLanes.Count, high, default));
}
