namespace Slam.Core;

/// <summary>One Θ under two lists of labels, from a relabelling that carries generic values.</summary>
internal static class RivalWitness
{
    /// <summary>The two models; null if no values were found that obey every item's model under both lists.</summary>
    public static ValueList<SlamModel>? Of(
        TestStructure test,
        ValueList<AttributePattern> patterns,
        AttributePattern[] rival
    )
    {
        var measurement = test.Measurement;
        double[] first = new double[measurement.SlotCount],
            second = new double[measurement.SlotCount];
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var combinations = new (int Old, int New)[patterns.Count];
            for (var l = 0; l < combinations.Length; l++)
            {
                combinations[l] = (test.Combination(j, patterns[l].Words), test.Combination(j, rival[l].Words));
            }

            Span<double> own = measurement.Slice(first, j),
                other = measurement.Slice(second, j);
            var found =
                test.HasTwoValues(j) || test.HasAllEffects(j)
                    ? FreeValues(combinations, !test.HasTwoValues(j) && test.IsOrdered(j), own, other)
                    : MainEffects(combinations, measurement.Models[j].Link, own, other);
            if (!found)
            {
                return null;
            }
        }

        ValueList<double> shares = [.. patterns.Select(_ => 1.0 / patterns.Count)];
        return [new(new(measurement, first), patterns, shares), new(new(measurement, second), [.. rival], shares)];
    }

    private static bool FreeValues(
        (int Old, int New)[] combinations,
        bool ordered,
        Span<double> own,
        Span<double> other
    )
    {
        var (top, ranks) = (own.Length - 1, ordered ? Ranks([.. combinations.Distinct()], own.Length) : null);
        if (ordered && ranks is null)
        {
            return false;
        }

        foreach (var (before, after) in combinations)
        {
            var rank = ranks?[before] ?? before;
            own[before] = other[after] = before == top || after == top ? 0.8 : (2 + (4.0 * rank / own.Length)) / 10;
        }

        FillEmpty(own);
        FillEmpty(other);
        return true;
    }

    // Ranks of the old combinations that respect the subset order under both labels; null if the two orders form a cycle.
    private static int[]? Ranks((int Old, int New)[] combinations, int count)
    {
        static bool Below((int Old, int New) a, (int Old, int New) b) =>
            a.Old != b.Old && ((a.Old & ~b.Old) == 0 || (a.New & ~b.New) == 0);

        var (ranks, next) = (new int[count], 0);
        var waiting = combinations
            .GroupBy(b => b.Old)
            .ToDictionary(bs => bs.Key, bs => bs.Sum(b => combinations.Count(a => Below(a, b))));
        while (waiting.Count > 0)
        {
            var (lowest, below) = waiting.MinBy(entry => (entry.Value, entry.Key));
            if (below > 0)
            {
                return null;
            }

            waiting.Remove(lowest);
            ranks[lowest] = next++;
            foreach (
                var b in combinations.Where(a => a.Old == lowest).SelectMany(a => combinations.Where(b => Below(a, b)))
            )
            {
                waiting[b.Old]--;
            }
        }

        return ranks;
    }

    // A combination without a pattern takes the highest value below it, which keeps any order that the others have.
    private static void FillEmpty(Span<double> values)
    {
        values[^1] = values[^1] == 0 ? 0.9 : values[^1];
        for (var combination = 0; combination < values.Length; combination++)
        {
            var highest = 0.1;
            for (var rest = combination; rest != 0; rest &= rest - 1)
            {
                highest = Math.Max(highest, values[combination ^ (rest & -rest)]);
            }

            values[combination] = values[combination] == 0 ? highest : values[combination];
        }
    }

    // Only flips of constant attributes are sure to stay in the model: each moves an effect into the intercept or out.
    private static bool MainEffects((int Old, int New)[] combinations, Link link, Span<double> own, Span<double> other)
    {
        var (old, flipped) = (combinations[0].Old, combinations[0].Old ^ combinations[0].New);
        if (
            Array.Exists(combinations, combination =>
                (combination.Old ^ combination.New) != flipped || ((combination.Old ^ old) & flipped) != 0
            )
        )
        {
            return false;
        }

        // Values from 0.4 to 0.6 stay within (0, 1) on every link when shifted by their whole range.
        var (low, shift) = (link.Apply(0.4), int.PopCount(old) - int.PopCount(old ^ flipped));
        var effect = (link.Apply(0.6) - low) / int.Log2(own.Length);
        for (var combination = 0; combination < own.Length; combination++)
        {
            own[combination] = link.Invert(low + (effect * int.PopCount(combination)));
            other[combination] = link.Invert(low + (effect * (int.PopCount(combination) + shift)));
        }

        return true;
    }
}
