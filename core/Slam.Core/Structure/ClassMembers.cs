namespace Slam.Core;

/// <summary>The allowed patterns that answer every item as one fitted pattern does.</summary>
/// <param name="Count">How many they are, that pattern included.</param>
/// <param name="Open">The attributes in which they differ, each with the share of them that have it.</param>
internal sealed record ClassMembers(double Count, (int Attribute, double Share)[] Open)
{
    public static ClassMembers Single { get; } = new(1, []);
}

/// <summary>
/// The members of the classes that a fit's patterns stand for. No answer tells them apart, so wherever mastery is
/// stated a class's share is spread evenly over them. Found when first needed; equal when the restrictions are.
/// </summary>
internal sealed class ClassSpread : IEquatable<ClassSpread>
{
    private readonly (ValueList<AttributePattern> Allowed, ValueList<Prerequisite> Edges) limits;
    private readonly Lazy<ClassMembers[]> members;

    private ClassSpread(
        SlamModel model,
        AttributePattern hidden,
        ValueList<AttributePattern> allowed,
        ValueList<Prerequisite> edges
    )
    {
        limits = (allowed, edges);
        members = new(() => allowed.Count > 0 ? FromList(model) : FromClauses(model, hidden));
    }

    public ClassMembers this[int pattern] => members.Value[pattern];

    /// <summary>Null if every attribute has an item that shows it alone, so that each class is one pattern.</summary>
    public static ClassSpread? Of(SlamModel model, ValueList<AttributePattern> allowed, ValueList<Prerequisite> edges)
    {
        var hidden = model.Measurement.HiddenAttributes();
        return hidden.Count == 0 ? null : new(model, hidden, allowed, edges);
    }

    public bool Equals(ClassSpread? other) => limits == other?.limits;

    public override bool Equals(object? obj) => Equals(obj as ClassSpread);

    public override int GetHashCode() => limits.GetHashCode();

    private ClassMembers[] FromList(SlamModel model)
    {
        ValueList<int> Combinations(AttributePattern pattern) =>
            [.. Enumerable.Range(0, model.Q.ItemCount).Select(j => model.Measurement.SlotOf(j, pattern.Words))];
        var order = Prerequisites.From(model.Q.AttributeCount, limits.Edges);
        var classes = limits.Allowed.Where(order.Allows).Union(model.Patterns).ToLookup(Combinations);
        return
        [
            .. model.Patterns.Select(pattern =>
            {
                var all = classes[Combinations(pattern)].ToArray();
                var holders = all.SelectMany(member => member.Attributes)
                    .CountBy(k => k)
                    .Where(k => k.Value < all.Length);
                return new ClassMembers(all.Length, [.. holders.Select(k => (k.Key, (double)k.Value / all.Length))]);
            }),
        ];
    }

    // A literal is twice the attribute, plus 1 for having it. An attribute that is not hidden is the same in all members.
    private ClassMembers[] FromClauses(SlamModel model, AttributePattern hidden)
    {
        var (q, test, counter) = (model.Q, model.Measurement, new SolutionCounter());
        int[] items = [.. Enumerable.Range(0, q.ItemCount).Where(j => q.Rows[j].Overlaps(hidden))];
        IEnumerable<int[]> Clauses(int item, AttributePattern pattern)
        {
            // Under DINA the capable have every attribute and the others lack one; DINO is the mirror image.
            var combination = test.GroupOf(item, pattern);
            int[] literals = [.. q.AttributesOfItem[item].Select(k => (2 * k) + combination)];
            return combination == 1 == (test.Models[item].Gate == Gate.Conjunctive) ? literals.Chunk(1) : [literals];
        }

        return
        [
            .. model.Patterns.Select(pattern =>
                counter.Members(
                    pattern,
                    hidden,
                    items
                        .SelectMany(j => Clauses(j, pattern))
                        .Concat(limits.Edges.Select(edge => new[] { (2 * edge.Before) + 1, 2 * edge.After }))
                )
            ),
        ];
    }
}
