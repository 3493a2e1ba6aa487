using System.Numerics;

namespace Slam.Core;

/// <summary>The equivalence classes of all 2^K patterns under a test's own item models.</summary>
internal static class PatternClasses
{
    /// <summary>One pattern of each class; null if there are more than the limit, or the gates are mixed.</summary>
    public static ValueList<AttributePattern>? Representatives(TestStructure test, int limit)
    {
        var merging = Enumerable.Range(0, test.Q.ItemCount).Where(test.Merges);
        return test.Gate is { } gate && Unions(test, merging, test.Visible, limit) is { } unions
            ? [.. unions.Select(union => gate == Gate.Conjunctive ? union : union.Complement()).Order()]
            : null;
    }

    /// <summary>
    /// Refutes Corollary 3 without listing the classes, by the corner pattern and a class next to it; or null.
    /// </summary>
    public static ConditionResult? TooCloseToCorner(TestStructure test)
    {
        var q = test.Q;
        var steps = Units(test.Visible).Concat(q.Rows.Where((_, j) => test.Merges(j)));
        foreach (var step in test.Gate is null ? [] : steps.Distinct())
        {
            var items = step.Attributes.SelectMany(q.ItemsRequiring).Where(j => step.Covers(q.Rows[j]));
            if (items.Distinct().Take(3).Count() is < 3 and var count)
            {
                var (corner, next) =
                    test.Gate == Gate.Conjunctive
                        ? (AttributePattern.None(step.Length), step)
                        : (AttributePattern.All(step.Length), step.Complement());
                return ConditionResult.RefutedBy(
                    corner,
                    next,
                    $"{Phrases.Pair(q, corner, next)} are told apart by {Phrases.Items(count)}; they need 3."
                );
            }
        }

        return null;
    }

    /// <summary>The number of classes; 0 if the budget does not cover counting them.</summary>
    public static BigInteger Count(TestStructure test, int steps)
    {
        // Only items with a hidden attribute merge patterns, and the counts of unconnected blocks of them multiply.
        List<(AttributePattern Attributes, List<int> Items)> blocks = [];
        foreach (var j in Enumerable.Range(0, test.Q.ItemCount).Where(j => !test.Visible.Covers(test.Q.Rows[j])))
        {
            var joined = blocks.FindAll(block => block.Attributes.Overlaps(test.Q.Rows[j]));
            blocks.RemoveAll(joined.Contains);
            blocks.Add(
                (
                    joined.Aggregate(test.Q.Rows[j], (all, block) => all.Union(block.Attributes)),
                    [j, .. joined.SelectMany(block => block.Items)]
                )
            );
        }

        var alone = blocks.Aggregate(test.Visible, (rest, block) => rest.Except(block.Attributes));
        var limit = Math.Min(steps / 8 / test.Q.ItemCount, Limits.Candidates(test.Q.ItemCount));
        return blocks.Aggregate(BigInteger.One << alone.Count, (count, block) =>
            count * CountBlock(test, block.Attributes, block.Items, limit)
        );
    }

    private static int CountBlock(TestStructure test, AttributePattern attributes, List<int> items, int limit)
    {
        if (items.DistinctBy(j => test.Measurement.Models[j].Gate).Count() == 1)
        {
            return Unions(test, items, test.Visible.Intersect(attributes), limit)?.Count ?? 0;
        }

        var patterns = EquivalenceClasses.Unions(attributes.Length, Units(attributes), limit);
        return patterns?.DistinctBy(pattern => test.ClassOf(pattern.Words)).Count() ?? 0;
    }

    private static List<AttributePattern>? Unions(
        TestStructure test,
        IEnumerable<int> items,
        AttributePattern visible,
        int limit
    ) => EquivalenceClasses.Unions(visible.Length, Units(visible).Concat(items.Select(j => test.Q.Rows[j])), limit);

    private static IEnumerable<AttributePattern> Units(AttributePattern attributes) =>
        attributes.Attributes.Select(k => AttributePattern.FromAttributes(attributes.Length, [k]));
}
