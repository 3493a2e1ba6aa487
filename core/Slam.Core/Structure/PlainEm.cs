namespace Slam.Core;

/// <summary>Maximum likelihood: Δ is the expected number of persons.</summary>
internal sealed record PlainEm(bool Thresholded) : ShareRule
{
    public override bool Selects => Thresholded;

    public override bool LetsPatternsFade => true;

    public override string ToString() => Thresholded ? "thresholded EM" : "EM";

    public override double Potential(double expectedPersons) => expectedPersons;

    public override double Penalty(double[] potentials, double sampleSize) => 0;

    public override bool MayExtrapolate(double[] earlier, double[] later) => true;
}
