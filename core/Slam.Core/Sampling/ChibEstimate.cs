using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The logarithm of the chance of one person's answers, and its Monte Carlo variance. That chance is the joint chance with
/// any pattern over that pattern's posterior, and the posterior of the mode is the mean chance that a sweep leads to it
/// (Chib 1995; Ritter and Tanner 1992).
/// </summary>
internal static class ChibEstimate
{
    /// <param name="logJoint">The logarithm of the mode's joint chance with the answers.</param>
    /// <param name="logChances">For each of a multiple of four draws, that of a sweep from it to the mode. Overwritten.</param>
    public static (double LogLikelihood, double Variance) Of(double logJoint, Span<double> logChances)
    {
        var (top, length) = (TensorPrimitives.Max<double>(logChances), logChances.Length / 4);
        TensorPrimitives.Subtract(logChances, top, logChances);
        TensorPrimitives.Exp<double>(logChances, logChances);
        var (mean, variance) = (TensorPrimitives.Sum<double>(logChances) / logChances.Length, 0.0);

        // Four runs of sweeps are nearly independent, though single sweeps are not.
        for (var run = 0; run < 4; run++)
        {
            var deviation = (TensorPrimitives.Sum<double>(logChances.Slice(run * length, length)) / length / mean) - 1;
            variance += deviation * deviation / 12;
        }

        // The logarithm of a mean falls short by half its relative variance.
        return (logJoint - Math.Min(0, top + Math.Log(mean) + (variance / 2)), variance);
    }
}
