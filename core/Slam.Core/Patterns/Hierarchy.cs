namespace Slam.Core;

/// <summary>One group of attributes is a direct prerequisite of another.</summary>
/// <param name="From">The index of the group that comes first.</param>
/// <param name="To">The index of the group that needs it.</param>
/// <param name="ImpliedByQ">
/// Whether Q alone forces this order on some attribute of each group, whatever the data.
/// </param>
public sealed record HierarchyEdge(int From, int To, bool ImpliedByQ);

/// <summary>The prerequisite structure that a set of patterns shows (section 6 of the paper).</summary>
/// <param name="Groups">Attributes that every pattern has together or lacks together; prerequisites come first.</param>
/// <param name="Edges">The transitive reduction of the order among the groups.</param>
public sealed record Hierarchy(ValueList<ValueList<int>> Groups, ValueList<HierarchyEdge> Edges)
{
    /// <summary>The hierarchy of these patterns, with no edge marked as implied by Q.</summary>
    public static Hierarchy FromPatterns(IEnumerable<AttributePattern> patterns) => From(patterns, (_, _) => false);

    /// <summary>Whether two attributes lie in different groups, the first of which precedes the second's.</summary>
    public bool Precedes(int before, int after)
    {
        var reached = new HashSet<int> { GroupOf(before) };
        foreach (var edge in Edges.OrderBy(edge => edge.From).Where(edge => reached.Contains(edge.From)))
        {
            reached.Add(edge.To);
        }

        return GroupOf(before) != GroupOf(after) && reached.Contains(GroupOf(after));
    }

    /// <summary>The index of the group that holds an attribute.</summary>
    public int GroupOf(int attribute)
    {
        Require.Index(attribute, Groups.Sum(box => box.Count));
        return Array.FindIndex(Groups.Items, box => box.Contains(attribute));
    }

    internal static Hierarchy From(IEnumerable<AttributePattern> patterns, Func<int, int, bool> impliedByQ)
    {
        var all = ValueList.From(patterns);
        Require.That(
            all.Count > 0 && all.All(pattern => pattern.Length == all[0].Length),
            nameof(patterns),
            "Give at least one pattern, all of the same length."
        );
        var boxes = Enumerable
            .Range(0, all[0].Length)
            .GroupBy(k => Holders(all, k))
            .OrderByDescending(box => box.Key.Sum(System.Numerics.BitOperations.PopCount))
            .ToArray();

        // Going from the last group back, a group's nearer successors are met before the ones they lead to.
        var edges = new List<HierarchyEdge>();
        var reach = new ulong[boxes.Length][];
        for (var from = boxes.Length - 1; from >= 0; from--)
        {
            reach[from] = new ulong[Bits.Words(boxes.Length)];
            for (var to = from + 1; to < boxes.Length; to++)
            {
                if (Bits.Get(reach[from], to) == 0 && Includes(boxes[from].Key.Items, boxes[to].Key.Items))
                {
                    edges.Add(new(from, to, boxes[from].Any(a => boxes[to].Any(b => impliedByQ(a, b)))));
                    System.Numerics.Tensors.TensorPrimitives.BitwiseOr<ulong>(reach[from], reach[to], reach[from]);
                    Bits.Set(reach[from], to);
                }
            }
        }

        return new([.. boxes.Select(ValueList.From)], [.. edges.OrderBy(edge => edge.From)]);
    }

    private static ValueList<ulong> Holders(ValueList<AttributePattern> patterns, int attribute)
    {
        var holders = new ulong[Bits.Words(patterns.Count)];
        for (var l = 0; l < patterns.Count; l++)
        {
            holders[l >> 6] |= (ulong)Bits.Get(patterns[l].Words, attribute) << l;
        }

        return ValueList.Own(holders);
    }

    private static bool Includes(ulong[] outer, ulong[] inner)
    {
        var w = 0;
        while (w < outer.Length && (inner[w] & ~outer[w]) == 0)
        {
            w++;
        }

        return w == outer.Length;
    }
}
