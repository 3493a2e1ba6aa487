namespace Slam.Core;

/// <summary>What is left of a verdict when nobody answered all items.</summary>
internal static class BookletCheck
{
    /// <summary>
    /// The proof for the items as they were answered: conditions that hold within one booklet, from which the other
    /// items follow.
    /// </summary>
    /// <param name="test">The test with its booklets.</param>
    /// <param name="whole">The proof if everybody had answered everything.</param>
    /// <param name="listed">The patterns, asked for only if needed.</param>
    /// <param name="steps">The budget of each search.</param>
    public static Proof Narrow(TestStructure test, Proof whole, Func<PatternColumns> listed, int steps)
    {
        if (!whole.Exists || test.Booklets is not { } booklets)
        {
            return whole;
        }

        if (booklets.HasWhole)
        {
            return whole.On(booklets.Answered) with { Booklet = [] };
        }

        var set = listed();
        bool TellsApart(Booklet booklet)
        {
            var (seen, masked) = (new HashSet<ValueList<ulong>>(), new ulong[set.Width]);
            return Enumerable
                .Range(0, set.Count)
                .All(l =>
                {
                    System.Numerics.Tensors.TensorPrimitives.BitwiseAnd(set.Column(l), booklet.Words, masked);
                    return seen.Add([.. masked]);
                });
        }

        var proofs = booklets
            .Anchors.Where(booklet => booklets.FollowFrom(booklet, TellsApart, (8L + set.Width) * set.Count))
            .Select(booklet => Within(set, booklet, steps))
            .Where(proof => proof.Exists);
        return proofs.FirstOrDefault(Proof.None);
    }

    /// <summary>
    /// Two patterns that differ in two sets of attributes, no booklet bearing on both, can trade one set unseen.
    /// </summary>
    /// <returns>An attribute of each set, and the witness; null if no such pair was found.</returns>
    public static (int First, int Second, ValueList<SlamModel> Witness)? Crossing(PatternColumns set, int steps)
    {
        var (links, budget) = (set.Test.Booklets!.Links(set.Q), new Budget(steps));
        foreach (var (a, b) in set.Pairs().TakeWhile(_ => budget.Spend(links.Length)))
        {
            var differing = Phrases.Difference(set.Patterns[a], set.Patterns[b]).Where(k => links[k].Has(k));
            var parts = Booklets.Components(links, [.. differing]);
            foreach (var part in parts.Count > 1 ? parts : [])
            {
                (int From, AttributePattern To)[] moves =
                [
                    .. new[] { a, b }.Select(l =>
                        (l, part.Aggregate(set.Patterns[l], (pattern, k) => pattern.Flip(k)))
                    ),
                ];
                if (moves.All(move => set.Test.Allowed.Allows(move.To)))
                {
                    var other = parts.First(other => other != part)[0];
                    return (Math.Min(part[0], other), Math.Max(part[0], other), Moved(set, moves));
                }
            }
        }

        return null;
    }

    private static Proof Within(PatternColumns whole, Booklet booklet, int steps)
    {
        var test = new TestStructure(Booklets.Within(whole.Test.Measurement, booklet)) { Allowed = whole.Test.Allowed };
        var set = new PatternColumns(test, whole.Patterns);
        var strict = SplitSearch.Strict(set, steps);
        var exact = test.HasOneGate && Identifiability.IsEverything(test.Q, set.Patterns);
        var proof =
            strict.Holds ? new(Basis.ConditionsAB, strict.Certificate)
            : exact && Conditions.Dina(test.Q) is { Holds: true } dina ? new(Basis.DinaConditions, dina.Certificate)
            : test.IsTwoParameter ? HierarchyCheck.ProofOf(set, HierarchyConditions.Of(test))
            : GenericSupport.Of(
                test,
                strict,
                Conditions.GenericQ(test.Q, steps),
                SplitSearch.Generic(set, strict, steps),
                set,
                steps
            );
        return proof.On(booklet);
    }

    // Each move takes one unit of weight: a pattern's whole share if its target is new, and half if it is in the set.
    private static ValueList<SlamModel> Moved(PatternColumns set, (int From, AttributePattern To)[] moves)
    {
        double[] own = [.. set.Patterns.Select(_ => 1.0)],
            other = [.. own];
        var labels = set.Patterns.ToArray();
        foreach (var (from, to) in moves)
        {
            if (set.Patterns.IndexOf(to) is >= 0 and var held)
            {
                (own[from], other[held]) = (2, 2);
            }
            else
            {
                labels[from] = to;
            }
        }

        var (items, total) = (Witnesses.Plain(set.Test, set.Patterns).Items, own.Sum());
        return
        [
            new(items, set.Patterns, [.. own.Select(weight => weight / total)]),
            new(items, [.. labels], [.. other.Select(weight => weight / total)]),
        ];
    }
}
