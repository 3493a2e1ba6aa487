namespace Slam.Core;

/// <summary>The orders among the attributes, as pairs of the transitive closure.</summary>
/// <param name="True">Those of the population.</param>
/// <param name="Supported">Those that the fit supports.</param>
/// <param name="Found">Those that are both.</param>
internal sealed record OrderRecovery(int True, int Supported, int Found)
{
    public static OrderRecovery Of(IEnumerable<Prerequisite> truth, Fit fit)
    {
        var later = PrerequisiteSupport.Closure(fit.Model.Q.AttributeCount, truth);
        Prerequisite[] supported = [.. SupportedOrders.Of(fit).Pairs];
        return new(
            later.Sum(all => all.Count),
            supported.Length,
            supported.Count(order => later[order.Before].Has(order.After))
        );
    }
}

/// <summary>What the challenges made of a fit.</summary>
/// <param name="OneAbility">Whether one ability predicts as well.</param>
/// <param name="Misfit">Whether the model is said to misfit.</param>
/// <param name="Settled">The part of the mastery shares that are settled.</param>
internal sealed record VerdictRecovery(bool OneAbility, bool Misfit, double Settled)
{
    public static VerdictRecovery Of(Fit fit) =>
        new(
            fit.IsOneAbility(),
            fit.Misfits(),
            fit.MasteryFindings().Average(mastery => mastery.Status == MasteryStatus.Settled ? 1.0 : 0)
        );
}

/// <summary>How well a fit classifies the persons that it was fitted to, and whether it knows that.</summary>
/// <param name="IsNetwork">Whether the fit is a network.</param>
/// <param name="Accuracy">The share of the attributes that the most probable patterns have right.</param>
/// <param name="TrueModelAccuracy">The same under the true model, where that can classify.</param>
/// <param name="PromisedAccuracy">What a diagnosis states it to be, unless it is withheld.</param>
/// <param name="Orders">The prerequisites; null for a list in the results of earlier releases.</param>
internal sealed record PopulationRecovery(
    bool IsNetwork,
    double Accuracy,
    double? TrueModelAccuracy,
    double? PromisedAccuracy,
    OrderRecovery? Orders
)
{
    /// <summary>Null in the results of earlier releases.</summary>
    public VerdictRecovery? Verdicts { get; init; }

    public static PopulationRecovery Of(Fit fit, StudyTruth truth, BlockMap map)
    {
        var stated = new Checks(fit, truth.Responses, map).Accuracy;
        var judged = fit.Prerequisites.IsAvailable
            ? fit
            : PopulationSelection.WithPrerequisites(fit, truth.Responses, map);
        return new(
            fit.Network.IsAvailable,
            truth.AccuracyOf(Classifier.FromFit(fit)),
            truth.BestAccuracy,
            stated.Stated(stated.Attributes.Average()).OrNull(),
            OrderRecovery.Of(truth.Edges, judged)
        )
        {
            Verdicts = VerdictRecovery.Of(judged),
        };
    }
}
