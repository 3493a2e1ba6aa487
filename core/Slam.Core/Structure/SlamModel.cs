namespace Slam.Core;

/// <summary>
/// A structured latent attribute model with all its values: the patterns that exist, their proportions p, and the item
/// parameters Θ. Immutable; equal by content.
/// </summary>
public sealed record SlamModel
{
    internal SlamModel(ItemParameters items, ValueList<AttributePattern> patterns, ValueList<double> proportions) =>
        (Items, Patterns, Proportions) = (items, patterns, proportions);

    /// <summary>The item parameters.</summary>
    public ItemParameters Items { get; }

    /// <summary>The patterns, all distinct.</summary>
    public ValueList<AttributePattern> Patterns { get; }

    /// <summary>Each pattern's share of the population; they sum to 1.</summary>
    public ValueList<double> Proportions { get; }

    /// <summary>The test.</summary>
    public MeasurementModel Measurement => Items.Measurement;

    /// <summary>The test's Q-matrix.</summary>
    public QMatrix Q => Items.Measurement.Q;

    /// <summary>The classes that a fit's patterns stand for; null where each pattern stands for itself.</summary>
    internal ClassSpread? Spread { get; init; }

    /// <summary>The whole model of which these are only the listed patterns; null if they are all there is to it.</summary>
    internal Derived<FittedModel?> Whole { get; init; }

    /// <summary>The model with these patterns and proportions, which must sum to 1.</summary>
    public static SlamModel From(
        ItemParameters items,
        IEnumerable<AttributePattern> patterns,
        IEnumerable<double> proportions
    )
    {
        var all = items.Measurement.Q.CheckedPatterns(patterns, nameof(patterns));
        var shares = ValueList.From(proportions);
        Require.That(all.Count > 0 && all.Distinct().Count() == all.Count, nameof(patterns), "Give distinct patterns.");
        Require.That(
            shares.Count == all.Count && shares.All(share => share >= 0) && Math.Abs(shares.Sum() - 1) <= 1e-6,
            nameof(proportions),
            $"Give {all.Count} non-negative proportions that sum to 1."
        );
        return new(items, all, shares);
    }

    /// <summary>The model in which these patterns are equally common.</summary>
    public static SlamModel FromEqualShares(ItemParameters items, IEnumerable<AttributePattern> patterns)
    {
        var all = ValueList.From(patterns);
        return From(items, all, Enumerable.Repeat(1.0 / all.Count, all.Count));
    }

    /// <summary>This model as a fit's, whose patterns stand for their classes within these restrictions.</summary>
    internal SlamModel ForClasses(ValueList<AttributePattern> allowed, ValueList<Prerequisite> edges) =>
        this with
        {
            Spread = ClassSpread.Of(this, allowed, edges),
        };

    /// <summary>Refuses the commonest patterns of a richer model, for a caller whose result names each person's place in the list.</summary>
    internal SlamModel Complete(string name)
    {
        Require.That(
            Whole.Value is not ({ ListedShare: < 0.999 } or { AbilitySlopes.Count: > 0 }),
            name,
            "These patterns are only part of a fit's model. Use Fit.Network, or SlamModel.From to take the list as it stands."
        );
        return this;
    }

    internal ClassMembers MembersOf(int pattern) => Spread?[pattern] ?? ClassMembers.Single;

    /// <summary>The attributes in which the members of a pattern's class differ.</summary>
    internal AttributePattern OpenIn(int pattern) =>
        AttributePattern.FromAttributes(Q.AttributeCount, MembersOf(pattern).Open.Select(open => open.Attribute));
}
