using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>Chooses the form of the E-step that suits the processor and the factors.</summary>
internal static class BlockSum
{
    public static void Add(
        AnswerCodes codes,
        double[]? weights,
        PatternLayout layout,
        Factors factors,
        int block,
        Span<double> sums,
        RowTerms? extra
    )
    {
        switch (layout.TileWidth / 2, factors.InLogs)
        {
            case (8, true):
                BlockSum<Lanes8, LogDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
            case (8, false):
                BlockSum<Lanes8, ProductDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
            case (4, true):
                BlockSum<Lanes4, LogDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
            case (4, false):
                BlockSum<Lanes4, ProductDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
            case (_, true):
                BlockSum<Lanes2, LogDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
            case (_, false):
                BlockSum<Lanes2, ProductDomain>.Add(codes, weights, layout, factors, block, sums, extra);
                break;
        }
    }
}

/// <summary>
/// The E-step over one block of rows, a slab at a time: a first pass over the tiles finds each row's total, and a
/// second turns its terms into posteriors and sums them. The terms are kept between the passes only in a buffer of
/// bounded size.
/// </summary>
internal static unsafe class BlockSum<TLanes, TDomain>
    where TLanes : unmanaged, ILanes<TLanes>
    where TDomain : IDomain
{
    private const int LongestSlab = 2048;

    // In doubles. Computing a panel of tables again is cheaper than fetching from beyond the second-level cache.
    private const int KeptPerPanel = 1 << 16;
    private const int MostKept = 1 << 22;

    /// <summary>
    /// Adds to <paramref name="sums"/>: the patterns' persons in whole tiles, successes, trials, log-likelihood. Given
    /// room for one sum only, it adds the log-likelihood and skips the counts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        AnswerCodes codes,
        double[]? rowWeights,
        PatternLayout layout,
        Factors factors,
        int block,
        Span<double> sums,
        RowTerms? extra
    )
    {
        const int Panel = TileKernel<TLanes, TDomain>.Panel;

        var (start, end) = (codes.FirstRowOf(block), codes.FirstRowOf(block + 1));
        var (width, padded, combinations) = (layout.TileWidth, factors.Weights.Length, factors.Right.Length);
        var longest = TDomain.InLogs ? Math.Clamp(MostKept / padded, 1, LongestSlab) : LongestSlab;
        var slabs = (end - start + longest - 1) / longest;
        var slab = (end - start + slabs - 1) / slabs;
        var panels = (codes.ChunkCount + Panel - 1L) / Panel;
        var keep = TDomain.InLogs || (long)slab * padded <= Math.Min(MostKept, KeptPerPanel * panels * panels);
        var tileStride = keep ? 2 * slab : 0;
        var scratch = ArrayPool<double>.Shared.Rent(
            8 + (Panel * codes.TableSize * width) + (slab * (TLanes.Count + 3 + (keep ? padded : width)))
        );
        fixed (
            double* unaligned = scratch,
                persons = sums
        )
        fixed (byte* bytes = codes.Bytes)
        {
            var tables = (TLanes*)(((nint)unaligned + 63) & ~63);
            var totals = tables + (2 * Panel * codes.TableSize);
            var buffer = totals + slab;
            var scales = (double*)buffer + (slab * (keep ? padded : width));
            var logs = scales + slab;
            var shifts = logs + slab;
            var kernel = new TileKernel<TLanes, TDomain>(codes, layout, factors, tables);
            for (var first = start; first < end; first += slab)
            {
                var rows = Math.Min(slab, end - first);
                new Span<TLanes>(totals, rows).Clear();
                new Span<double>(shifts, rows).Clear();
                for (var tile = 0; tile < layout.TileCount; tile++)
                {
                    kernel.Likelihoods(tile, bytes + first, rows, buffer + (tile * tileStride), keep ? null : totals);
                    Gather(buffer + (tile * tileStride), keep ? rows : 0, tile == 0, totals);
                }

                if (TDomain.InLogs)
                {
                    Exponentiate(buffer, tileStride, layout.TileCount, rows, totals, shifts);
                }

                var weights = rowWeights is null ? [] : rowWeights.AsSpan(first, rows);
                var rest = extra?.LogRest is { } logRest ? logRest.AsSpan(first, rows) : [];
                var own = extra?.LogLikelihoods is { } wanted ? wanted.AsSpan(first, rows) : new(logs, rows);
                TensorPrimitives.Add(
                    new ReadOnlySpan<double>(shifts, rows),
                    factors.LogScale,
                    new Span<double>(shifts, rows)
                );
                sums[^1] += Normalise(totals, weights, rest, new(shifts, rows), own, new(scales, rows));
                for (var tile = 0; tile < layout.TileCount; tile++)
                {
                    var terms = buffer + (tile * tileStride);
                    if (!keep)
                    {
                        kernel.Likelihoods(tile, bytes + first, rows, terms);
                    }

                    extra?.Posteriors?.AddTile(block, tile, first, new(terms, rows * width), new(scales, rows));
                    if (sums.Length > 1)
                    {
                        kernel.Accumulate(
                            tile,
                            bytes + first,
                            rows,
                            terms,
                            scales,
                            persons + padded,
                            persons + padded + combinations,
                            (TLanes*)persons + (2 * tile)
                        );
                    }
                }
            }
        }

        ArrayPool<double>.Shared.Return(scratch);
    }

    // Products are summed lane by lane. Of logarithms the largest is found first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(TLanes* terms, int rows, bool isFirst, TLanes* totals)
    {
        for (var end = totals + rows; totals < end; totals++, terms += 2)
        {
            *totals = TDomain.InLogs
                ? TLanes.Max(isFirst ? terms[0] : *totals, TLanes.Max(terms[0], terms[1]))
                : *totals + (terms[0] + terms[1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exponentiate(
        TLanes* buffer,
        int tileStride,
        int tiles,
        int rows,
        TLanes* totals,
        double* shifts
    )
    {
        // Far below this, Exp leaves its vector path.
        var floor = TLanes.Fill(-500);
        for (var i = 0; i < rows; i++)
        {
            shifts[i] = TensorPrimitives.Max(new ReadOnlySpan<double>(totals + i, TLanes.Count));
            totals[i] = default;
        }

        for (var tile = 0; tile < tiles; tile++)
        {
            var terms = buffer + (tile * tileStride);
            for (var at = 0; at < 2 * rows; at++)
            {
                terms[at] = TLanes.Exp(TLanes.Max(terms[at] + TLanes.Fill(-shifts[at >> 1]), floor));
                totals[at >> 1] += terms[at];
            }
        }
    }

    // Returns the rows' log-likelihood, and leaves each row's own, and its weight over its total.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Normalise(
        TLanes* totals,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> logRest,
        ReadOnlySpan<double> shifts,
        Span<double> logs,
        Span<double> scales
    )
    {
        scales.Clear();
        if (!logRest.IsEmpty)
        {
            TensorPrimitives.Subtract(logRest, shifts, scales);
            TensorPrimitives.Clamp(scales, -700, 700, scales);
            TensorPrimitives.Exp(scales, scales);
        }

        for (var i = 0; i < scales.Length; i++)
        {
            scales[i] += TLanes.Sum(totals[i]);
        }

        TensorPrimitives.Log(scales, logs);
        TensorPrimitives.Add(logs, shifts, logs);
        if (weights.IsEmpty)
        {
            TensorPrimitives.Divide(1, scales, scales);
        }
        else
        {
            TensorPrimitives.Divide(weights, scales, scales);
        }

        // The library's sums depend on where a span lies in memory, and results must not.
        var total = 0.0;
        for (var i = 0; i < logs.Length; i++)
        {
            total += weights.IsEmpty ? logs[i] : weights[i] * logs[i];
        }

        return total;
    }
}
