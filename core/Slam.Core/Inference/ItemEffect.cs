namespace Slam.Core;

/// <summary>One β of an item, on the link of its model.</summary>
/// <param name="Attributes">
/// None for the intercept, one for a main effect, several for an interaction. The single step of a DINA or DINO item
/// lists all its attributes.
/// </param>
/// <param name="Estimate">β, unless the patterns and the data leave it open.</param>
public sealed record ItemEffect(ValueList<int> Attributes, Reported<double> Estimate)
{
    internal const string EmptyGroup = "it depends on a group in which nobody answered the item";

    /// <summary>An item's effects: the intercept, the main effects, then the interactions by rising order.</summary>
    public static ValueList<ItemEffect> Of(Fit fit, int item)
    {
        var probabilities = fit.Model.Items.Probabilities(item);
        var (model, required) = (fit.Model.Measurement.Models[item], fit.Model.Q.RequiredBy(item));
        var effects = new List<ItemEffect>();
        foreach (var (term, parts, isDetermined) in Contrasts(model, required.Count, fit.Estimable[item]))
        {
            var value = 0.0;
            foreach (var (group, sign) in parts)
            {
                value += sign * model.Link.Apply(probabilities[group]);
            }

            effects.Add(
                new(
                    term == 0 ? []
                        : model.IsTwoParameter ? required
                        : [.. required.Where((_, b) => ((term >> b) & 1) == 1)],
                    !isDetermined ? Reported<double>.Not(EmptyGroup)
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

    /// <summary>An item's effects as signed sums over its groups, and whether the estimable groups determine each.</summary>
    internal static IEnumerable<(int Term, (int Group, int Sign)[] Parts, bool IsDetermined)> Contrasts(
        ItemModel model,
        int required,
        ValueList<bool> estimable
    )
    {
        // If nothing is required, everybody is in one group, which under DINA is the capable one.
        if (required == 0)
        {
            var group = model.GroupOf([], []);
            return [(0, [(group, 1)], estimable[group])];
        }

        // The usual item, of which a log has tens of thousands, needs no general formula.
        if (model.IsTwoParameter)
        {
            return [(0, [(0, 1)], estimable[0]), (1, [(1, 1), (0, -1)], estimable[0] && estimable[1])];
        }

        var determined = Determined(model, estimable);
        return model.Terms(estimable.Count).Select(term => (term, Contrast(term).ToArray(), determined(term)));
    }

    /// <summary>Möbius inversion: an effect is the alternating sum, on the link, over the groups within it.</summary>
    private static IEnumerable<(int Group, int Sign)> Contrast(int term)
    {
        for (var group = term; group >= 0; group = group == 0 ? -1 : (group - 1) & term)
        {
            yield return (group, int.PopCount(term ^ group) % 2 == 0 ? 1 : -1);
        }
    }

    /// <summary>Tells whether the probabilities of the estimable groups determine an effect.</summary>
    private static Func<int, bool> Determined(ItemModel model, ValueList<bool> estimable)
    {
        if (model.IsSaturated)
        {
            return term => Contrast(term).All(part => estimable[part.Group]);
        }

        var design = MainEffectModel.Design([.. estimable.Select(known => known ? 1.0 : 0)]);
        var terms = model.Terms(estimable.Count);
        return term => design.Spans([.. terms.Select(other => other == term ? 1.0 : 0)]);
    }
}
