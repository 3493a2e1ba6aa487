using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>The dot products of four vectors with two. Each number that is loaded serves several of them.</summary>
internal static unsafe class DotBlock
{
    public const int Rows = 4;
    public const int Columns = 2;

    /// <summary>Writes the products with the first column, then those with the second. All are as long as the first column.</summary>
    public static void Of(
        ReadOnlySpan<double> row0,
        ReadOnlySpan<double> row1,
        ReadOnlySpan<double> row2,
        ReadOnlySpan<double> row3,
        ReadOnlySpan<double> column0,
        ReadOnlySpan<double> column1,
        Span<double> products
    )
    {
        var length = column0.Length;
        fixed (
            double* a = row0[..length],
                b = row1[..length],
                c = row2[..length],
                d = row3[..length],
                x = column0,
                y = column1[..length],
                sums = products[..(Rows * Columns)]
        )
        {
            products.Clear();
            var done =
                length < 2 * Lanes.Widest ? 0
                : Lanes.Widest == 8 ? Add<Lanes8>(a, b, c, d, x, y, length, sums)
                : Lanes.Widest == 4 ? Add<Lanes4>(a, b, c, d, x, y, length, sums)
                : Add<Lanes2>(a, b, c, d, x, y, length, sums);
            Add<Lanes1>(a + done, b + done, c + done, d + done, x + done, y + done, length - done, sums);
        }
    }

    // Adds whole vectors' products to the sums, and returns how many numbers that covers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Add<TLanes>(
        double* a,
        double* b,
        double* c,
        double* d,
        double* x,
        double* y,
        int length,
        double* sums
    )
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes ax = default,
            bx = default,
            cx = default,
            dx = default,
            ay = default,
            by = default,
            cy = default,
            dy = default;
        nint at = 0;
        for (; at + TLanes.Count <= length; at += TLanes.Count)
        {
            TLanes first = Unsafe.ReadUnaligned<TLanes>(x + at),
                second = Unsafe.ReadUnaligned<TLanes>(y + at);
            var row = Unsafe.ReadUnaligned<TLanes>(a + at);
            ax += row * first;
            ay += row * second;
            row = Unsafe.ReadUnaligned<TLanes>(b + at);
            bx += row * first;
            by += row * second;
            row = Unsafe.ReadUnaligned<TLanes>(c + at);
            cx += row * first;
            cy += row * second;
            row = Unsafe.ReadUnaligned<TLanes>(d + at);
            dx += row * first;
            dy += row * second;
        }

        sums[0] += TLanes.Sum(ax);
        sums[1] += TLanes.Sum(bx);
        sums[2] += TLanes.Sum(cx);
        sums[3] += TLanes.Sum(dx);
        sums[4] += TLanes.Sum(ay);
        sums[5] += TLanes.Sum(by);
        sums[6] += TLanes.Sum(cy);
        sums[7] += TLanes.Sum(dy);
        return (int)at;
    }
}
