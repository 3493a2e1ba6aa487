namespace Slam.Core;

/// <summary>One β of an item, on the link of its model.</summary>
/// <param name="Attributes">
/// None for the intercept, one for a main effect, several for an interaction. The single step of a DINA or DINO item
/// lists all its attributes.
/// </param>
/// <param name="Estimate">β, unless the patterns and the data leave it open.</param>
public sealed record ItemEffect(ValueList<int> Attributes, Reported<double> Estimate)
{
    internal const string EmptyCombination = "it depends on a group in which nobody answered the item";

    /// <summary>An item's effects: the intercept, the main effects, then the interactions by rising order.</summary>
    public static ValueList<ItemEffect> Of(Fit fit, int item)
    {
        var probabilities = fit.Model.Items.Probabilities(item);
        var (model, required) = (fit.Model.Measurement.Models[item], fit.Model.Q.RequiredBy(item));
        var effects = new List<ItemEffect>();
        foreach (var (term, parts, isDetermined) in Contrasts(model, required.Count, fit.Estimable[item]))
        {
            var value = 0.0;
            foreach (var (combination, sign) in parts)
            {
                value += sign * model.Link.Apply(probabilities[combination]);
            }

            effects.Add(
                new(
                    term == 0 ? []
                        : model.IsTwoParameter ? required
                        : [.. required.Where((_, b) => ((term >> b) & 1) == 1)],
                    !isDetermined ? Reported<double>.Not(EmptyCombination)
                        : double.IsFinite(value) ? Reported<double>.Of(value)
                        : Reported<double>.Not("a probability of 0 or 1 makes it infinite")
                )
            );
        }

        return [.. effects];
    }

    /// <summary>The effect's name in files: <c>intercept</c>, or its attributes' names joined by a colon.</summary>
    public string NameIn(QMatrix q) =>
        Attributes.Count == 0 ? "intercept" : string.Join(':', Attributes.Select(k => q.AttributeNames[k]));

    /// <summary>An item's effects as signed sums over its combinations, and whether the estimable combinations determine each.</summary>
    internal static IEnumerable<(int Term, (int Combination, int Sign)[] Parts, bool IsDetermined)> Contrasts(
        ItemModel model,
        int required,
        ValueList<bool> estimable
    )
    {
        // If nothing is required, everybody is in one combination, which under DINA is the capable one.
        if (required == 0)
        {
            var combination = model.GroupOf([], []);
            return [(0, [(combination, 1)], estimable[combination])];
        }

        // The usual item, of which a log has tens of thousands, needs no general formula.
        if (model.IsTwoParameter)
        {
            return [(0, [(0, 1)], estimable[0]), (1, [(1, 1), (0, -1)], estimable[0] && estimable[1])];
        }

        var determined = Determined(model, estimable);
        return model.Terms(estimable.Count).Select(term => (term, Contrast(term).ToArray(), determined(term)));
    }

    /// <summary>Möbius inversion: an effect is the alternating sum, on the link, over the combinations within it.</summary>
    private static IEnumerable<(int Combination, int Sign)> Contrast(int term)
    {
        for (var combination = term; combination >= 0; combination = combination == 0 ? -1 : (combination - 1) & term)
        {
            yield return (combination, int.PopCount(term ^ combination) % 2 == 0 ? 1 : -1);
        }
    }

    /// <summary>Tells whether the probabilities of the estimable combinations determine an effect.</summary>
    private static Func<int, bool> Determined(ItemModel model, ValueList<bool> estimable)
    {
        if (model.IsSaturated)
        {
            return term => Contrast(term).All(part => estimable[part.Combination]);
        }

        var design = MainEffectModel.Design([.. estimable.Select(known => known ? 1.0 : 0)]);
        var terms = model.Terms(estimable.Count);
        return term => design.Spans([.. terms.Select(other => other == term ? 1.0 : 0)]);
    }
}
