namespace Slam.Core;

/// <summary>Pairs of different models with one response distribution.</summary>
internal static class Witnesses
{
    /// <summary>A witness about all patterns lists them all up to this K, and beyond it only those involved.</summary>
    public const int MostAttributesListed = 10;

    /// <summary>Moves a pattern's share to an equivalent pattern: half of it if that is in the set, otherwise all.</summary>
    public static ValueList<SlamModel> OfEquivalent(
        TestStructure test, ValueList<AttributePattern> patterns, ValueList<AttributePattern> pair)
    {
        var first = Plain(test, patterns);
        var (from, to) = (patterns.IndexOf(pair[0]), patterns.IndexOf(pair[1]));
        if (to < 0)
        {
            return [first, new(first.Items, [.. patterns.Select((p, l) => l == from ? pair[1] : p)], first.Proportions)];
        }

        var shares = first.Proportions.Select((share, l) => share * (l == from ? 0.5 : l == to ? 1.5 : 1));
        return [first, new(first.Items, patterns, [.. shares])];
    }

    /// <summary>Without an order among the probabilities, an attribute's 0 and 1 can trade places.</summary>
    public static ValueList<SlamModel> OfUnordered(TestStructure test, ValueList<AttributePattern> patterns, int attribute)
    {
        var first = Plain(test, patterns);
        var flat = first.Items.Flat.ToArray();
        foreach (var j in test.Q.ItemsOfAttribute[attribute])
        {
            var (start, bit) = (test.Measurement.Offsets[j], 1 << Array.IndexOf(test.Required(j), attribute));
            for (var group = 0; group <= test.CapableGroup(j); group++)
            {
                flat[start + group] = first.Items.Flat[start + (group ^ bit)];
            }
        }

        return [first, new(new(test.Measurement, flat), [.. patterns.Select(p => p.Flip(attribute))], first.Proportions)];
    }

    /// <summary>
    /// One Θ under two lists of labels, from a relabelling that carries generic values. Null if a main-effect item's
    /// labels change in more than constant attributes, since its model may then not hold the values.
    /// </summary>
    public static ValueList<SlamModel>? OfRelabelling(
        TestStructure test, ValueList<AttributePattern> patterns, AttributePattern[] rival)
    {
        var measurement = test.Measurement;
        double[] first = new double[measurement.TotalGroups], second = new double[measurement.TotalGroups];
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            Span<double> own = measurement.Slice(first, j), other = measurement.Slice(second, j);
            if (test.HasTwoLevels(j) || test.HasAllEffects(j))
            {
                FreeValues(test, j, patterns.Items, rival, own, other);
            }
            else if (!MainEffects(test, j, patterns.Items, rival, own, other))
            {
                return null;
            }
        }

        ValueList<double> shares = [.. patterns.Select(_ => 1.0 / patterns.Count)];
        return [new(new(measurement, first), patterns, shares), new(new(measurement, second), [.. rival], shares)];
    }

    public static SlamModel Plain(TestStructure test, ValueList<AttributePattern> patterns) =>
        new(ItemParameters.FromRange(test.Measurement, 0.2, 0.8), patterns, [.. patterns.Select(_ => 1.0 / patterns.Count)]);

    private static void FreeValues(
        TestStructure test, int item, AttributePattern[] patterns, AttributePattern[] rival, Span<double> own, Span<double> other)
    {
        var top = own.Length - 1;
        own.Fill(0.1);
        own[top] = 0.9;
        own.CopyTo(other);
        for (var l = 0; l < patterns.Length; l++)
        {
            var (before, after) = (test.Group(item, patterns[l].Words), test.Group(item, rival[l].Words));
            own[before] = other[after] = before == top || after == top ? 0.8 : (2 + (4.0 * before / own.Length)) / 10;
        }
    }

    // Flipping a constant attribute moves its effect into the intercept, or out of it.
    private static bool MainEffects(
        TestStructure test, int item, AttributePattern[] patterns, AttributePattern[] rival, Span<double> own, Span<double> other)
    {
        var (required, shift) = (test.Required(item), 0);
        foreach (var k in required.Where(k => patterns.Where((pattern, l) => pattern.Has(k) != rival[l].Has(k)).Any()))
        {
            var had = patterns[0].Has(k);
            if (patterns.Any(pattern => pattern.Has(k) != had) || rival.Any(pattern => pattern.Has(k) == had))
            {
                return false;
            }

            shift += had ? 1 : -1;
        }

        // Values from 0.4 to 0.6 stay within (0, 1) on every link when shifted by their whole range.
        double Value(int effects) => test.Measurement.Models[item].Name switch
        {
            "rrum" => 0.4 * Math.Pow(1.5, (double)effects / required.Length),
            "llm" => 1 / (1 + Math.Pow(1.5, 1 - (2.0 * effects / required.Length))),
            _ => 0.4 + (0.2 * effects / required.Length),
        };

        for (var group = 0; group < own.Length; group++)
        {
            (own[group], other[group]) = (Value(int.PopCount(group)), Value(int.PopCount(group) + shift));
        }

        return true;
    }
}
