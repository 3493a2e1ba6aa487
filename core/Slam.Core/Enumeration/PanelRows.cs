using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The innermost loops, where most of the time goes: a run of rows against the tables of up to four chunks.
/// </summary>
/// <param name="codes">The first row's code in the first chunk.</param>
/// <param name="stride">The distance to its code in the next chunk.</param>
/// <param name="tables">The first chunk's table.</param>
/// <param name="size">The distance to the next table.</param>
/// <param name="chunks">From 1 to 4.</param>
/// <param name="rows">The number of rows.</param>
internal readonly unsafe struct PanelRows<TLanes>(
    byte* codes,
    nint stride,
    TLanes* tables,
    nint size,
    int chunks,
    nint rows
)
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>
    /// Combines each row's entries, and what the buffer holds if it continues; into the totals if given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void LookUp<TDomain>(bool continues, TLanes* buffer, TLanes* totals)
        where TDomain : IDomain
    {
        // With a constant count each copy of the loop is compiled without its tests.
        switch (chunks)
        {
            case 4:
                LookUp<TDomain>(4, continues, buffer, totals);
                break;
            case 3:
                LookUp<TDomain>(3, continues, buffer, totals);
                break;
            case 2:
                LookUp<TDomain>(2, continues, buffer, totals);
                break;
            default:
                LookUp<TDomain>(1, continues, buffer, totals);
                break;
        }
    }

    /// <summary>Adds each row of the buffer, times its scale, to its entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Scatter(TLanes* buffer, double* scales)
    {
        var count = chunks;
        var step = stride;
        TLanes* first = tables,
            second = first + size,
            third = second + size,
            fourth = third + size;
        for (byte* code = codes, end = codes + rows; code < end; code++, buffer += 2, scales++)
        {
            var scale = TLanes.Fill(*scales);
            var low = buffer[0] * scale;
            var high = buffer[1] * scale;
            Add(Entry(first, code[0]), low, high);
            if (count > 1)
            {
                Add(Entry(second, code[step]), low, high);
            }

            if (count > 2)
            {
                Add(Entry(third, code[2 * step]), low, high);
            }

            if (count > 3)
            {
                Add(Entry(fourth, (code + step)[2 * step]), low, high);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes* Entry(TLanes* table, nint code) => (TLanes*)((byte*)table + (code * (2 * sizeof(TLanes))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TLanes* entry, TLanes low, TLanes high)
    {
        low += entry[0];
        high += entry[1];
        entry[0] = low;
        entry[1] = high;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LookUp<TDomain>(int count, bool continues, TLanes* buffer, TLanes* totals)
        where TDomain : IDomain
    {
        var step = stride;
        var sums = totals != null;
        TLanes* first = tables,
            second = first + size,
            third = second + size,
            fourth = third + size;
        for (byte* code = codes, end = codes + rows; code < end; code++, buffer += 2)
        {
            var a = Entry(first, code[0]);
            var b = count > 1 ? Entry(second, code[step]) : null;
            var c = count > 2 ? Entry(third, code[2 * step]) : null;
            var d = count > 3 ? Entry(fourth, (code + step)[2 * step]) : null;
            var low = count > 1 ? TDomain.Combine(a[0], b[0]) : a[0];
            var high = count > 1 ? TDomain.Combine(a[1], b[1]) : a[1];
            if (count > 2)
            {
                low = TDomain.Combine(low, count > 3 ? TDomain.Combine(c[0], d[0]) : c[0]);
                high = TDomain.Combine(high, count > 3 ? TDomain.Combine(c[1], d[1]) : c[1]);
            }

            if (continues)
            {
                low = TDomain.Combine(low, buffer[0]);
                high = TDomain.Combine(high, buffer[1]);
            }

            if (sums)
            {
                *totals++ += low + high;
            }
            else
            {
                buffer[0] = low;
                buffer[1] = high;
            }
        }
    }
}
