using MathNet.Numerics;

namespace Slam.Core;

/// <summary>The paper's extended BIC: −2ℓ + |A| log N + 2γ log C(M, |A|).</summary>
/// <param name="SampleSize">N.</param>
/// <param name="LogSpaceSize">
/// log M, where M counts the space that the candidates were drawn from. After screening that is not the screened set:
/// it was chosen from the same data, and keeping nearly all of it would win.
/// </param>
/// <param name="Gamma">γ.</param>
internal sealed record Ebic(double SampleSize, double LogSpaceSize, double Gamma)
{
    /// <summary>log N, but not negative: tiny weights must not turn the penalty into a reward.</summary>
    public double LogSampleSize => Math.Log(Math.Max(SampleSize, 1));

    public double Of(double logLikelihood, int size) => (-2 * logLikelihood) + Penalty(size);

    public double Of(EstimatorState refit) => Of(refit.Statistics.LogLikelihood, refit.Potentials.Count);

    public double Penalty(int size) => (size * LogSampleSize) + (2 * Gamma * LogBinomial(size));

    private double LogBinomial(int size)
    {
        // Beyond e^21 a difference of log-gammas cancels badly, and M − i is M to within the first-order term.
        if (LogSpaceSize > 21)
        {
            return (size * LogSpaceSize)
                - (0.5 * size * (size - 1.0) * Math.Exp(-LogSpaceSize))
                - SpecialFunctions.FactorialLn(size);
        }

        var space = (int)Math.Round(Math.Exp(LogSpaceSize));
        return SpecialFunctions.BinomialLn(Math.Max(space, size), size);
    }
}
