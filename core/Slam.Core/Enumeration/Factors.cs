using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The factors of the E-step's numerator: a weight for each pattern, and θ or 1 − θ for each answer, raised to FP-VEM's
/// power. They are plain numbers where no product can underflow, which spares every exponential, and logarithms
/// otherwise.
/// </summary>
internal sealed class Factors
{
    // Doubles reach e^-708; the margin keeps every term that matters beside the largest.
    private const double DeepestProduct = 600;
    private const double LeastProbability = 1e-300;
    private const double LogOfNothing = -1e200;

    public Factors(PatternLayout layout, double[] theta, ReadOnlySpan<double> weights, double power)
    {
        (Right, Wrong) = (new double[theta.Length], new double[theta.Length]);
        var offsets = layout.Measurement.Offsets.Items;
        var (halvings, product) = (0.0, 1.0);
        for (var j = 0; j + 1 < offsets.Length; j++)
        {
            var least = 1.0;
            for (var slot = offsets[j]; slot < offsets[j + 1]; slot++)
            {
                Right[slot] = Math.Max(theta[slot], LeastProbability);
                Wrong[slot] = Math.Max(1 - theta[slot], LeastProbability);
                least = Math.Min(least, Math.Min(Right[slot], Wrong[slot]));
            }

            product *= least;
            if (product < 1e-8)
            {
                (halvings, product) = (halvings - Math.Log2(product), 1);
            }
        }

        InLogs = power * halvings * Math.Log(2) > DeepestProduct;
        foreach (var factors in InLogs || power != 1 ? [Right, Wrong] : Array.Empty<double[]>())
        {
            TensorPrimitives.Log<double>(factors, factors);
            TensorPrimitives.Multiply<double>(factors, power, factors);
            if (!InLogs)
            {
                TensorPrimitives.Exp<double>(factors, factors);
            }
        }

        var largest = TensorPrimitives.Max(weights);
        (Weights, LogScale) = (new double[layout.TileCount * layout.TileWidth], Math.Log(largest));
        for (var l = 0; l < Weights.Length; l++)
        {
            var weight = l < weights.Length ? weights[l] / largest : 0;

            // Subnormal numbers are slow on many processors.
            Weights[l] =
                InLogs ? Math.Max(Math.Log(weight), LogOfNothing)
                : weight < 1e-200 ? 0
                : weight;
        }
    }

    public bool InLogs { get; }

    public double[] Right { get; }

    public double[] Wrong { get; }

    /// <summary>Scaled so that the largest is 1, and padded with nothing to whole tiles.</summary>
    public double[] Weights { get; }

    /// <summary>The logarithm of what the weights were divided by.</summary>
    public double LogScale { get; }
}
