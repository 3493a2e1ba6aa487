using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>Proportions from masses, and how far two sets of them lie apart.</summary>
internal static class Proportion
{
    public static double[] Cumulative(IEnumerable<double> shares)
    {
        var total = 0.0;
        return [.. shares.Select(share => total += share)];
    }

    public static double[] Of(double[] masses)
    {
        var shares = new double[masses.Length];
        TensorPrimitives.Divide<double>(masses, masses.Sum(), shares);
        return shares;
    }

    /// <summary>The largest difference between entries.</summary>
    public static double Distance(double[] left, double[] right)
    {
        var largest = 0.0;
        for (var at = 0; at < left.Length; at++)
        {
            largest = double.MaxNative(largest, Math.Abs(left[at] - right[at]));
        }

        return largest;
    }
}
