using MathNet.Numerics;

namespace Slam.Core;

/// <summary>Algorithm 2 of the paper: φ ∝ exp(Ψ(Δ) + Υ log P(R | α)) and Δ = β + Υ Σφ.</summary>
internal sealed record FractionalVem(double Upsilon, double Beta) : ShareRule
{
    public override double Power => Upsilon;

    public override bool HasPlainEStep => false;

    public override string ToString() => FormattableString.Invariant($"FP-VEM (Υ = {Upsilon})");

    public override double Potential(double expectedPersons) => Beta + (Upsilon * expectedPersons);

    // exp E log p, relative to the largest, because exp Ψ(β) underflows for a small β.
    public override double[] Weights(double[] potentials)
    {
        var (largest, atPrior) = (Digamma(potentials.Max()), Digamma(Beta));
        return
        [
            .. potentials.Select(potential => Math.Exp((potential == Beta ? atPrior : Digamma(potential)) - largest)),
        ];
    }

    // KL(Dir(Δ) ‖ Dir(β)) / Υ, less what scaling the weights took from the log-likelihood.
    public override double Penalty(double[] potentials, double sampleSize)
    {
        var total = potentials.Sum();
        var (ofTotal, ofBeta) = (Digamma(total), SpecialFunctions.GammaLn(Beta));
        var divergence = SpecialFunctions.GammaLn(total) - SpecialFunctions.GammaLn(potentials.Length * Beta);
        foreach (var potential in potentials.Where(potential => potential != Beta))
        {
            divergence +=
                ofBeta - SpecialFunctions.GammaLn(potential) + ((potential - Beta) * (Digamma(potential) - ofTotal));
        }

        return (divergence / Upsilon) - (sampleSize * (Digamma(potentials.Max()) - ofTotal));
    }

    public override double StartingPotential(double persons) => Beta;

    // A warm start from plain EM can hold an exact zero, where Ψ has its pole.
    private static double Digamma(double value) => SpecialFunctions.DiGamma(Math.Max(value, 1e-100));
}
