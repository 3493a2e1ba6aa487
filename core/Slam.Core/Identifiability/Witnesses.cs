namespace Slam.Core;

/// <summary>Pairs of different models with one response distribution.</summary>
internal static class Witnesses
{
    /// <summary>
    /// Moves a pattern's share to an equivalent pattern: half of it if that is in the set, otherwise all.
    /// </summary>
    public static ValueList<SlamModel> OfEquivalent(
        TestStructure test,
        ValueList<AttributePattern> patterns,
        ValueList<AttributePattern> pair
    )
    {
        var first = Plain(test, patterns);
        var (from, to) = (patterns.IndexOf(pair[0]), patterns.IndexOf(pair[1]));
        if (to < 0)
        {
            var replaced = patterns.Select((pattern, l) => l == from ? pair[1] : pattern);
            return [first, new(first.Items, [.. replaced], first.Proportions)];
        }

        var shares = first.Proportions.Select(
            (share, l) =>
                share
                * (
                    l == from ? 0.5
                    : l == to ? 1.5
                    : 1
                )
        );
        return [first, new(first.Items, patterns, [.. shares])];
    }

    /// <summary>Without an order among the probabilities, an attribute's 0 and 1 can trade places.</summary>
    public static ValueList<SlamModel> OfUnordered(
        TestStructure test,
        ValueList<AttributePattern> patterns,
        int attribute
    )
    {
        var first = Plain(test, patterns);
        var flat = first.Items.Flat.ToArray();
        foreach (var j in test.Q.ItemsOfAttribute[attribute])
        {
            var (start, bit) = (test.Measurement.Offsets[j], 1 << Array.IndexOf(test.Required(j), attribute));
            for (var combination = 0; combination <= test.CapableCombination(j); combination++)
            {
                flat[start + combination] = first.Items.Flat[start + (combination ^ bit)];
            }
        }

        var flipped = patterns.Select(pattern => pattern.Flip(attribute));
        return [first, new(new(test.Measurement, flat), [.. flipped], first.Proportions)];
    }

    public static SlamModel Plain(TestStructure test, ValueList<AttributePattern> patterns) =>
        SlamModel.FromEqualShares(ItemParameters.FromRange(test.Measurement, 0.2, 0.8), patterns);
}
