namespace Slam.Core;

/// <summary>Which items and attributes of a Q-matrix an earlier one has, by name.</summary>
internal sealed class ItemMatch
{
    private readonly QMatrix earlier;

    public ItemMatch(QMatrix earlier, QMatrix q)
    {
        (this.earlier, Attributes, Named) = (
            earlier,
            Places(q.AttributeNames, earlier.AttributeNames),
            Places(q.ItemNames, earlier.ItemNames)
        );
        bool IsAlike(int j) =>
            q.AttributesOfItem[j].Select(k => Attributes[k]).Order().SequenceEqual(earlier.AttributesOfItem[Named[j]]);
        Items = [.. Named.Select((place, j) => place >= 0 && IsAlike(j) ? place : -1)];
    }

    /// <summary>Each attribute's earlier place; −1 for a new one.</summary>
    public int[] Attributes { get; }

    /// <summary>Each item's earlier place by its name alone; −1 for a new one.</summary>
    public int[] Named { get; }

    /// <summary>The same, but an item that now requires other attributes is a new one.</summary>
    public int[] Items { get; }

    /// <summary>The earlier pattern of these attributes, without the new ones.</summary>
    public AttributePattern Earlier(IEnumerable<int> attributes) =>
        AttributePattern.FromAttributes(
            earlier.AttributeCount,
            attributes.Select(k => Attributes[k]).Where(k => k >= 0)
        );

    // As the readers match names: exactly, or else in any case.
    private static int[] Places(ValueList<string> names, ValueList<string> earlier)
    {
        var exact = earlier.Index().ToDictionary(name => name.Item, name => name.Index);
        var (taken, spare) = (names.ToHashSet(), new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase));
        foreach (var (place, name) in earlier.Index().Where(name => !taken.Contains(name.Item)))
        {
            spare.TryAdd(name, place);
        }

        return
        [
            .. names.Select(name =>
                exact.TryGetValue(name, out var place) || spare.Remove(name, out place) ? place : -1
            ),
        ];
    }
}
