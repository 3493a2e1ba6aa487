namespace Slam.Core;

/// <summary>What a person is, beyond their answers.</summary>
/// <param name="Pattern">Their attributes.</param>
/// <param name="Ability">Their general ability; 0 where the model has none.</param>
internal readonly record struct Latent(AttributePattern Pattern, double Ability);

/// <summary>
/// A structural model with its items: the one thing that scoring, prediction, diagnosis and simulation know of a fit. A
/// model that can list its patterns needs only the abstract members. This part says who the persons are; the others stand
/// beside the posteriors, the fit and the checks. Immutable and thread-safe; equal by content.
/// </summary>
internal abstract partial class FittedModel
{
    /// <summary>Its name in messages and in a cross-validation.</summary>
    public abstract string Name { get; }

    /// <summary>The patterns that a fit shows: all of them, or the commonest with their shares scaled to sum to 1.</summary>
    public abstract SlamModel Listed { get; }

    /// <summary>The share of all persons whom those patterns hold.</summary>
    public virtual double ListedShare => 1;

    /// <summary>Every pattern with its share, where the answers depend on nothing else and the patterns are few enough.</summary>
    public virtual Reported<SlamModel> Enumerated => Reported<SlamModel>.Of(Listed);

    public virtual ItemParameters Items => Listed.Items;

    /// <summary>Each item's slope on the general ability; empty if the items do not depend on that.</summary>
    public virtual ValueList<double> AbilitySlopes => [];

    /// <summary>Whether it reads every attempt in order, so that responses must come with their log.</summary>
    public virtual bool FollowsOrder => false;

    public QMatrix Q => Items.Measurement.Q;

    /// <summary>All that equality compares.</summary>
    protected virtual object Content => Listed;

    private double[] Cumulative => field ??= Proportion.Cumulative(Enumerated.Value.Proportions);

    /// <summary>The model that a fit's patterns stand for, or else the list itself.</summary>
    public static partial FittedModel Of(SlamModel model);

    public static partial FittedModel Of(NetworkModel model);

    public virtual ValueList<AttributeMastery> Mastery() => AttributeMastery.OfList(Enumerated.Value);

    /// <summary>One person. The first choice is made by the quantile, so that a caller can spread persons evenly.</summary>
    public virtual Latent Draw(double quantile, ref RandomStream random) =>
        new(Enumerated.Value.Patterns[Simulation.FirstAbove(Cumulative, quantile * Cumulative[^1])], 0);

    /// <summary>The persons from an index on, with their answers.</summary>
    public virtual NetworkSimulation Simulate(long first, int persons, RandomKey key, double missingRate = 0) =>
        NetworkSimulation.Answering(Items, AbilitySlopes, first, persons, key, missingRate, own =>
        {
            var random = own.Stream();
            return Draw(random.NextDouble(), ref random);
        });

    public override bool Equals(object? obj) =>
        obj is FittedModel other && (Name, Content).Equals((other.Name, other.Content));

    public override int GetHashCode() => Content.GetHashCode();
}
