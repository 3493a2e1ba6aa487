namespace Slam.Core;

/// <summary>
/// Finds patterns outside a set that share a column of Γ with one inside, without listing 2^K patterns.
/// </summary>
internal static class Twins
{
    private enum Kind
    {
        Any,
        SameClass,
        OtherClass,
    }

    public static ConditionResult CompleteQ { get; } =
        ConditionResult.Proved("Q contains the identity, so all columns of Γ are distinct.");

    public static ConditionResult ConditionC(PatternColumns set, int steps)
    {
        if (set.Test.Singles.All(items => items.Length > 0))
        {
            return CompleteQ;
        }

        var budget = new Budget(steps);
        return Find(set, Kind.Any, budget).FirstOrDefault() is { } pair ? Refutation(set, pair)
            : budget.IsSpent ? budget.RanOut
            : ConditionResult.Proved(
                $"No {(set.Test.Allowed.Exist ? "allowed " : "")}pattern outside the set shares a column of Γ with one "
                    + "inside."
            );
    }

    /// <summary>Pairs of a pattern of the set and an equivalent one outside it, at most one for each pattern.</summary>
    public static IEnumerable<ValueList<AttributePattern>> Equivalent(PatternColumns set, Budget budget) =>
        set.Test.Visible.Count == set.Q.AttributeCount ? [] : Find(set, Kind.SameClass, budget);

    /// <summary>Corollary 3, from conditions A and B on one pattern of each class.</summary>
    public static ConditionResult OnClasses(PatternColumns classes, ConditionResult strict, int steps)
    {
        if (!strict.Holds)
        {
            return strict;
        }

        // With two parameters an item, or a complete Q, a column of Γ is a class and C holds by definition.
        var budget = new Budget(steps);
        var automatic = classes.Test.IsTwoParameter || classes.Test.Singles.All(items => items.Length > 0);
        return !automatic && Find(classes, Kind.OtherClass, budget).FirstOrDefault() is { } pair
                ? Refutation(classes, pair)
            : budget.IsSpent ? budget.RanOut
            : strict with { Reason = "Conditions A, B and C hold on one pattern of each class." };
    }

    /// <summary>The attributes in which a single flip leads to a twin outside the set.</summary>
    public static int[] HiddenAttributes(PatternColumns set)
    {
        HashSet<AttributePattern> inside = [.. set.Patterns];
        ulong[][] words = [.. set.Patterns.Select(pattern => pattern.Words.ToArray())];
        return
        [
            .. set.Test.Attributes.Where(k =>
                set.Test.Singles[k].Length == 0
                && Enumerable
                    .Range(0, set.Count)
                    .Any(l => FlipKeepsColumn(set, l, k, words[l]) && !inside.Contains(set.Patterns[l].Flip(k)))
            ),
        ];
    }

    /// <summary>The attributes in which a single flip leads to an allowed pattern of the same class.</summary>
    public static IEnumerable<int> OpenAttributes(PatternColumns set) =>
        set
            .Test.Visible.Complement()
            .Attributes.Where(k =>
                Enumerable
                    .Range(0, set.Count)
                    .Any(l =>
                        FlipKeepsColumn(set, l, k, [.. set.Patterns[l].Words])
                        && set.Test.Allowed.Allows(set.Patterns[l].Flip(k))
                    )
            );

    private static ConditionResult Refutation(PatternColumns set, ValueList<AttributePattern> pair) =>
        ConditionResult.RefutedBy(
            pair[0],
            pair[1],
            $"{Phrases.Pair(set.Q, pair[0], pair[1])} have the same column of Γ, and only the first is in the set."
        );

    // Under one gate, single flips connect the patterns of a column, also those that prerequisites leave. Under both
    // they do not: 01 and 10 look alike to a DINA and a DINO item on both attributes.
    private static IEnumerable<ValueList<AttributePattern>> Find(PatternColumns set, Kind kind, Budget budget) =>
        set.Test.Allowed.Listed is { } listed ? Among(set, kind, listed)
        : set.Test.Gate is null || kind == Kind.OtherClass ? Solved(set, kind, budget)
        : Neighbours(set, kind);

    private static IEnumerable<ValueList<AttributePattern>> Among(
        PatternColumns set,
        Kind kind,
        ValueList<AttributePattern> listed
    )
    {
        var outside = new PatternColumns(set.Test, [.. listed.Except(set.Patterns)]);
        var byColumn = Enumerable.Range(0, outside.Count).ToLookup(m => ValueList.Create(outside.Column(m)));
        bool SameClass(int l, int m) =>
            set.Patterns[l].Intersect(set.Test.Visible) == outside.Patterns[m].Intersect(set.Test.Visible);
        return Enumerable
            .Range(0, set.Count)
            .SelectMany(l =>
                byColumn[ValueList.Create(set.Column(l))]
                    .Where(m => kind == Kind.Any || SameClass(l, m) == (kind == Kind.SameClass))
                    .Take(1)
                    .Select(m => ValueList.Create([set.Patterns[l], outside.Patterns[m]]))
            );
    }

    private static IEnumerable<ValueList<AttributePattern>> Neighbours(PatternColumns set, Kind kind)
    {
        var test = set.Test;
        int[] hidden =
        [
            .. test.Attributes.Where(k => kind == Kind.Any ? test.Singles[k].Length == 0 : !test.Visible.Has(k)),
        ];
        HashSet<AttributePattern> inside = [.. set.Patterns];
        var words = new ulong[Bits.Words(set.Q.AttributeCount)];
        for (var l = 0; l < set.Count; l++)
        {
            set.Patterns[l].Words.CopyTo(words, 0);
            foreach (var k in hidden)
            {
                if (
                    FlipKeepsColumn(set, l, k, words)
                    && set.Patterns[l].Flip(k) is var twin
                    && !inside.Contains(twin)
                    && test.Allowed.Allows(twin)
                )
                {
                    yield return [set.Patterns[l], twin];
                    break;
                }
            }
        }
    }

    private static bool FlipKeepsColumn(PatternColumns set, int pattern, int attribute, ulong[] words)
    {
        var (items, same) = (set.Q.ItemsOfAttribute[attribute], true);
        words[attribute >> 6] ^= 1UL << attribute;
        for (var i = 0; same && i < items.Length; i++)
        {
            same = set.Test.IsCapable(items[i], words) == set.IsCapable(items[i], pattern);
        }

        words[attribute >> 6] ^= 1UL << attribute;
        return same;
    }

    private static IEnumerable<ValueList<AttributePattern>> Solved(PatternColumns set, Kind kind, Budget budget)
    {
        foreach (
            var sharing in Enumerable
                .Range(0, set.Count)
                .GroupBy(l =>
                    kind == Kind.Any
                        ? ValueList.Create(set.Column(l))
                        : set.Test.ClassOf(set.Patterns[l].Words, set.Column(l))
                )
        )
        {
            if (budget.IsSpent)
            {
                yield break;
            }

            if (Solve(set, [.. sharing], kind, budget) is { } twin)
            {
                yield return [set.Patterns[sharing.First()], twin];
            }
        }
    }

    private static AttributePattern? Solve(PatternColumns set, int[] sharing, Kind kind, Budget budget)
    {
        var (test, own, solver) = (set.Test, set.Patterns[sharing[0]], new SatSolver(budget));
        int[] has =
        [
            .. test.Attributes.Select(k =>
                test.Singles[k].Length > 0 || (kind == Kind.SameClass && test.Visible.Has(k))
                    ? (own.Has(k) ? SatSolver.True : SatSolver.False)
                    : solver.NewLiteral(own.Has(k))
            ),
        ];
        for (var j = 0; j < set.Q.ItemCount; j++)
        {
            var capable = set.IsCapable(j, sharing[0]);
            var wanted = Array.ConvertAll(test.Required(j), k => has[k] ^ (capable ? 0 : 1));
            if (capable == (test.Measurement.Models[j].Gate == Gate.Conjunctive))
            {
                Array.ForEach(wanted, literal => solver.Add(literal));
            }
            else
            {
                solver.Add(wanted);
            }
        }

        foreach (var edge in test.Allowed.Edges)
        {
            solver.Add(has[edge.Before], has[edge.After] ^ 1);
        }

        var differing = kind == Kind.OtherClass ? test.Visible.Attributes : test.Attributes;
        foreach (var pattern in sharing.Select(l => set.Patterns[l]))
        {
            solver.Add([.. differing.Select(k => has[k] ^ (pattern.Has(k) ? 1 : 0))]);
        }

        return solver.Solve() == Verdict.Holds
            ? AttributePattern.FromAttributes(own.Length, test.Attributes.Where(k => solver.IsTrue(has[k])))
            : null;
    }
}
