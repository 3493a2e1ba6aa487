namespace Slam.Core;

/// <summary>
/// Counts the patterns that satisfy some clauses, and how many have each attribute, without listing them: it branches
/// on attributes, and multiplies parts that share none. A literal is twice the attribute, plus 1 for having it.
/// </summary>
/// <remarks>
/// The problem is #P-hard. Beyond a budget the shares come from a Gibbs sampler and the count is their entropy's upper
/// bound, so that no member's probability is overstated.
/// </remarks>
internal sealed class SolutionCounter
{
    private const int MostClauseVisits = 100_000;
    private const int MostRemembered = 100_000;
    private const int Sweeps = 2000;

    private readonly Dictionary<ValueList<int>, Solutions> known = [];
    private int budget;

    /// <summary>The solutions that differ from one of them in the free attributes only.</summary>
    public ClassMembers Members(AttributePattern solution, AttributePattern free, IEnumerable<int[]> clauses)
    {
        int[][] open =
        [
            .. clauses
                .Where(clause => !clause.Any(l => !free.Has(l >> 1) && Holds(solution.Words, l)))
                .Select(clause => Array.FindAll(clause, l => free.Has(l >> 1)))
                .Where(clause => clause.Any(l => Holds(solution.Words, l))),
        ];
        budget = MostClauseVisits;
        var all = Solve(open) ?? Sample(solution, open);
        return new(
            Math.Round(Math.Pow(2, Math.Min(free.Count + all.LogShare, 1000))),
            [.. free.Attributes.Select(k => (k, all.ShareOf(k))).Where(entry => entry.Item2 is > 1e-12 and < 1 - 1e-12)]
        );
    }

    private static bool Holds(ulong[] pattern, int literal) => Bits.Get(pattern, literal >> 1) == (literal & 1);

    private static int[][] Given(int[][] clauses, HashSet<int> literals) =>
        [
            .. clauses
                .Where(clause => !clause.Any(literals.Contains))
                .Select(clause => Array.FindAll(clause, l => !literals.Contains(l ^ 1))),
        ];

    private static IEnumerable<int[][]> Parts(int[][] clauses)
    {
        var parents = new Dictionary<int, int>();
        int Root(int k) => parents.TryGetValue(k, out var parent) ? parents[k] = Root(parent) : k;
        foreach (var clause in clauses)
        {
            foreach (var root in clause.Select(l => Root(l >> 1)).Where(root => root != Root(clause[0] >> 1)))
            {
                parents[root] = Root(clause[0] >> 1);
            }
        }

        return clauses.GroupBy(clause => Root(clause[0] >> 1)).Select(part => part.ToArray());
    }

    private static Solutions Sample(AttributePattern start, int[][] clauses)
    {
        var uses = clauses
            .SelectMany(clause => clause, (clause, l) => (Attribute: l >> 1, Clause: clause))
            .GroupBy(use => use.Attribute, use => use.Clause)
            .Select(group => (Attribute: group.Key, Clauses: group.ToArray()))
            .ToArray();
        var (state, random, sums) = (start.Words.ToArray(), new RandomKey(0).Stream(), new double[uses.Length]);
        Predicate<int> holds = l => Holds(state, l);
        Predicate<int[]> satisfied = clause => Array.Exists(clause, holds);
        for (var step = 0; step < Sweeps * uses.Length; step++)
        {
            var (k, own) = uses[step % uses.Length];
            state[k >> 6] ^= 1UL << k;
            var isFree = Array.TrueForAll(own, satisfied);
            state[k >> 6] ^= !isFree || random.NextInt(2) == 0 ? 1UL << k : 0;
            sums[step % uses.Length] += isFree ? 0.5 : Bits.Get(state, k);
        }

        var shares = uses.Zip(sums).ToDictionary(entry => entry.First.Attribute, entry => entry.Second / Sweeps);
        static double Entropy(double p) => p > 0 ? -p * Math.Log2(p) : 0;
        return new(shares.Values.Sum(p => Entropy(p) + Entropy(1 - p) - 1), shares);
    }

    // Null once the budget is spent.
    private Solutions? Solve(int[][] clauses)
    {
        HashSet<int> units = [.. clauses.Where(clause => clause.Length == 1).Select(clause => clause[0])];
        if (clauses.Any(clause => clause.Length == 0) || units.Any(l => units.Contains(l ^ 1)))
        {
            return new(double.NegativeInfinity, []);
        }

        var (logShare, shares) = (-(double)units.Count, units.ToDictionary(l => l >> 1, l => (double)(l & 1)));
        foreach (var part in units.Count > 0 ? [Solve(Given(clauses, units))] : Parts(clauses).Select(Branch))
        {
            if (part is null)
            {
                return null;
            }

            logShare += part.LogShare;
            foreach (var (k, share) in part.Shares)
            {
                shares[k] = share;
            }
        }

        return new(logShare, shares);
    }

    private Solutions? Branch(int[][] clauses)
    {
        ValueList<int> key = [.. clauses.SelectMany(clause => clause.Append(-1))];
        if (known.TryGetValue(key, out var found) || (budget -= clauses.Length) < 0)
        {
            return found;
        }

        var attributes = clauses.SelectMany(clause => clause).CountBy(l => l >> 1).ToArray();
        var busiest = attributes.MaxBy(entry => entry.Value).Key;
        if (
            Solve([.. clauses, [2 * busiest]]) is not { } lacking
            || Solve([.. clauses, [(2 * busiest) + 1]]) is not { } having
        )
        {
            return null;
        }

        var top = Math.Max(lacking.LogShare, having.LogShare);
        var (a, b) = (Math.Pow(2, lacking.LogShare - top), Math.Pow(2, having.LogShare - top));
        found = double.IsFinite(top)
            ? new(
                top + Math.Log2(a + b),
                attributes.ToDictionary(
                    k => k.Key,
                    k => ((a * lacking.ShareOf(k.Key)) + (b * having.ShareOf(k.Key))) / (a + b)
                )
            )
            : lacking;
        if (known.Count < MostRemembered)
        {
            known[key] = found;
        }

        return found;
    }

    /// <param name="LogShare">The binary logarithm of the share of all patterns that satisfy the clauses.</param>
    /// <param name="Shares">The share of those that have an attribute; one half for an attribute that is not listed.</param>
    private sealed record Solutions(double LogShare, Dictionary<int, double> Shares)
    {
        public double ShareOf(int attribute) => Shares.GetValueOrDefault(attribute, 0.5);
    }
}
