namespace Slam.Core;

/// <summary>The supported prerequisites of a fit, with all that follow from them.</summary>
internal sealed class SupportedOrders
{
    // For each attribute, all that come after it.
    private readonly AttributePattern[] later;

    private SupportedOrders(Fit fit, IEnumerable<Prerequisite> edges)
    {
        var count = fit.Model.Q.AttributeCount;
        var next = edges.ToLookup(edge => edge.Before, edge => edge.After);

        // A given order may contradict a supported one, so this walk must bear a cycle.
        later =
        [
            .. Enumerable
                .Range(0, count)
                .Select(start =>
                {
                    var seen = new HashSet<int>();
                    for (var open = new Stack<int>([start]); open.TryPop(out var k); )
                    {
                        foreach (var after in next[k].Where(seen.Add))
                        {
                            open.Push(after);
                        }
                    }

                    return AttributePattern.FromAttributes(count, seen.Where(k => k != start));
                }),
        ];
    }

    public IEnumerable<Prerequisite> Pairs =>
        later.SelectMany((all, before) => all.Attributes.Select(after => new Prerequisite(before, after)));

    public static SupportedOrders Of(Fit fit) => new(fit, Direct(fit));

    /// <summary>Also those that the settings assume.</summary>
    public static SupportedOrders WithAssumed(Fit fit) => new(fit, Direct(fit).Concat(fit.Settings.Prerequisites));

    public bool Precedes(int before, int after) => later[before].Has(after);

    /// <summary>The attributes that a pattern lacks, while it has all that come before them.</summary>
    public ValueList<int> ReadyToLearn(AttributePattern pattern)
    {
        ulong[] closed = [.. pattern.Words];
        foreach (var lacking in pattern.Complement().Attributes)
        {
            System.Numerics.Tensors.TensorPrimitives.BitwiseOr<ulong>(closed, later[lacking].Words, closed);
        }

        return new AttributePattern(pattern.Length, closed).Complement().Attributes;
    }

    private static IEnumerable<Prerequisite> Direct(Fit fit) =>
        fit.Orders(PrerequisiteStatus.Supported).Select(order => new Prerequisite(order.Before, order.After));
}
