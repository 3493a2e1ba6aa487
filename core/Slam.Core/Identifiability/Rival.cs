namespace Slam.Core;

/// <summary>An item's probabilities by combination, under which a set and its rival have one Θ.</summary>
/// <param name="Item">The item's index.</param>
/// <param name="Own">Under the set's own labels.</param>
/// <param name="Other">Under the rival's.</param>
public sealed record RivalItem(int Item, ValueList<double> Own, ValueList<double> Other);

/// <summary>Other labels for a set's latent classes that give the same distribution. Immutable.</summary>
/// <param name="Attributes">The indices of the attributes in which some label differs.</param>
/// <param name="Patterns">What stands in for each pattern of the set, taken in order.</param>
/// <param name="Items">The items on which a label changes its combination; any values serve for the others.</param>
public sealed record Rival(ValueList<int> Attributes, ValueList<AttributePattern> Patterns, ValueList<RivalItem> Items)
{
    internal static Rival Of(ValueList<SlamModel> witness)
    {
        var (own, other, test) = (witness[0], witness[1], witness[0].Measurement);
        var changed = Phrases.Changed(own.Patterns, other.Patterns);
        var items = changed
            .SelectMany(test.Q.ItemsRequiring)
            .Distinct()
            .Order()
            .Where(j =>
                own.Patterns.Zip(other.Patterns).Any(p => test.GroupOf(j, p.First) != test.GroupOf(j, p.Second))
            )
            .Select(j => new RivalItem(j, own.Items.Probabilities(j), other.Items.Probabilities(j)));
        return new(changed, other.Patterns, [.. items]);
    }
}
