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
        double[] first = new double[measurement.TotalGroups],
            second = new double[measurement.TotalGroups];
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var groups = new (int Old, int New)[patterns.Count];
            for (var l = 0; l < groups.Length; l++)
            {
                groups[l] = (test.Group(j, patterns[l].Words), test.Group(j, rival[l].Words));
            }

            Span<double> own = measurement.Slice(first, j),
                other = measurement.Slice(second, j);
            var found =
                test.HasTwoLevels(j) || test.HasAllEffects(j)
                    ? FreeValues(groups, !test.HasTwoLevels(j) && test.IsOrdered(j), own, other)
                    : MainEffects(groups, measurement.Models[j].Link, own, other);
            if (!found)
            {
                return null;
            }
        }

        ValueList<double> shares = [.. patterns.Select(_ => 1.0 / patterns.Count)];
        return [new(new(measurement, first), patterns, shares), new(new(measurement, second), [.. rival], shares)];
    }

    private static bool FreeValues((int Old, int New)[] groups, bool ordered, Span<double> own, Span<double> other)
    {
        var (top, ranks) = (own.Length - 1, ordered ? Ranks([.. groups.Distinct()], own.Length) : null);
        if (ordered && ranks is null)
        {
            return false;
        }

        foreach (var (before, after) in groups)
        {
            var rank = ranks?[before] ?? before;
            own[before] = other[after] = before == top || after == top ? 0.8 : (2 + (4.0 * rank / own.Length)) / 10;
        }

        FillEmptyGroups(own);
        FillEmptyGroups(other);
        return true;
    }

    // Ranks of the old groups that respect the subset order under both labels; null if the two orders form a cycle.
    private static int[]? Ranks((int Old, int New)[] groups, int count)
    {
        static bool Below((int Old, int New) a, (int Old, int New) b) =>
            a.Old != b.Old && ((a.Old & ~b.Old) == 0 || (a.New & ~b.New) == 0);

        var (ranks, next) = (new int[count], 0);
        var waiting = groups
            .GroupBy(b => b.Old)
            .ToDictionary(bs => bs.Key, bs => bs.Sum(b => groups.Count(a => Below(a, b))));
        while (waiting.Count > 0)
        {
            var (lowest, below) = waiting.MinBy(entry => (entry.Value, entry.Key));
            if (below > 0)
            {
                return null;
            }

            waiting.Remove(lowest);
            ranks[lowest] = next++;
            foreach (var b in groups.Where(a => a.Old == lowest).SelectMany(a => groups.Where(b => Below(a, b))))
            {
                waiting[b.Old]--;
            }
        }

        return ranks;
    }

    // A group without a pattern takes the highest value below it, which keeps any order that the others have.
    private static void FillEmptyGroups(Span<double> values)
    {
        values[^1] = values[^1] == 0 ? 0.9 : values[^1];
        for (var group = 0; group < values.Length; group++)
        {
            var highest = 0.1;
            for (var rest = group; rest != 0; rest &= rest - 1)
            {
                highest = Math.Max(highest, values[group ^ (rest & -rest)]);
            }

            values[group] = values[group] == 0 ? highest : values[group];
        }
    }

    // Only flips of constant attributes are sure to stay in the model: each moves an effect into the intercept or out.
    private static bool MainEffects((int Old, int New)[] groups, Link link, Span<double> own, Span<double> other)
    {
        var (old, flipped) = (groups[0].Old, groups[0].Old ^ groups[0].New);
        if (Array.Exists(groups, group => (group.Old ^ group.New) != flipped || ((group.Old ^ old) & flipped) != 0))
        {
            return false;
        }

        // Values from 0.4 to 0.6 stay within (0, 1) on every link when shifted by their whole range.
        var (low, shift) = (link.Apply(0.4), int.PopCount(old) - int.PopCount(old ^ flipped));
        var effect = (link.Apply(0.6) - low) / int.Log2(own.Length);
        for (var group = 0; group < own.Length; group++)
        {
            own[group] = link.Invert(low + (effect * int.PopCount(group)));
            other[group] = link.Invert(low + (effect * (int.PopCount(group) + shift)));
        }

        return true;
    }
}
