namespace Slam.Core;

/// <summary>The rule by which a pattern is capable of an item.</summary>
public enum Gate
{
    /// <summary>It has every required attribute, α ⪰ q: all models but DINO.</summary>
    Conjunctive,

    /// <summary>It has at least one required attribute: DINO.</summary>
    Disjunctive,
}

/// <summary>The constraint matrix Γ: which patterns are capable of which items. Immutable; equal by content.</summary>
public sealed record GammaMatrix
{
    private GammaMatrix(QMatrix q, ValueList<AttributePattern> patterns, ValueList<Gate> gates) =>
        (Q, Patterns, Gates) = (q, patterns, gates);

    /// <summary>The items, which index the rows.</summary>
    public QMatrix Q { get; }

    /// <summary>The patterns, which index the columns.</summary>
    public ValueList<AttributePattern> Patterns { get; }

    /// <summary>Each item's rule.</summary>
    public ValueList<Gate> Gates { get; }

    /// <summary>Γ over these patterns, with one rule for all items.</summary>
    public static GammaMatrix From(QMatrix q, IEnumerable<AttributePattern> patterns, Gate gate = Gate.Conjunctive) =>
        FromGates(q, patterns, Enumerable.Repeat(gate, q.ItemCount));

    /// <summary>Γ over these patterns, with a rule for each item.</summary>
    public static GammaMatrix FromGates(QMatrix q, IEnumerable<AttributePattern> patterns, IEnumerable<Gate> gates)
    {
        var all = ValueList.From(gates.Select(gate => Require.Defined(gate)));
        Require.That(all.Count == q.ItemCount, nameof(gates), $"Give one gate for each of the {q.ItemCount} items.");
        return new(q, q.CheckedPatterns(patterns, nameof(patterns)), all);
    }

    /// <summary>Whether the pattern at this index is capable of the item.</summary>
    public bool IsCapable(int item, int pattern) =>
        Gates[item] == Gate.Conjunctive
            ? Patterns[pattern].Covers(Q.Rows[item])
            : Patterns[pattern].Overlaps(Q.Rows[item]);

    /// <summary>An item's entries, one a pattern.</summary>
    public ValueList<bool> Row(int item) => [.. Enumerable.Range(0, Patterns.Count).Select(l => IsCapable(item, l))];

    /// <summary>A pattern's entries, one an item: its ideal responses.</summary>
    public ValueList<bool> Column(int pattern) =>
        [.. Enumerable.Range(0, Q.ItemCount).Select(j => IsCapable(j, pattern))];
}
