namespace Slam.Core;

/// <summary>
/// A Q for a few known classes. The classes that are capable of a conjunctive item are those that hold all its attributes, so
/// the attributes are the items' sets of classes that are no intersection of others.
/// </summary>
internal static class GammaFactors
{
    /// <param name="classes">A model with an attribute for each item, so that its patterns are the columns of Γ.</param>
    /// <param name="fewest">The fewest attributes wanted. Beyond those that are needed, they make Q sparser.</param>
    /// <param name="most">The most.</param>
    /// <param name="gate">The items' gate.</param>
    public static AttributePattern[] Rows(SlamModel classes, int fewest, int most, Gate gate)
    {
        var count = classes.Patterns.Count;
        AttributePattern Capable(int item)
        {
            // An item on which all classes do alike could be read either way.
            var rates = classes.Patterns.Select(pattern => classes.Items.Probability(item, pattern)).ToArray();
            var cut =
                rates.Max() - rates.Min() < 0.15 ? (rates.Average() < 0.5 ? 1 : 0) : (rates.Max() + rates.Min()) / 2;
            return AttributePattern.FromAttributes(
                count,
                Enumerable.Range(0, count).Where(l => rates[l] > cut == (gate == Gate.Conjunctive))
            );
        }

        AttributePattern[] sets = [.. Enumerable.Range(0, classes.Q.ItemCount).Select(Capable)];
        AttributePattern Meet(IEnumerable<AttributePattern> some) =>
            some.Aggregate(AttributePattern.All(count), (all, one) => all.Intersect(one));
        double Miss(AttributePattern one, AttributePattern other) =>
            one.Except(other).Union(other.Except(one)).Attributes.Sum(l => classes.Proportions[l]);
        List<AttributePattern> Explain(AttributePattern set, List<AttributePattern> attributes)
        {
            List<AttributePattern> row =
            [
                .. attributes.Where(attribute => attribute.Covers(set)).OrderByDescending(attribute => attribute.Count),
            ];
            foreach (
                var attribute in row.ToArray()
                    .Where(attribute => row.Count > 1 && Meet(row.Except([attribute])) == Meet(row))
            )
            {
                row.Remove(attribute);
            }

            var nearest = attributes.MinBy(attribute => Miss(attribute, set))!;
            return row.Count > 0 && Miss(Meet(row), set) < Miss(nearest, set) ? row : [nearest];
        }

        List<AttributePattern> distinct = [.. sets.Distinct()];
        List<AttributePattern> kept =
        [
            .. distinct.Where(set =>
                set.Count == count || Meet(distinct.Where(other => other != set && other.Covers(set))) != set
            ),
        ];
        while (kept.Count > most)
        {
            kept.Remove(
                kept.MinBy(dropped =>
                    sets.Count(set => set == dropped)
                    * Miss(Meet(Explain(dropped, [.. kept.Except([dropped])])), dropped)
                )!
            );
        }

        kept.AddRange([
            .. distinct
                .Except(kept)
                .OrderByDescending(extra => sets.Count(set => set == extra) * (Explain(extra, kept).Count - 1))
                .Take(fewest - kept.Count),
        ]);
        return
        [
            .. sets.Select(set =>
                AttributePattern.FromAttributes(
                    kept.Count,
                    Explain(set, kept).Select(attribute => kept.IndexOf(attribute))
                )
            ),
        ];
    }
}
