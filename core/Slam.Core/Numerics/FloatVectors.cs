using System.Numerics;

namespace Slam.Core;

/// <summary>Sums over vectors, in an order that is fixed.</summary>
internal static class FloatVectors
{
    // The library's sum depends on where an array lies in memory, and results must not.
    public static float Dot(this float[] first, float[] second)
    {
        var (sums, width, at) = (Vector<float>.Zero, Vector<float>.Count, 0);
        for (; at + width <= first.Length; at += width)
        {
            sums += new Vector<float>(first, at) * new Vector<float>(second, at);
        }

        var sum = Vector.Sum(sums);
        for (; at < first.Length; at++)
        {
            sum += first[at] * second[at];
        }

        return sum;
    }
}
