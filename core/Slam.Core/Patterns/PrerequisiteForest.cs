namespace Slam.Core;

/// <summary>
/// Counts the patterns that respect one prerequisite of each attribute. Counting under all of them is intractable in
/// general; this is exact for a forest, and an upper bound otherwise.
/// </summary>
internal sealed class PrerequisiteForest
{
    // For each attribute, the logarithm of the ways to complete a pattern below it when it is present.
    private readonly double[] below;

    public PrerequisiteForest(Prerequisites order, IEnumerable<int> attributes)
    {
        var count = order.AttributeCount;
        var depth = attributes.ToDictionary(
            k => k,
            k => order.WithPrerequisites(AttributePattern.FromAttributes(count, [k])).Count
        );
        var parents = order
            .Edges.Where(edge => depth.ContainsKey(edge.Before))
            .ToLookup(edge => edge.After, edge => edge.Before);
        (below, TopDown) = (new double[count], [.. depth.Keys.OrderBy(k => depth[k])]);
        foreach (var k in Enumerable.Reverse(TopDown))
        {
            // Either k is absent with all below it, or it is present and its children are free.
            var ways = below[k] - Math.Log(ChancePresent(k));
            if (parents[k].Any())
            {
                below[parents[k].MaxBy(parent => depth[parent])] += ways;
            }
            else
            {
                LogCount += ways;
            }
        }
    }

    /// <summary>The attributes, prerequisites first.</summary>
    public int[] TopDown { get; }

    public double LogCount { get; }

    /// <summary>Among the counted patterns that have an attribute's prerequisite, the share that have it too.</summary>
    public double ChancePresent(int attribute) => 1 / (1 + Math.Exp(-below[attribute]));
}
