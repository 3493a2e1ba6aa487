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

/// <summary>How well a fit classifies the persons that it was fitted to, and whether it knows that.</summary>
/// <param name="IsNetwork">Whether the fit is a network.</param>
/// <param name="Accuracy">The share of the attributes that the most probable patterns have right.</param>
/// <param name="TrueModelAccuracy">The same under the true model, where that can classify.</param>
/// <param name="PromisedAccuracy">What a diagnosis states it to be, unless it is withheld.</param>
/// <param name="Orders">The prerequisites, where the design has a graph or has none.</param>
internal sealed record PopulationRecovery(
    bool IsNetwork,
    double Accuracy,
    double? TrueModelAccuracy,
    double? PromisedAccuracy,
    OrderRecovery? Orders
)
{
    public static PopulationRecovery Of(Fit fit, StudyTruth truth, BlockMap map)
    {
        var stated = new Checks(fit, truth.Responses, map).Accuracy;
        return new(
            fit.Network.IsAvailable,
            truth.AccuracyOf(Classifier.FromFit(fit)),
            truth.BestAccuracy,
            stated.Stated(stated.Attributes.Average()).OrNull(),
            truth.Edges is { } edges
                ? OrderRecovery.Of(
                    edges,
                    fit.Prerequisites.IsAvailable
                        ? fit
                        : PopulationSelection.WithPrerequisites(fit, truth.Responses, map)
                )
                : null
        );
    }
}
