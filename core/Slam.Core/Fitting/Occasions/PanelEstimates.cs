namespace Slam.Core;

/// <summary>The shares of all persons who hold an attribute at an occasion, and who gain and lose it by the next.</summary>
internal readonly record struct Turnover(double Before, double Gained, double Lost)
{
    public double After => Math.Clamp(Before + Gained - Lost, 0, 1);

    public double Gain => Math.Clamp(Gained / Math.Max(1 - Before, 1e-12), 0, 1);

    public double Loss => Math.Clamp(Lost / Math.Max(Before, 1e-12), 0, 1);

    public Turnover Plus(Turnover other, double weight) =>
        new(Before + (weight * other.Before), Gained + (weight * other.Gained), Lost + (weight * other.Lost));
}

/// <summary>A turnover with the standard errors of what follows from it.</summary>
internal sealed record TurnoverEstimate(
    Turnover Value,
    Reported<double> AfterError,
    Reported<double> ChangeError,
    Reported<double> GainError,
    Reported<double> LossError
);

/// <summary>What either estimator makes of a <see cref="Panel"/>.</summary>
/// <param name="Theta">The probabilities of the items' copies.</param>
/// <param name="Counts">Their expected answers.</param>
/// <param name="Laws">One for each of <see cref="Panel.Parts"/>.</param>
/// <param name="Turnovers">By part, step and attribute.</param>
/// <param name="Stage">What was done, as a sentence.</param>
internal sealed record PanelEstimates(
    double[] Theta,
    ItemCounts Counts,
    TransitionLaw[] Laws,
    TurnoverEstimate[][][] Turnovers,
    string Stage
)
{
    public bool Converged { get; init; } = true;

    /// <summary>Gives draws of the copies' probabilities and of each group's law from their posterior.</summary>
    public required Func<(double[] Theta, TransitionLaw[] Laws)[]> Draws { get; init; }

    /// <summary>Whether the estimates maximise the likelihood, with no prior to steady them.</summary>
    public bool AreUnsteadied { get; init; }
}
