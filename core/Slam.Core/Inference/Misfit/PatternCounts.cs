namespace Slam.Core;

/// <summary>The counts of one or more groups of persons, added up by pattern.</summary>
internal sealed class PatternCounts
{
    private readonly ExpectedCounts[] groups;

    // For each group, where each of the patterns stands among its own.
    private readonly int[][] places;

    public PatternCounts(ItemParameters shared, ExpectedCounts[] groups)
    {
        (Items, this.groups, Patterns) = (shared, groups, [.. groups.SelectMany(own => own.Patterns).Distinct()]);
        places =
        [
            .. groups.Select(own =>
                Patterns.Select(pattern => own.Table.Places.GetValueOrDefault(pattern, -1)).ToArray()
            ),
        ];
    }

    public ItemParameters Items { get; }

    public ValueList<AttributePattern> Patterns { get; }

    public BlockMap Map => groups[0].Map;

    public double Successes(int pattern, int item) => Total(pattern, item, static (own, l, j) => own.Successes(l, j));

    public double Trials(int pattern, int item) => Total(pattern, item, static (own, l, j) => own.Trials(l, j));

    private double Total(int pattern, int item, Func<ExpectedCounts, int, int, double> count)
    {
        var total = 0.0;
        for (var g = 0; g < groups.Length; g++)
        {
            total += places[g][pattern] < 0 ? 0 : count(groups[g], places[g][pattern], item);
        }

        return total;
    }
}
