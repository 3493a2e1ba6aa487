namespace Slam.Core;

/// <summary>Algorithm 1 of the paper: Δ = max(c, λ + Σφ).</summary>
internal sealed record PenalizedEm(double Lambda, double Floor) : Estimator
{
    // The floor keeps every pattern in play, and one can rise from it again.
    internal override bool LetsPatternsVanish => false;

    public override string ToString() => FormattableString.Invariant($"PEM (λ = {Lambda})");

    internal override double Potential(double expectedPersons) => double.MaxNative(Floor, Lambda + expectedPersons);

    // −λ Σ log p, truncated at the floor. Most patterns lie there, so its logarithm is taken once.
    internal override double Penalty(double[] potentials, double sampleSize)
    {
        var (sum, atFloor) = (0.0, Math.Log(Floor));
        foreach (var potential in potentials)
        {
            sum += potential > Floor ? Math.Log(potential) : atFloor;
        }

        return -Lambda * (sum - (potentials.Length * Math.Log(potentials.Sum())));
    }

    internal override bool MayExtrapolate(double[] earlier, double[] later) => Acceleration.IsSteady(earlier, later);
}
