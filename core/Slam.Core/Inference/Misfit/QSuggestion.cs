namespace Slam.Core;

/// <summary>
/// Q-matrix validation of one item by PVAF: the share of the variance of its success rate over the patterns that the
/// combinations of a q-vector account for, under the item's own model.
/// </summary>
/// <param name="Current">The item's q-vector.</param>
/// <param name="Suggested">The q-vector that the data favour; the current one unless another is clearly better.</param>
/// <param name="CurrentPvaf">The PVAF of the current q-vector.</param>
/// <param name="SuggestedPvaf">The PVAF of the suggested one.</param>
public sealed record QSuggestion(
    AttributePattern Current,
    AttributePattern Suggested,
    Reported<double> CurrentPvaf,
    Reported<double> SuggestedPvaf
)
{
    /// <summary>Whether the suggestion differs from the item's q-vector.</summary>
    public bool IsChange => Current != Suggested;

    /// <summary>A suggestion for each item of a model that was fitted to these responses.</summary>
    public static ValueList<QSuggestion> Of(SlamModel model, Responses responses, BlockMap? map = null) =>
        QValidation.Run(model.Items, [FittedModel.Of(model).Sum(responses, map ?? BlockMap.Sequential)]);
}
