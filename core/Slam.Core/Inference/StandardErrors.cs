namespace Slam.Core;

/// <summary>
/// Standard errors from the outer product of the persons' gradients over all parameters. They are conditional on the
/// model's set of patterns: the uncertainty of selecting that set is not in them.
/// </summary>
/// <param name="Probabilities">For each item, one for each value of <see cref="ItemParameters.Probabilities"/>.</param>
/// <param name="Effects">For each item, one for each effect of <see cref="ItemEffect.Of"/>.</param>
/// <param name="Proportions">One for each pattern's proportion.</param>
public sealed record StandardErrors(
    ValueList<ValueList<Reported<double>>> Probabilities,
    ValueList<ValueList<Reported<double>>> Effects,
    ValueList<Reported<double>> Proportions
)
{
    /// <summary>The standard errors of a model that was fitted to these responses.</summary>
    public static StandardErrors Of(SlamModel model, Responses responses, BlockMap? map = null) =>
        From(new(model, responses, map));

    internal static StandardErrors From(ExpectedCounts counts)
    {
        var information = new Information(counts);
        var probabilities = counts.Map.Map(counts.Model.Q.ItemCount, information.OfProbabilities);
        return new(
            ValueList.Own(probabilities),
            ValueList.Own(counts.Map.Map(probabilities.Length, j => information.OfEffects(j, probabilities[j]))),
            ValueList.Own(counts.Map.Map(counts.Model.Patterns.Count, information.OfProportion))
        );
    }
}
