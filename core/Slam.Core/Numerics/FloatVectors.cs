using System.Numerics;

namespace Slam.Core;

/// <summary>Sums over vectors, in an order that is fixed.</summary>
internal static class FloatVectors
{
    // The library's sum depends on where an array lies in memory, and results must not.
    public static float Dot(this float[] first, float[] second) => first.Dot(second, ..);

    public static float Dot(this float[] first, float[] second, Range range)
    {
        var (at, count) = range.GetOffsetAndLength(first.Length);
        var (sums, width, end) = (Vector<float>.Zero, Vector<float>.Count, at + count);
        for (; at + width <= end; at += width)
        {
            sums += new Vector<float>(first, at) * new Vector<float>(second, at);
        }

        var sum = Vector.Sum(sums);
        for (; at < end; at++)
        {
            sum += first[at] * second[at];
        }

        return sum;
    }
}
