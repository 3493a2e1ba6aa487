namespace Slam.Core;

/// <summary>A network with the items that measure it. Immutable; equal by content.</summary>
public sealed record NetworkModel
{
    internal NetworkModel(ItemParameters items, Network network, ValueList<double> abilitySlopes) =>
        (Items, Network, AbilitySlopes) = (items, network, abilitySlopes);

    /// <summary>The item parameters; under <see cref="HasGeneralAbility"/>, those of a person of mean ability.</summary>
    public ItemParameters Items { get; }

    /// <summary>The population.</summary>
    public Network Network { get; }

    /// <summary>
    /// For each item, the rise of the log-odds of a right answer with a standard deviation of ability. Empty when items
    /// depend on the attributes alone.
    /// </summary>
    public ValueList<double> AbilitySlopes { get; }

    /// <summary>Whether the items also depend on the general ability.</summary>
    public bool HasGeneralAbility => AbilitySlopes.Count > 0;

    /// <summary>The test.</summary>
    public MeasurementModel Measurement => Items.Measurement;

    /// <summary>The test's Q-matrix.</summary>
    public QMatrix Q => Items.Measurement.Q;

    /// <summary>The free slopes of the items, and the mean ability if held items fix its scale.</summary>
    internal int AbilityParameters =>
        HasGeneralAbility ? Q.ItemCount - Measurement.HeldCount + (Measurement.HoldsScale ? 1 : 0) : 0;

    /// <summary>Whether <see cref="Expand"/> is possible, and cheap enough to be the route of choice.</summary>
    internal bool IsListable => !HasGeneralAbility && Q.AttributeCount <= 10 && Q.ItemCount <= 1000;

    /// <summary>The model in which the items depend on the attributes alone.</summary>
    public static NetworkModel From(ItemParameters items, Network network)
    {
        var attributes = items.Measurement.Q.AttributeCount;
        Require.That(network.AttributeCount == attributes, nameof(network), $"Must have Q's {attributes} attributes.");
        return new(items, network, []);
    }

    /// <summary>This model with items that also depend on the general ability.</summary>
    public NetworkModel WithAbilitySlopes(IEnumerable<double> slopes)
    {
        var all = ValueList.From(slopes);
        Require.That(
            all.Count == Q.ItemCount && all.All(slope => Math.Abs(slope) <= 30),
            nameof(slopes),
            $"Give {Q.ItemCount} slopes from -30 to 30."
        );
        return new(Items, Network, all);
    }

    /// <summary>The chance that a person with this pattern and ability answers an item rightly.</summary>
    public double Probability(int item, AttributePattern pattern, double ability)
    {
        var chance = Items.Probability(item, pattern);
        return HasGeneralAbility ? Logistic.Chance(Logistic.LogOdds(chance) + (AbilitySlopes[item] * ability)) : chance;
    }

    /// <summary>The same model as a list of every pattern that the network allows.</summary>
    /// <exception cref="LimitExceededException">There are too many patterns, or the items depend on the ability.</exception>
    public SlamModel Expand()
    {
        if (HasGeneralAbility || Q.AttributeCount > 16)
        {
            throw new LimitExceededException(
                "Only a network of at most 16 attributes, whose items do not depend on the general ability, can be written as a list."
            );
        }

        ValueList<AttributePattern> patterns =
        [
            .. NetworkShares.Commonest(Network, int.MaxValue).Select(entry => entry.Pattern).Order(),
        ];
        return new(Items, patterns, [.. patterns.Select(Network.Probability)]);
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        $"{Network}, {Q.ItemCount} items" + (HasGeneralAbility ? " with general ability" : "");
}
