namespace Slam.Core;

/// <summary>
/// The conditions that are necessary and sufficient for DINA with all the patterns of a hierarchy, after Gu and Xu
/// (Statistica Sinica, 2023). DINO is DINA on the complements, whose hierarchy is the reverse.
/// </summary>
internal sealed class HierarchyConditions
{
    private readonly QMatrix q;

    // Each attribute with all that come before it, and with all that come after it.
    private readonly AttributePattern[] before;
    private readonly AttributePattern[] after;

    public HierarchyConditions(QMatrix q, Prerequisites hierarchy, Gate gate)
    {
        (this.q, IsDual) = (q, gate == Gate.Disjunctive);
        Order = IsDual
            ? Prerequisites.From(
                q.AttributeCount,
                hierarchy.Edges.Select(edge => new Prerequisite(edge.After, edge.Before))
            )
            : hierarchy;
        AttributePattern[] singles =
        [
            .. Attributes.Select(k => AttributePattern.FromAttributes(q.AttributeCount, [k])),
        ];
        (before, after) = (
            Array.ConvertAll(singles, Order.WithPrerequisites),
            Array.ConvertAll(singles, Order.WithDependents)
        );
        Own = [.. Attributes.Select(k => q.ItemsOfAttribute[k].FirstOrDefault(j => before[k].Covers(q.Rows[j]), -1))];
    }

    public static ConditionResult None { get; } =
        new(Verdict.Unknown, "They need a hierarchy, and only DINA or only DINO items.");

    public bool IsDual { get; }

    /// <summary>The hierarchy as DINA sees it.</summary>
    public Prerequisites Order { get; }

    /// <summary>For each attribute, an item that requires it and nothing but its prerequisites; −1 if there is none.</summary>
    public int[] Own { get; }

    private IEnumerable<int> Attributes => Enumerable.Range(0, q.AttributeCount);

    /// <summary>The conditions under a test's own hierarchy.</summary>
    public static ConditionResult Of(TestStructure test) =>
        test is { HasOneGate: true, Allowed.Edges: [_, ..] edges }
            ? new HierarchyConditions(
                test.Q,
                Prerequisites.From(test.Q.AttributeCount, edges),
                test.Gate!.Value
            ).Result()
            : None;

    public bool IsRoot(int attribute) => before[attribute].Count == 1;

    public bool IsLeaf(int attribute) => after[attribute].Count == 1;

    /// <summary>Whether the pattern stays allowed when the attribute changes.</summary>
    public bool IsFree(int attribute, AttributePattern pattern) =>
        pattern.With(attribute, true).Covers(before[attribute])
        && !pattern.With(attribute, false).Overlaps(after[attribute]);

    /// <summary>The items that require an attribute, and none that comes after it.</summary>
    public int[] Measuring(int attribute) =>
        Array.FindAll(q.ItemsOfAttribute[attribute], j => q.Rows[j].Intersect(after[attribute]).Count == 1);

    public ConditionResult Result()
    {
        var (earlier, later) = IsDual ? ("later", "earlier") : ("earlier", "later");
        if (Attributes.Where(k => Own[k] < 0).ToArray() is [_, ..] lacking)
        {
            return ConditionResult.Refuted(
                $"No item measures {Phrases.Attributes(q, lacking)} alone, or with only {earlier} attributes.",
                lacking
            );
        }

        // An earlier attribute shows the guesses of this one's items, and a later one shows their slips.
        int Needed(int k) => 1 + (IsRoot(k) ? 1 : 0) + (IsLeaf(k) ? 1 : 0);
        if (Attributes.Where(k => Measuring(k).Length < Needed(k)).ToArray() is [_, ..] scarce)
        {
            return ConditionResult.Refuted(
                $"Too few items require {Phrases.Attributes(q, scarce)} and no {later} attribute: one outside the hierarchy needs 3, and a first or last one 2.",
                scarce
            );
        }

        var seen = new Dictionary<ValueList<int>, int>();
        foreach (var k in Attributes.Where(IsRoot))
        {
            ValueList<int> column =
            [
                .. Enumerable.Range(0, q.ItemCount).Where(j => j != Own[k] && q.Rows[j].Overlaps(after[k])),
            ];
            if (!seen.TryAdd(column, k))
            {
                return ConditionResult.Refuted(
                    $"Apart from one item each, the same items rest on {q.AttributeNames[seen[column]]} and {q.AttributeNames[k]}.",
                    [seen[column], k]
                );
            }
        }

        return ConditionResult.Proved(
            "Each attribute has an item of its own and as many items as its place in the hierarchy needs, and the first attributes differ in their other items.",
            new([.. Own], [], [])
        );
    }
}
