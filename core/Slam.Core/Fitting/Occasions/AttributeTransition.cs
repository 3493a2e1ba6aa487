namespace Slam.Core;

/// <summary>How the mastery of one attribute changed from an occasion to the next.</summary>
/// <param name="Attribute">Its index.</param>
/// <param name="From">The earlier occasion, as an index into <see cref="Fit.Occasions"/>.</param>
/// <param name="Before">The share of the persons who master it then.</param>
/// <param name="After">The share at the next occasion.</param>
/// <param name="ChangeError">The standard error of the difference of the two.</param>
/// <param name="Gain">The probability of mastering it at the next occasion, for one who did not before.</param>
/// <param name="GainError">Its standard error.</param>
/// <param name="Loss">The probability of not mastering it at the next occasion, for one who did before.</param>
/// <param name="LossError">Its standard error.</param>
public sealed record AttributeTransition(
    int Attribute,
    int From,
    Reported<double> Before,
    Reported<double> After,
    Reported<double> ChangeError,
    Reported<double> Gain,
    Reported<double> GainError,
    Reported<double> Loss,
    Reported<double> LossError
)
{
    /// <summary>The later occasion.</summary>
    public int To => From + 1;

    /// <summary>Whether the figures survived the challenges and the test of drift. The errors hold only if they did.</summary>
    public MasteryStatus Status { get; init; }

    /// <summary>Why they are not settled; empty if they are.</summary>
    public string Reason { get; init; } = "";
}

/// <summary>The score test of whether an item has the same parameters at all occasions.</summary>
/// <param name="Statistic">Chi-square if it has.</param>
/// <param name="DegreesOfFreedom">Up to two for each further occasion: for the capable persons, and for the others.</param>
/// <param name="P">The probability of a larger statistic if it has.</param>
/// <param name="AdjustedP">The same with Bonferroni's adjustment for the number of items tested.</param>
/// <param name="Shift">By how much its success rate rose beyond what mastery explains, between the occasions that differ most.</param>
public sealed record ItemDrift(double Statistic, int DegreesOfFreedom, double P, double AdjustedP, double Shift)
{
    /// <summary>The probability that any item is flagged while none drifts.</summary>
    internal const double Level = 0.01;

    /// <summary>Whether the item drifts beyond chance.</summary>
    public bool IsFlagged => AdjustedP < Level;
}
