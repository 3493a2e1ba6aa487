namespace Slam.Core;

/// <summary>Algorithm 1 of the paper: Δ = max(c, λ + Σφ).</summary>
internal sealed record PenalizedEm(double Lambda, double Least) : ShareRule
{
    public override PotentialFloor Floor => new(Least, Least - Lambda, scale => new Thawed(this, scale));

    public override string ToString() => FormattableString.Invariant($"PEM (λ = {Lambda})");

    public override double Potential(double expectedPersons) => double.MaxNative(Least, Lambda + expectedPersons);

    // The step is an exact EM step for Σᵢ log Σ Δ P(Rᵢ | α) + λ Σ log Δ − Σ Δ over Δ ≥ c. Most patterns lie on the
    // floor.
    public override double Penalty(double[] potentials, double sampleSize)
    {
        var (logs, total, atFloor) = (0.0, potentials.Sum(), Math.Log(Least));
        foreach (var potential in potentials)
        {
            logs += potential > Least ? Math.Log(potential) : atFloor;
        }

        return (total - sampleSize) - (sampleSize * Math.Log(total / sampleSize)) - (Lambda * logs);
    }

    /// <summary>PEM on the patterns above the floor, whose weights keep the scale that they have among all.</summary>
    private sealed record Thawed(PenalizedEm Whole, double Scale) : ShareRule
    {
        public override bool HasPlainEStep => false;

        public override double[] Weights(double[] potentials) =>
            Array.ConvertAll(potentials, potential => potential / Scale);

        public override double Potential(double expectedPersons) => Whole.Potential(expectedPersons);

        public override double Penalty(double[] potentials, double sampleSize) =>
            potentials.Sum(potential => potential - (Whole.Lambda * Math.Log(potential)));
    }
}
