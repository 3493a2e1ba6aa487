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
    /// <summary>The standard errors of a model that was fitted to these responses. A diagnosis also withholds those that would mislead.</summary>
    public static StandardErrors Of(SlamModel model, Responses responses, BlockMap? map = null) =>
        new ParameterErrors(
            new([FittedModel.Of(model).Sum(responses, map ?? BlockMap.Sequential)], [], []),
            responses
        ).Of(0, [1], model.Patterns.Count);

    /// <summary>These errors, but for those that have a reason to be withheld.</summary>
    /// <param name="ofItem">The reason for each item; empty if there is none.</param>
    /// <param name="ofShares">The same for all shares.</param>
    /// <param name="keepsReasons">Whether an error that is absent already keeps its own reason.</param>
    internal StandardErrors Unless(Func<int, string> ofItem, string ofShares, bool keepsReasons = false)
    {
        ValueList<Reported<double>> Left(ValueList<Reported<double>> errors, string reason) =>
            reason.Length == 0
                ? errors
                :
                [
                    .. errors.Select(error =>
                        keepsReasons && !error.IsAvailable ? error : Reported<double>.Not(reason)
                    ),
                ];
        return new(
            [.. Probabilities.Select((own, j) => Left(own, ofItem(j)))],
            [.. Effects.Select((own, j) => Left(own, ofItem(j)))],
            Left(Proportions, ofShares)
        );
    }
}
