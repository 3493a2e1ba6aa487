namespace Slam.Core;

/// <summary>The classes of patterns that share a column of Γ, found without enumerating all 2^K patterns.</summary>
public static class EquivalenceClasses
{
    /// <summary>
    /// One pattern of each class, in order. Conjunctive: the unions of q-vectors (the paper's A_Q), each the least of
    /// its class. Disjunctive: their complements, each the greatest.
    /// </summary>
    /// <exception cref="LimitExceededException">There are more than <see cref="Limits.Candidates"/>.</exception>
    public static ValueList<AttributePattern> Representatives(QMatrix q, Gate gate = Gate.Conjunctive)
    {
        Require.Defined(gate);
        var limit = Limits.Candidates(q.ItemCount);
        var unions = Unions(q.AttributeCount, q.Rows, limit)
            ?? throw new LimitExceededException(
                $"Q has more than {limit} equivalence classes, too many to list. Ask about single patterns instead."
            );
        return [.. unions.Select(union => gate == Gate.Conjunctive ? union : union.Complement()).Order()];
    }

    /// <summary>The member of <see cref="Representatives"/> that has the same column of Γ as the pattern.</summary>
    public static AttributePattern RepresentativeOf(
        QMatrix q,
        AttributePattern pattern,
        Gate gate = Gate.Conjunctive
    ) =>
        Require.Defined(gate) == Gate.Conjunctive
            ? UnionWithin(pattern, q.Rows)
            : UnionWithin(pattern.Complement(), q.Rows).Complement();

    /// <summary>The union of the generators that the pattern covers.</summary>
    internal static AttributePattern UnionWithin(AttributePattern pattern, IEnumerable<AttributePattern> generators) =>
        generators.Where(pattern.Covers).Aggregate(AttributePattern.None(pattern.Length), (all, g) => all.Union(g));

    /// <summary>Every union of generators, the empty one included; null if there are more than the limit.</summary>
    internal static List<AttributePattern>? Unions(int length, IEnumerable<AttributePattern> generators, int limit)
    {
        var none = AttributePattern.None(length);
        AttributePattern[] distinct = [.. generators.Distinct().Where(g => g != none).OrderBy(g => g.Count)];

        // m disjoint generators have 2^m unions, which settles most large cases at once.
        var (used, disjoint) = (none, 0);
        foreach (var generator in distinct.Where(g => !g.Overlaps(used)))
        {
            (used, disjoint) = (used.Union(generator), disjoint + 1);
        }

        if (Math.Pow(2, disjoint) > limit)
        {
            return null;
        }

        List<AttributePattern> unions = [none];
        HashSet<AttributePattern> seen = [none];
        foreach (var generator in distinct.Where(g => !seen.Contains(g)))
        {
            for (int l = 0, known = unions.Count; l < known; l++)
            {
                var union = unions[l].Union(generator);
                if (seen.Add(union))
                {
                    unions.Add(union);
                }

                if (unions.Count > limit)
                {
                    return null;
                }
            }
        }

        return unions;
    }
}
