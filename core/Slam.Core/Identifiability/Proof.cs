namespace Slam.Core;

/// <summary>The conditions from which it follows that the responses fix the proportions and item parameters.</summary>
public enum Basis
{
    /// <summary>None: they are not shown to be fixed.</summary>
    None,

    /// <summary>Conditions A and B of Theorem 1, for all values.</summary>
    ConditionsAB,

    /// <summary>The conditions for DINA or DINO with all patterns, for all values.</summary>
    DinaConditions,

    /// <summary>Conditions A** and B** of Corollary 2, for almost all values.</summary>
    GenericQ,

    /// <summary>Conditions A* and B* of Theorem 2, for almost all values.</summary>
    GenericAB,

    /// <summary>The conditions for DINA or DINO with all the patterns of a given hierarchy, for all values.</summary>
    HierarchyConditions,
}

/// <summary>
/// What a conclusion rests on. Its item sets suit the test's own item models and were answered together, so they can
/// differ from those of the condition as the paper states it. Immutable; equal by content.
/// </summary>
/// <param name="Basis">The conditions.</param>
/// <param name="Certificate">The item sets that meet them.</param>
public sealed record Proof(Basis Basis, Certificate Certificate)
{
    /// <summary>No proof.</summary>
    public static Proof None { get; } = new(Basis.None, Certificate.Empty);

    /// <summary>The items on which the conditions hold, which somebody answered together; empty for all.</summary>
    public ValueList<int> Booklet { get; init; } = [];

    /// <summary>Whether the conclusion holds for all parameter values, not just for almost all.</summary>
    public bool AllValues { get; init; }

    internal bool Exists => Basis != Basis.None;

    internal bool IsStrict => Basis == Basis.ConditionsAB || NeedsOrder;

    /// <summary>Whether it compares only with rivals whose capable persons do better.</summary>
    internal bool NeedsOrder => Basis is Basis.DinaConditions or Basis.HierarchyConditions;

    /// <summary>The subject of a sentence.</summary>
    internal string Name =>
        Basis switch
        {
            Basis.ConditionsAB => "Conditions A and B",
            Basis.DinaConditions => "The DINA conditions",
            Basis.HierarchyConditions => "The conditions under the hierarchy",
            Basis.GenericQ => "Conditions A** and B**",
            _ => "Conditions A* and B*",
        };

    /// <summary>This proof as found on a booklet. The other items were constant there, and proved nothing.</summary>
    internal Proof On(Booklet booklet) =>
        this with
        {
            Certificate = new(
                [.. Certificate.S1.Where(booklet.Has)],
                [.. Certificate.S2.Where(booklet.Has)],
                [.. Certificate.Alterations.Where(entry => booklet.Has(entry.Item))]
            ),
            Booklet = booklet.Items,
        };
}
