namespace Slam.Core;

/// <summary>
/// Other labels for the latent classes of a pattern set, changed entry by entry, and the test of whether they carry the
/// set's Θ. An entry is one attribute of one pattern, numbered pattern × K + attribute.
/// </summary>
/// <param name="set">The true patterns.</param>
/// <param name="generic">Whether all combinations of an item differ in θ. If not, only the capable combination is sure to.</param>
/// <param name="budget">Charged for each item looked at.</param>
internal sealed class Relabelling(PatternColumns set, bool generic, Budget budget)
{
    private readonly TestStructure test = set.Test;
    private readonly int attributes = set.Q.AttributeCount;
    private readonly ulong[][] labels = [.. set.Patterns.Select(pattern => pattern.Words.ToArray())];
    private readonly List<int> offered = [];
    private int[]? repair;

    /// <summary>The entries that may not change any more.</summary>
    public bool[] Locked { get; } = new bool[set.Count * set.Q.AttributeCount];

    /// <summary>For a two-level item whose row of Γ is constant, the constant that the labels must give it.</summary>
    public bool?[] Demanded { get; } = new bool?[set.Q.ItemCount];

    public AttributePattern[] Patterns =>
        Array.ConvertAll(labels, words => new AttributePattern(attributes, [.. words]));

    public void Flip(int entry) => labels[entry / attributes][(entry % attributes) >> 6] ^= 1UL << (entry % attributes);

    public bool IsCapable(int item, int pattern) => test.IsCapable(item, labels[pattern]);

    public bool HasConstantRow(int item)
    {
        var l = 1;
        while (l < set.Count && set.IsCapable(item, l) == set.IsCapable(item, 0))
        {
            l++;
        }

        return l == set.Count;
    }

    /// <summary>
    /// Null if the labels carry Θ on these items; otherwise unlocked entries of which one has to flip.
    /// </summary>
    public int[]? Repair(IReadOnlyList<int> items)
    {
        repair = null;
        for (var i = items.Count - 1; i >= 0 && repair is not { Length: <= 1 }; i--)
        {
            budget.Spend((long)set.Count * (1 + test.Required(items[i]).Length));
            if (test.HasTwoValues(items[i]))
            {
                CheckTwoValues(items[i]);
            }
            else
            {
                CheckGroups(items[i]);
            }
        }

        return repair;
    }

    /// <summary>Null if every label is allowed; otherwise unlocked entries of which one has to flip.</summary>
    public int[]? Permit()
    {
        var allowed = test.Allowed;
        budget.Spend(allowed.Exist ? (long)set.Count * (8 + allowed.Edges.Count) : 0);
        var l = allowed.Exist ? Array.FindIndex(Patterns, label => !allowed.Allows(label)) : -1;
        if (l < 0)
        {
            return null;
        }

        var (label, start) = (new AttributePattern(attributes, labels[l]), l * attributes);
        if (allowed.Edges.FirstOrDefault(edge => label.Has(edge.After) && !label.Has(edge.Before)) is { } broken)
        {
            return Array.FindAll([start + broken.Before, start + broken.After], entry => !Locked[entry]);
        }

        // Each listed pattern that the locks leave in reach needs all its flips, so its first stands for them.
        budget.Spend((long)allowed.Listed!.Count * attributes);
        return
        [
            .. allowed
                .Listed.Select(member => Phrases.Difference(member, label))
                .Where(flips => flips.All(k => !Locked[start + k]))
                .Select(flips => start + flips[0])
                .Distinct(),
        ];
    }

    // Two values of θ fix the row of Γ. One value fixes only that it is constant.
    private void CheckTwoValues(int item)
    {
        var constant = HasConstantRow(item);
        for (var l = 0; l < set.Count; l++)
        {
            var wanted = constant ? Demanded[item] : set.IsCapable(item, l);
            if (IsCapable(item, l) != (wanted ?? IsCapable(item, 0)))
            {
                Offer(item, l, wanted is null ? 0 : l, wholeGroup: false);
            }
        }
    }

    // Different values of θ need different combinations, and the new capable combination, unless empty, is where θ is highest.
    private void CheckGroups(int item)
    {
        var top = test.CapableCombination(item);
        int[] old = [.. set.Patterns.Select(pattern => test.Combination(item, pattern.Words))];
        var (hadCapable, firstOfOld, firstOfNew) = (old.Contains(top), new int[top + 1], new int[top + 1]);
        budget.Spend(16 + set.Count + (top >> 2));
        for (var l = 0; l < set.Count; l++)
        {
            var combination = test.Combination(item, labels[l]);
            var (oldMate, newMate) = (First(firstOfOld, old[l], l), First(firstOfNew, combination, l));
            if (hadCapable && combination == top && old[l] != top)
            {
                Offer(item, l, l, wholeGroup: false);
            }

            if ((combination == top) != IsCapable(item, oldMate))
            {
                Offer(item, l, oldMate, wholeGroup: false);
            }

            if (generic ? old[l] != old[newMate] : (old[l] == top) != (old[newMate] == top))
            {
                Offer(item, l, newMate, wholeGroup: true);
            }
        }

        if (repair is null && test.IsOrdered(item))
        {
            CheckOrder(item, old, firstOfNew);
        }
    }

    // A pattern whose θ is surely higher than another's cannot get a combination below the other's.
    private void CheckOrder(int item, int[] old, int[] firstOfNew)
    {
        var top = firstOfNew.Length - 1;
        int[] held = [.. Enumerable.Range(0, top + 1).Where(combination => firstOfNew[combination] > 0)];
        budget.Spend(held.Length * held.Length);
        foreach (var lower in held)
        {
            foreach (var upper in held)
            {
                var (a, b) = (firstOfNew[lower] - 1, firstOfNew[upper] - 1);
                if ((lower & ~upper) == 0 && old[a] != old[b] && (generic ? (old[b] & ~old[a]) == 0 : old[a] == top))
                {
                    Offer(item, a, b, wholeGroup: true);
                }
            }
        }
    }

    private static int First(int[] firstPlusOne, int combination, int pattern) =>
        (firstPlusOne[combination] = firstPlusOne[combination] == 0 ? pattern + 1 : firstPlusOne[combination]) - 1;

    private void Offer(int item, int first, int second, bool wholeGroup)
    {
        budget.Spend(4 * test.Required(item).Length);
        offered.Clear();
        AddEntries(item, first, wholeGroup);
        if (second != first)
        {
            AddEntries(item, second, wholeGroup);
        }

        repair = repair is null || offered.Count < repair.Length ? [.. offered] : repair;
    }

    // To open a closed gate every attribute that closes it has to flip, so one of them stands for all.
    private void AddEntries(int item, int pattern, bool wholeGroup)
    {
        var closing = test.Measurement.Models[item].Gate == Gate.Conjunctive ? 0 : 1;
        var (start, chosen) = (pattern * attributes, -1);
        foreach (var k in test.Required(item))
        {
            var closes = !wholeGroup && Bits.Get(labels[pattern], k) == closing;
            chosen = closes && (chosen < 0 || Locked[start + k]) ? k : chosen;
        }

        foreach (var k in test.Required(item))
        {
            if ((chosen < 0 || k == chosen) && !Locked[start + k])
            {
                offered.Add(start + k);
            }
        }
    }
}
