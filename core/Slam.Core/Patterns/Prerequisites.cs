namespace Slam.Core;

/// <summary>Nobody masters one attribute without another: <c>Before&gt;After</c>.</summary>
/// <param name="Before">The index of the attribute that comes first.</param>
/// <param name="After">The index of the attribute that needs it.</param>
public sealed record Prerequisite(int Before, int After);

/// <summary>An assumed order among the attributes, which rules patterns out. Immutable; equal by content.</summary>
public sealed record Prerequisites
{
    // For each attribute: itself with all it needs, and itself with all that need it.
    private readonly ValueList<AttributePattern> needed;
    private readonly ValueList<AttributePattern> dependent;

    private Prerequisites(int count, ValueList<Prerequisite> edges)
    {
        Edges = edges;
        needed = Reach(count, edges.ToLookup(edge => edge.After, edge => edge.Before));
        dependent = Reach(count, edges.ToLookup(edge => edge.Before, edge => edge.After));
    }

    /// <summary>The prerequisites as given.</summary>
    public ValueList<Prerequisite> Edges { get; }

    /// <summary>The number of attributes, K.</summary>
    public int AttributeCount => needed.Count;

    /// <summary>The order with these edges, which must form no cycle.</summary>
    public static Prerequisites From(int attributeCount, IEnumerable<Prerequisite> edges)
    {
        Require.InRange(attributeCount, 1, Limits.Attributes);
        var all = ValueList.From(edges);
        foreach (var edge in all)
        {
            Require.Index(edge.Before, attributeCount);
            Require.Index(edge.After, attributeCount);
        }

        var order = new Prerequisites(attributeCount, all);
        var cyclic = all.FirstOrDefault(edge => order.needed[edge.Before].Has(edge.After));
        Require.That(
            cyclic is null,
            nameof(edges),
            $"The prerequisites form a cycle through attribute {cyclic?.After}."
        );
        return order;
    }

    /// <summary>Whether the pattern has the prerequisites of each of its attributes.</summary>
    public bool Allows(AttributePattern pattern) =>
        Edges.All(edge => pattern.Has(edge.Before) || !pattern.Has(edge.After));

    /// <summary>The pattern with all its prerequisites added: the least allowed pattern above it.</summary>
    public AttributePattern WithPrerequisites(AttributePattern pattern) => Close(pattern, needed);

    /// <summary>Every allowed pattern, in order.</summary>
    /// <exception cref="LimitExceededException">There are more than a million.</exception>
    public ValueList<AttributePattern> AllowedPatterns() =>
        Patterns(1_000_000)
        ?? throw new LimitExceededException("The prerequisites allow more than a million patterns, too many to list.");

    /// <summary>The same; null if there are more than the limit.</summary>
    internal ValueList<AttributePattern>? Patterns(int limit) =>
        EquivalenceClasses.Unions(AttributeCount, needed, limit) is { } all ? [.. all.Order()] : null;

    /// <summary>The pattern with every attribute that needs one of its own.</summary>
    internal AttributePattern WithDependents(AttributePattern pattern) => Close(pattern, dependent);

    private static ValueList<AttributePattern> Reach(int count, ILookup<int, int> next) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(start =>
                {
                    var seen = new HashSet<int> { start };
                    for (var open = new Stack<int>(seen); open.TryPop(out var k); )
                    {
                        foreach (var other in next[k].Where(seen.Add))
                        {
                            open.Push(other);
                        }
                    }

                    return AttributePattern.FromAttributes(count, seen);
                }),
        ];

    private AttributePattern Close(AttributePattern pattern, ValueList<AttributePattern> reach) =>
        Edges.Count == 0 ? pattern : pattern.Attributes.Aggregate(pattern, (all, k) => all.Union(reach[k]));
}
