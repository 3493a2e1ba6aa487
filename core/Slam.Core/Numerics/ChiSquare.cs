using MathNet.Numerics;

namespace Slam.Core;

/// <summary>The chi-square distribution's tail, and the noncentral one that MathNet lacks.</summary>
internal static class ChiSquare
{
    public static double UpperTail(double x, int df) => SpecialFunctions.GammaUpperRegularized(df / 2.0, x / 2);

    /// <summary>The upper tail of the F distribution: of a chi-square over its mean, where that mean is estimated.</summary>
    public static double RatioTail(double ratio, double df, double errorDf) =>
        errorDf > 1e3 * df
            ? SpecialFunctions.GammaUpperRegularized(df / 2, ratio * df / 2)
            : SpecialFunctions.BetaRegularized(errorDf / 2, df / 2, errorDf / (errorDf + (df * ratio)));

    /// <summary>The noncentrality under which x is this quantile; 0 if even the central one lies higher.</summary>
    public static double Noncentrality(double x, int df, double quantile)
    {
        if (Cumulative(x, df, 0) <= quantile)
        {
            return 0;
        }

        var (low, high) = (0.0, x + (10 * Math.Sqrt(x)) + 10);
        while (high - low > 1e-9 * (1 + high))
        {
            var middle = (low + high) / 2;
            (low, high) = Cumulative(x, df, middle) > quantile ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    /// <summary>A Poisson mixture of central distributions, summed over eight standard deviations each way.</summary>
    public static double Cumulative(double x, int df, double noncentrality)
    {
        if (noncentrality == 0 || x == 0)
        {
            return 1 - UpperTail(x, df);
        }

        // Far out the root of the variable is normal, with an error below what the sum would lose to rounding.
        if (noncentrality > 1e7)
        {
            var variance = (df + (2 * noncentrality)) / (2 * (df + noncentrality));
            return SpecialFunctions.Erfc(
                    (Math.Sqrt(df + noncentrality - variance) - Math.Sqrt(x)) / Math.Sqrt(2 * variance)
                ) / 2;
        }

        var (mean, half, sum) = (noncentrality / 2, x / 2, 0.0);
        var count = Math.Max(0, Math.Floor(mean - (8 * Math.Sqrt(mean))));
        var shape = (df / 2.0) + count;
        var logWeight = (count * Math.Log(mean)) - mean - SpecialFunctions.GammaLn(count + 1);
        var logDrop = (shape * Math.Log(half)) - half - SpecialFunctions.GammaLn(shape + 1);
        var below = SpecialFunctions.GammaLowerRegularized(shape, half);
        while (count < mean + (8 * Math.Sqrt(mean)) + 20)
        {
            sum += Math.Exp(logWeight) * below;
            below -= Math.Exp(logDrop);
            logWeight += Math.Log(mean / ++count);
            logDrop += Math.Log(half / ++shape);
        }

        return sum;
    }
}
