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
        From(new(model, responses, map));

    internal static StandardErrors From(ExpectedCounts counts, Information? known = null)
    {
        var (information, model) = (known ?? Information.Of(counts), counts.Model);
        return From(
            information,
            model.Q.ItemCount,
            counts.Map.Map(model.Patterns.Count, information.OfProportion),
            counts.Map
        );
    }

    /// <summary>A network's, conditional on its graph. Its listed patterns' shares have none.</summary>
    internal static StandardErrors From(NetworkCounts counts, int listed, Information? known = null)
    {
        var (information, test) = (known ?? Information.Of(counts), counts.Model.Measurement);
        return From(information, test.Q.ItemCount, [], counts.Map).OfNetwork(test, listed);
    }

    /// <summary>These errors of the items, as far as they hold under a network.</summary>
    internal StandardErrors OfNetwork(MeasurementModel test, int listed)
    {
        var none = Reported<double>.Not("the share of a pattern is no parameter of a network");

        // The sampler's noise would hide that the information is singular.
        var open = Reported<double>.Not(
            "fewer than three items measure one of the item's attributes, so the answers may not fix its parameters"
        );
        ValueList<ValueList<Reported<double>>> Sound(ValueList<ValueList<Reported<double>>> items) =>
            [
                .. items.Select(
                    (own, j) =>
                        test.Q.RequiredBy(j).All(k => test.Q.ItemsOfAttribute[k].Length >= 3)
                            ? own
                            : [.. own.Select(_ => open)]
                ),
            ];
        return new(Sound(Probabilities), Sound(Effects), [.. Enumerable.Repeat(none, listed)]);
    }

    internal static StandardErrors From(
        Information information,
        int items,
        Reported<double>[] proportions,
        BlockMap map
    )
    {
        var probabilities = map.Map(items, information.OfProbabilities);
        return new(
            ValueList.Own(probabilities),
            ValueList.Own(map.Map(items, j => information.OfEffects(j, probabilities[j]))),
            ValueList.Own(proportions)
        );
    }
}
