using System.Numerics;
using System.Text.Json.Serialization;

namespace Slam.Core;

/// <summary>
/// What is proved about a pattern set. A rival is another set, no larger, that gives the same response distribution
/// under the same item models (Definition 1 of the paper).
/// </summary>
public enum Conclusion
{
    /// <summary>Neither identifiability nor its opposite is proved.</summary>
    Undetermined,

    /// <summary>The distribution fixes the set, its proportions and its Θ, whatever their values.</summary>
    Identifiable,

    /// <summary>
    /// The same outside a set of values of measure zero, and up to exchanges among the set's patterns.
    /// </summary>
    Generic,

    /// <summary>It fixes the equivalence classes, their proportions and Θ, but not a class's members.</summary>
    UpToClasses,

    /// <summary>It fixes the proportions and Θ, but a rival set carries them too.</summary>
    UpToLabels,

    /// <summary>Two different parameter sets give one distribution.</summary>
    NotIdentifiable,
}

/// <summary>
/// Every condition's verdict on a test and a pattern set, and what follows. Immutable; equal by content.
/// </summary>
public sealed record IdentifiabilityReport
{
    /// <summary>What is proved.</summary>
    public Conclusion Conclusion { get; init; }

    /// <summary>How the conclusion follows, in a few sentences.</summary>
    public string Explanation { get; init; } = "";

    /// <summary>What shows that the proportions and item parameters are fixed, if anything does.</summary>
    public Proof Proof { get; init; } = Proof.None;

    /// <summary>The items that nobody answered. The report is about the test without them.</summary>
    public ValueList<int> Unanswered { get; init; } = [];

    /// <summary>Conditions A and B of Theorem 1.</summary>
    public required ConditionResult ConditionsAB { get; init; }

    /// <summary>Condition C of Theorem 1.</summary>
    public required ConditionResult ConditionC { get; init; }

    /// <summary>Conditions A* and B* of Theorem 2.</summary>
    public required ConditionResult GenericAB { get; init; }

    /// <summary>Conditions A** and B** of Corollary 2.</summary>
    public required ConditionResult GenericQ { get; init; }

    /// <summary>Corollary 3: conditions A, B and C on one pattern of each equivalence class.</summary>
    public required ConditionResult Partial { get; init; }

    /// <summary>Whether Q contains the identity.</summary>
    public required ConditionResult Completeness { get; init; }

    /// <summary>The conditions on Q that are necessary and sufficient for DINA or DINO with all patterns.</summary>
    public required ConditionResult DinaConditions { get; init; }

    /// <summary>The same with all the patterns of a given hierarchy; unknown without one, and under other item models.</summary>
    public ConditionResult HierarchyConditions { get; init; } = Core.HierarchyConditions.None;

    /// <summary>
    /// The number of equivalence classes among the patterns; 0 if too many to count within the budget.
    /// </summary>
    [JsonConverter(typeof(DigitsConverter))]
    public required BigInteger Classes { get; init; }

    /// <summary>
    /// Up to 20 pairs of patterns that answer every item alike whatever the parameters. The first of each is in the
    /// set.
    /// </summary>
    public ValueList<ValueList<AttributePattern>> Confounded { get; init; } = [];

    /// <summary>
    /// Two different models with one response distribution, or nothing. The first has the checked patterns; the second
    /// lists what stands in for each, in the same order. For all patterns of more than ten attributes they list only
    /// the patterns involved.
    /// </summary>
    public ValueList<SlamModel> Witness { get; init; } = [];

    /// <summary>Where the witness is a rival set: a rival for every attribute that was shown to have one.</summary>
    public ValueList<Rival> Rivals { get; init; } = [];

    /// <summary>Beside <see cref="Rivals"/>: the attributes for which a rival is neither shown nor excluded.</summary>
    public ValueList<int> Unsettled { get; init; } = [];

    /// <summary>Whether the responses determine the parameters near a fit's estimates; without a fit, near almost all values, where no theorem decides.</summary>
    public Reported<LocalRank> Local { get; init; } = LocalRank.None;

    /// <summary>The conclusion and its explanation.</summary>
    public override string ToString() => $"{Conclusion}: {Explanation}";

    internal IdentifiabilityReport Concluding(
        Conclusion conclusion,
        string explanation,
        ValueList<SlamModel>? witness = null
    ) => this with { Conclusion = conclusion, Explanation = explanation, Witness = witness ?? [] };
}

/// <summary>Items to add to a test so that the identifiability conditions hold.</summary>
/// <param name="Items">The q-vectors to add; empty if none is needed or none helps.</param>
/// <param name="Measurement">The test with them appended, under its most common item model.</param>
/// <param name="Confirmation">The check of that test.</param>
public sealed record Advice(
    ValueList<AttributePattern> Items,
    MeasurementModel Measurement,
    IdentifiabilityReport Confirmation
);
