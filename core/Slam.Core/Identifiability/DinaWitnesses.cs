namespace Slam.Core;

/// <summary>
/// Two parameter sets with one distribution, for a test that fails the DINA conditions, with a hierarchy or without. The
/// first has equal shares and probabilities 0.2 and 0.8. The algebra is written for DINA; DINO complements patterns and answers.
/// </summary>
/// <param name="test">The test.</param>
/// <param name="conditions">Its hierarchy.</param>
/// <param name="patterns">All the allowed patterns, or some that are closed under changes of the attributes at fault.</param>
internal sealed class DinaWitnesses(
    TestStructure test,
    HierarchyConditions conditions,
    ValueList<AttributePattern> patterns
)
{
    private const double Guess = 0.2;
    private const double Top = 0.8;
    private const double Rise = Top - Guess;

    /// <summary>The witness for the attributes that the conditions blame.</summary>
    /// <param name="test">The test.</param>
    /// <param name="hierarchy">The hierarchy, which may be empty.</param>
    /// <param name="atFault">The attributes.</param>
    /// <param name="all">All allowed patterns; null to show only those involved.</param>
    public static ValueList<SlamModel> Of(
        TestStructure test,
        Prerequisites hierarchy,
        ValueList<int> atFault,
        ValueList<AttributePattern>? all
    )
    {
        var (conditions, k, count) = (
            new HierarchyConditions(test.Q, hierarchy, test.Gate!.Value),
            atFault[0],
            test.Q.AttributeCount
        );
        AttributePattern Seen(AttributePattern pattern) => conditions.IsDual ? pattern.Complement() : pattern;
        if (conditions.Own[k] < 0)
        {
            var least = conditions.Order.WithPrerequisites(AttributePattern.FromAttributes(count, [k]));
            ValueList<AttributePattern> pair = [Seen(least), Seen(least.Flip(k))];
            return Witnesses.OfEquivalent(test, all ?? [.. pair.Order()], pair);
        }

        var (isAlone, items) = (conditions.IsRoot(k) && conditions.IsLeaf(k), conditions.Measuring(k).Length);
        int[] varied = items < (isAlone ? 3 : 2) ? [k] : [k, atFault[1]];
        IEnumerable<AttributePattern> start =
        [
            Seen(conditions.Order.WithDependents(AttributePattern.FromAttributes(count, varied)).Complement()),
        ];
        all ??= [.. varied.Aggregate(start, (some, a) => some.SelectMany(p => new[] { p, p.Flip(a) })).Order()];
        var witnesses = new DinaWitnesses(test, conditions, all);
        return varied.Length == 2 ? witnesses.SameItems(k, varied[1])
            : isAlone ? witnesses.TooFewItems(k)
            : witnesses.OneItem(k);
    }

    // One item shows only its mean. Whoever lacks a first attribute, or has a last one, could as well be on the other side.
    private ValueList<SlamModel> OneItem(int attribute)
    {
        const double Growth = 1.2;
        var (item, isLeaf) = (conditions.Own[attribute], conditions.IsLeaf(attribute));
        return Pair([isLeaf ? (item, Guess, Guess + (Rise / Growth)) : (item, Top - (Rise / Growth), Top)], pattern =>
            !conditions.IsFree(attribute, pattern) ? 1
            : pattern.Has(attribute) == isLeaf ? Growth
            : 2 - Growth
        );
    }

    // Two items show two means and a covariance, which leaves the attribute's share free to move from 1/2.
    private ValueList<SlamModel> TooFewItems(int attribute)
    {
        const double Share = 0.6,
            SingleRise = Rise / 2 / (1 - Share),
            SingleGuess = 0.5 - (Share * SingleRise);
        var items = conditions
            .Measuring(attribute)
            .Select(j =>
                j == conditions.Own[attribute]
                    ? (j, SingleGuess, SingleGuess + SingleRise)
                    : (j, Guess, Guess + (Rise / 2 / Share))
            );
        return Pair(items, pattern => 2 * (pattern.Has(attribute) ? Share : 1 - Share));
    }

    // Only their two single items tell 00, 01 and 10 apart. Dividing those items' rises by x and y keeps their three
    // moments, and the shares still sum to 1 when (2 − x)(2 − y) = 1.
    private ValueList<SlamModel> SameItems(int first, int second)
    {
        const double X = 1.1,
            Y = 2 - (1 / (2 - X));
        return Pair(
            [(conditions.Own[first], Top - (Rise / X), Top), (conditions.Own[second], Top - (Rise / Y), Top)],
            pattern =>
                (pattern.Has(first), pattern.Has(second)) switch
                {
                    (true, true) => 1,
                    (true, false) => Y * (2 - X),
                    (false, true) => X * (2 - Y),
                    (false, false) => X * Y,
                }
        );
    }

    private ValueList<SlamModel> Pair(
        IEnumerable<(int Item, double Low, double High)> items,
        Func<AttributePattern, double> growth
    )
    {
        var (first, dual) = (Witnesses.Plain(test, patterns), conditions.IsDual);
        var flat = first.Items.Flat.ToArray();
        foreach (var (item, low, high) in items)
        {
            var start = test.Measurement.Offsets[item];
            (flat[start], flat[start + 1]) = dual ? (1 - high, 1 - low) : (low, high);
        }

        var shares = patterns.Select(pattern => growth(dual ? pattern.Complement() : pattern) / patterns.Count);
        return [first, new(new(test.Measurement, flat), patterns, [.. shares])];
    }
}
