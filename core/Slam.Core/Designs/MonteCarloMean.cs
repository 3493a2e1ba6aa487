namespace Slam.Core;

/// <summary>An average over replications: NaN without any, and with a standard error of NaN for fewer than two.</summary>
internal sealed record MonteCarloMean(double Mean, double StandardError, int Count)
{
    /// <summary>Half the width of the 95% interval; 0 where there is none.</summary>
    public double Margin => Count > 1 ? 1.96 * StandardError : 0;

    public static MonteCarloMean Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        var mean = all.Sum() / all.Length;
        var variance =
            all.Length < 2 ? double.NaN : all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1);
        return new(mean, Math.Sqrt(variance / all.Length), all.Length);
    }

    /// <summary>The square root, with its error by the delta method.</summary>
    public MonteCarloMean Root() =>
        new(Math.Sqrt(Mean), Mean > 0 ? StandardError / (2 * Math.Sqrt(Mean)) : StandardError, Count);
}
