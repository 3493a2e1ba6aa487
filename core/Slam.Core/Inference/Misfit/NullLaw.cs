using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>The distribution of a sum of squares under the model: a chi-square, scaled to its mean.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Df">The degrees of freedom that give its spread.</param>
/// <param name="Contrasts">The number of independent vectors that the mean was estimated from.</param>
internal sealed record NullLaw(double Mean, double Df, double Contrasts)
{
    public static NullLaw Exact(int df) => new(df, df, double.PositiveInfinity);

    /// <summary>Rao and Scott's second-order correction, from <see cref="ClusterTotals.Deviations"/>.</summary>
    /// <remarks>
    /// The sum of squared eigenvalues is estimated from products of different clusters alone, as by Chen and Qin (2010).
    /// A cluster's product with itself would swamp it when the clusters are fewer than the dimensions.
    /// </remarks>
    public static NullLaw Estimated(double[][][] sets, int df, int contrasts)
    {
        double[][] all = [.. sets.SelectMany(set => set)];
        var (mean, squares) = (0.0, 0.0);
        for (var a = 0; a < all.Length; a++)
        {
            for (var b = 0; b < a; b++)
            {
                squares += 2 * Math.Pow(TensorPrimitives.Dot<double>(all[a], all[b]), 2);
            }
        }

        foreach (var set in sets)
        {
            // Measuring a stratum's clusters from their mean adds this much to their products.
            var norms = Array.ConvertAll(set, vector => TensorPrimitives.SumOfSquares<double>(vector));
            mean += norms.Sum();
            squares -=
                (Math.Pow(norms.Sum(), 2) - norms.Sum(norm => norm * norm)) / Math.Pow(Math.Max(set.Length - 1, 1), 2);
        }

        return new(mean, squares > 0 ? Math.Clamp(mean * mean / squares, 1, df) : df, contrasts);
    }

    public double UpperTail(double statistic) => ChiSquare.RatioTail(statistic / Mean, Df, Df * Contrasts);

    /// <summary>The excess of the mean under which the statistic is this quantile.</summary>
    public double Noncentrality(double statistic, double quantile)
    {
        var whole = (int)Df;
        return ChiSquare.Noncentrality(statistic * (whole / Mean), whole, quantile) * (Mean / whole);
    }
}
