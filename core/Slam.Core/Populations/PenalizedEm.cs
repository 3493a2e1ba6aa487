namespace Slam.Core;

/// <summary>Algorithm 1 of the paper: Δ = max(c, λ + Σφ).</summary>
internal sealed record PenalizedEm(double Lambda, double Floor) : Estimator
{
    public override string ToString() => FormattableString.Invariant($"PEM (λ = {Lambda})");

    internal override double Potential(double expectedPersons) => double.MaxNative(Floor, Lambda + expectedPersons);

    // The step is an exact EM step for Σᵢ log Σ Δ P(Rᵢ | α) + λ Σ log Δ − Σ Δ over Δ ≥ c. Most patterns lie on the
    // floor.
    internal override double Penalty(double[] potentials, double sampleSize)
    {
        var (logs, total, atFloor) = (0.0, potentials.Sum(), Math.Log(Floor));
        foreach (var potential in potentials)
        {
            logs += potential > Floor ? Math.Log(potential) : atFloor;
        }

        return (total - sampleSize) - (sampleSize * Math.Log(total / sampleSize)) - (Lambda * logs);
    }

    internal override bool MayExtrapolate(double[] earlier, double[] later) => Acceleration.IsSteady(earlier, later);

    private protected override EstimatorState Converge(
        EstimatorState first,
        double tolerance,
        int last,
        BlockMap? map
    ) => FrozenFloor.Run(first, tolerance, last, map);
}
