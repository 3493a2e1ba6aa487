namespace Slam.Core;

/// <summary>
/// The search for S1 and S2. It tries a colouring of the items, hands the pairs of patterns that it fails to a
/// satisfiability solver, and repeats; most pairs never need a clause.
/// </summary>
internal sealed class SplitSearch
{
    private const int FailuresCollected = 256;

    private readonly PatternColumns set;
    private readonly Func<int, bool>? alterable;
    private readonly Budget budget;

    private SplitSearch(PatternColumns set, Func<int, bool>? alterable, int steps) =>
        (this.set, this.alterable, budget) = (set, alterable, new(steps));

    /// <summary>Conditions A and B.</summary>
    public static ConditionResult Strict(PatternColumns set, int steps) =>
        ThreeIdentities(set.Test) ?? new SplitSearch(set, null, steps).Run();

    /// <summary>
    /// Conditions A* and B*, given the answer about A and B, with only some items open to alteration.
    /// </summary>
    public static ConditionResult Generic(
        PatternColumns set,
        ConditionResult strict,
        int steps,
        Func<int, bool>? alterable = null
    ) => strict.Holds ? Unaltered(strict) : new SplitSearch(set, alterable ?? (_ => true), steps).Run();

    public static ConditionResult Unaltered(ConditionResult strict) =>
        strict with
        {
            Reason = "Conditions A and B hold, so no entry needs altering.",
        };

    /// <summary>The proof for any pattern set if Q holds the identity three times; otherwise null.</summary>
    public static ConditionResult? ThreeIdentities(TestStructure test) =>
        test.Singles.Any(items => items.Length < 3)
            ? null
            : ConditionResult.Proved(
                "Q holds the identity three times: in S1, in S2 and among the other items.",
                new([.. test.Singles.Select(items => items[0])], [.. test.Singles.Select(items => items[1])], [])
            );

    private ConditionResult Run()
    {
        if (TooClosePair() is { } refutation)
        {
            return refutation;
        }

        var encoding = new SplitEncoding(set, alterable ?? (_ => false), budget);
        for (var batch = 4; ; batch += 2)
        {
            switch (encoding.Solve())
            {
                case Verdict.Unknown:
                    return budget.RanOut;
                case Verdict.Fails:
                    return ConditionResult.Refuted(
                        $"No split of the {set.Q.ItemCount} items into S1, S2 and the rest serves every pair of "
                            + $"patterns{(alterable is null ? "" : ", however it is altered")}: "
                            + "the search was exhaustive."
                    );
            }

            var (s1, s2, altered) = Read(encoding);
            var failures = set.Pairs()
                .TakeWhile(_ => budget.Spend(set.Width))
                .Where(pair => !Serves(s1, s2, altered, pair.First, pair.Second))
                .Take(FailuresCollected)
                .ToList();
            if (failures.Count == 0 && !budget.IsSpent)
            {
                return Proof(encoding, altered);
            }

            foreach (var pair in failures.OrderBy(pair => set.Distance(pair.First, pair.Second)).Take(batch))
            {
                if (!budget.IsSpent)
                {
                    encoding.Add(pair.First, pair.Second);
                }
            }
        }
    }

    // A pair needs an item in each of S1, S2 and the rest, or two in each of S1 and S2.
    private ConditionResult? TooClosePair()
    {
        foreach (var (a, b) in set.Pairs())
        {
            if (!budget.Spend(set.Width))
            {
                break;
            }

            var distance = set.Distance(a, b);
            if (distance >= 3)
            {
                continue;
            }

            var (first, second) = (set.Patterns[a], set.Patterns[b]);
            var (usable, needed) = alterable is null ? (distance, 3) : (Touching(a, b), distance == 0 ? 4 : 3);
            if (usable < needed)
            {
                var verb = alterable is null ? "are told apart by" : "can be told apart, even after altering, by";
                return ConditionResult.RefutedBy(
                    first,
                    second,
                    $"{Phrases.Pair(set.Q, first, second)} {verb} {Phrases.Items(usable)}; they need {needed}."
                );
            }
        }

        return null;
    }

    private int Touching(int a, int b)
    {
        var (first, second, touching) = (set.Patterns[a].Words, set.Patterns[b].Words, 0);
        for (var j = 0; j < set.Q.ItemCount && touching < 4; j++)
        {
            budget.Spend(first.Length);
            var (row, differing) = (set.Q.Rows[j].Words, 0UL);
            for (var w = 0; w < row.Length; w++)
            {
                differing |= row[w] & (first[w] ^ second[w]);
            }

            touching += differing == 0 ? 0 : 1;
        }

        return touching;
    }

    private (ulong[] S1, ulong[] S2, ulong[] Altered) Read(SplitEncoding encoding)
    {
        budget.Spend(set.Q.ItemCount + set.Words.Length);
        ulong[][] colours = [new ulong[set.Width], new ulong[set.Width], new ulong[set.Width]];
        ulong[] altered = [.. set.Words];
        for (var j = 0; j < set.Q.ItemCount; j++)
        {
            Bits.Set(colours[encoding.ColourOf(j)], j);
            var patterns = encoding.MayBeAltered(j) && budget.Spend(2L * set.Count) ? set.Count : 0;
            for (var l = 0; l < patterns; l++)
            {
                altered[(l * set.Width) + (j >> 6)] |= (encoding.IsAltered(j, l) ? 1UL : 0) << j;
            }
        }

        return (colours[1], colours[2], altered);
    }

    private bool Serves(ulong[] s1, ulong[] s2, ulong[] altered, int first, int second)
    {
        ulong up1 = 0,
            up2 = 0,
            down1 = 0,
            down2 = 0,
            rest = 0;
        for (var w = 0; w < set.Width; w++)
        {
            var (a, b) = (altered[(first * set.Width) + w], altered[(second * set.Width) + w]);
            (up1, up2) = (up1 | (~a & b & s1[w]), up2 | (~a & b & s2[w]));
            (down1, down2) = (down1 | (a & ~b & s1[w]), down2 | (a & ~b & s2[w]));
            rest |= (a ^ b) & ~(s1[w] | s2[w]);
        }

        var (up, down) = (up1 != 0, down1 != 0);
        return up == (up2 != 0) && down == (down2 != 0) && ((up && down) || ((up || down) && rest != 0));
    }

    private ConditionResult Proof(SplitEncoding encoding, ulong[] altered)
    {
        var items = Enumerable.Range(0, set.Q.ItemCount);
        var alterations =
            from j in items.Where(encoding.MayBeAltered)
            from l in Enumerable.Range(0, set.Count)
            where Bits.Get(altered.AsSpan(l * set.Width), j) == 1 && !set.IsCapable(j, l)
            select new Alteration(j, set.Q.Rows[j].Intersect(set.Patterns[l]), set.Q.Rows[j].Except(set.Patterns[l]));
        return ConditionResult.Proved(
            $"{(alterable is null ? "" : "With the altered entries, ")}S1 and S2 each tell all patterns apart "
                + "and order them alike, and the other items separate every ordered pair.",
            new(
                [.. items.Where(j => encoding.ColourOf(j) == 1)],
                [.. items.Where(j => encoding.ColourOf(j) == 2)],
                [.. alterations.Distinct()]
            )
        );
    }
}
