namespace Slam.Core;

/// <summary>Maximum likelihood: Δ is the expected number of persons.</summary>
internal sealed record PlainEm(bool Thresholded) : Estimator
{
    public override string ToString() => Thresholded ? "thresholded EM" : "EM";

    internal override double Potential(double expectedPersons) => expectedPersons;

    internal override double Penalty(double[] potentials, double sampleSize) => 0;
}
