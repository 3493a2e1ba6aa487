namespace Slam.Core;

/// <summary>
/// Whether one model is a special case of another. Items and attributes are matched by name where they can be.
/// </summary>
internal static class Nesting
{
    /// <summary>
    /// Whether every distribution of the first model's form is also one of the second's. False when in doubt.
    /// </summary>
    public static bool Holds(SlamModel restricted, SlamModel general)
    {
        if (Aligned(restricted, general.Q) is not var (rows, models, patterns))
        {
            return false;
        }

        var test = general.Measurement;
        var items = Enumerable.Range(0, rows.Length);
        ValueList<int> Combinations(AttributePattern pattern) => [.. items.Select(j => test.GroupOf(j, pattern))];
        var classes = general.Patterns.Select(Combinations).ToHashSet();
        // A held item allows only its own values.
        return (
                test.HeldCount == 0
                || (
                    restricted.Q == test.Q
                    && items.All(j => !test.IsHeld(j) || test.HeldAt(j) == restricted.Measurement.HeldAt(j))
                )
            )
            && items.All(j =>
                ItemHolds(models[j], rows[j], test.Models[j], test.Q.Rows[j])
                && Strictness(restricted.Measurement.Monotonicity, models[j], rows[j])
                    >= Strictness(test.Monotonicity, test.Models[j], test.Q.Rows[j])
            )
            && patterns.All(pattern => classes.Contains(Combinations(pattern)));
    }

    /// <summary>Whether the two have the same q-vector and model for every item.</summary>
    public static bool SameItems(SlamModel one, SlamModel other) =>
        Aligned(one, other.Q) is var (rows, models, _)
        && rows.SequenceEqual(other.Q.Rows)
        && models.SequenceEqual(other.Measurement.Models)
        && (one.Measurement.HeldCount + other.Measurement.HeldCount == 0 || one.Measurement == other.Measurement);

    /// <summary>Whether a nested model makes two combinations equal that the general one keeps in order.</summary>
    public static bool TiesOrderedCombinations(SlamModel restricted, SlamModel general)
    {
        var ((rows, models, _), test) = (Aligned(restricted, general.Q)!.Value, general.Measurement);
        return Enumerable
            .Range(0, rows.Length)
            .Any(j =>
                Strictness(test.Monotonicity, test.Models[j], test.Q.Rows[j]) is > 0 and var strictness
                && (
                    rows[j] != test.Q.Rows[j]
                    || (
                        models[j].IsTwoParameter
                        && !test.Models[j].IsTwoParameter
                        && rows[j].Count > 1
                        && (strictness == 2 || models[j].Gate == Gate.Disjunctive)
                    )
                )
            );
    }

    /// <summary>A nested model's patterns, with the attributes in the order of the general model's Q.</summary>
    public static AttributePattern[] PatternsIn(SlamModel restricted, QMatrix q) =>
        Aligned(restricted, q)!.Value.Patterns;

    /// <summary>Responses to one Q's items, in the order of another's.</summary>
    public static Responses Reordered(Responses responses, QMatrix from, QMatrix to)
    {
        var (items, persons) = (Positions(to.ItemNames, from.ItemNames)!, Enumerable.Range(0, responses.PersonCount));
        return items.SequenceEqual(items.Order())
            ? responses
            : Responses
                .FromRows(persons.Select(i => Array.ConvertAll(items, j => responses.Answer(i, j))))
                .WithWeights(persons.Select(responses.Weight));
    }

    private static bool ItemHolds(ItemModel small, AttributePattern smallQ, ItemModel large, AttributePattern largeQ) =>
        largeQ.Covers(smallQ)
        && (
            large.IsTwoParameter
                ? smallQ == largeQ && (small == large || largeQ.Count <= 1)
                : large.IsSaturated || small == large || smallQ.Count <= 1
        );

    // Only a saturated item with several attributes can keep the capable combination on top and still be out of order.
    private static int Strictness(Monotonicity order, ItemModel model, AttributePattern q) =>
        order switch
        {
            Monotonicity.None => 0,
            Monotonicity.Capable when model is { IsSaturated: true, IsTwoParameter: false } && q.Count > 1 => 1,
            _ => 2,
        };

    // The model's q-vectors, item models and patterns in the order of another Q's items and attributes.
    private static (AttributePattern[] Rows, ItemModel[] Models, AttributePattern[] Patterns)? Aligned(
        SlamModel model,
        QMatrix q
    )
    {
        if (
            Positions(q.ItemNames, model.Q.ItemNames) is not { } items
            || Positions(q.AttributeNames, model.Q.AttributeNames) is not { } attributes
        )
        {
            return null;
        }

        AttributePattern Moved(AttributePattern pattern) =>
            AttributePattern.FromBits(attributes.Select(k => pattern.Has(k) ? 1 : 0));
        return (
            [.. items.Select(j => Moved(model.Q.Rows[j]))],
            [.. items.Select(j => model.Measurement.Models[j])],
            [.. model.Patterns.Select(Moved)]
        );
    }

    // Where each wanted name stands among the given ones; the same place if the names differ and the counts agree.
    private static int[]? Positions(ValueList<string> wanted, ValueList<string> given)
    {
        var places = given
            .Index()
            .DistinctBy(entry => entry.Item, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(entry => entry.Item, entry => entry.Index, StringComparer.OrdinalIgnoreCase);
        int[] byName = [.. wanted.Select(name => places.GetValueOrDefault(name, -1))];
        return wanted.Count != given.Count ? null
            : byName.Where(place => place >= 0).Distinct().Count() == given.Count ? byName
            : [.. Enumerable.Range(0, given.Count)];
    }
}
