using System.Numerics;
using static Slam.Core.Definitions;

namespace Slam.Core;

/// <summary>
/// Shows that no other labels exist, by elimination and case splits. A label is a row of cells, one for its combination on
/// each open item and one for each attribute; a cell holds the values that are still possible, as bits. Every answer is
/// null if the steps run out.
/// </summary>
internal sealed class Labellings
{
    private const ulong Lacks = 1,
        Has = 2;
    private const int MostGroups = 64;

    private readonly MeasurementModel test;
    private readonly ValueList<AttributePattern> set;
    private readonly FitSettings settings;
    private readonly int[] free;
    private readonly int[] items;
    private readonly int[][] old;
    private long steps = 200_000_000;

    public Labellings(MeasurementModel test, ValueList<AttributePattern> set, FitSettings settings)
    {
        (this.test, this.set, this.settings) = (test, set, settings);

        // An item that asks for one attribute alone, and shows both its values, pins it. The rest are free.
        bool IsPinned(int k) =>
            set.Any(p => p.Has(k) != set[0].Has(k)) && test.Q.ItemsRequiring(k).Any(j => test.Q.Rows[j].Count == 1);
        free = [.. Range(test.Q.AttributeCount).Where(k => !IsPinned(k))];
        items = [.. free.SelectMany(test.Q.ItemsRequiring).Distinct()];
        old = [.. set.Select(pattern => Array.ConvertAll(items, j => test.GroupOf(j, pattern)))];
        steps = items.Any(j => test.GroupCount(j) > MostGroups) ? -1 : steps;
    }

    private bool IsEverything => set.Count == Math.Pow(2, test.Q.AttributeCount);

    /// <summary>Whether no allowed pattern outside the set is like one inside.</summary>
    /// <param name="byColumn">Whether alike means the same column of Γ, or the same class.</param>
    /// <param name="otherClass">Whether only a pattern counts whose class has no member in the set.</param>
    public bool? HasNoTwin(bool byColumn, bool otherClass)
    {
        HashSet<AttributePattern> inside = [.. set];
        var classes = Range(set.Count).Select(l => ClassKey(l, Own(l))).ToHashSet();
        foreach (var l in Range(IsEverything || free.Length == 0 ? 0 : set.Count))
        {
            var row = Blank(l);
            foreach (var (c, combination) in old[l].Index())
            {
                var top = test.GroupCount(items[c]) - 1;
                row[c] &= byColumn && combination != top ? ~(1UL << top) : 1UL << combination;
            }

            bool IsOwn(ulong[][] rows) =>
                otherClass
                    ? classes.Contains(ClassKey(l, rows[0]))
                    : rows[0].All(BitOperations.IsPow2)
                        && inside.Contains(
                            AttributePattern.FromBits(rows[0][items.Length..].Select(cell => (int)cell - 1))
                        );
            if (CanComplete([row], rows => NarrowLabel(rows[0]), IsOwn) is not false and var found)
            {
                return !found;
            }
        }

        return true;
    }

    /// <summary>Whether no other set of allowed classes carries the set's Θ.</summary>
    /// <param name="generic">Whether all combinations of an item differ in θ. If not, only the capable one is sure to.</param>
    /// <param name="changing">If given, only a set counts in which a label changes one of these attributes.</param>
    public bool? HasNoRival(bool generic, IEnumerable<int>? changing = null)
    {
        if (IsEverything || items.Length == 0)
        {
            return true;
        }

        var classes = Range(set.Count).Select(l => ClassKey(l, Own(l))).ToHashSet();
        bool IsOwn(ulong[][] rows) => classes.SetEquals(rows.Select((row, l) => ClassKey(l, row)));
        bool Narrow(ulong[][] rows) =>
            rows.All(NarrowLabel) && Range(items.Length).All(c => NarrowItem(rows, c, generic));

        // Once no rival changes a cell, the cell keeps its value in all later cases.
        ulong[][] known = [.. Range(set.Count).Select(Blank)];
        foreach (
            var (l, c) in Range(set.Count)
                .SelectMany(l => (changing?.Select(k => items.Length + k) ?? Range(items.Length)).Select(c => (l, c)))
        )
        {
            var own =
                c < items.Length ? 1UL << old[l][c]
                : set[l].Has(c - items.Length) ? Has
                : Lacks;
            if (known[l][c] != own)
            {
                if (CanComplete(With(known, l, c, known[l][c] & ~own), Narrow, IsOwn) is not false and var found)
                {
                    return !found;
                }

                known[l][c] = own;
                Settle(known, Narrow);
            }
        }

        return true;
    }

    // Whether the cells can be narrowed to one value each, other than in a way that is the set's own.
    private bool? CanComplete(ulong[][] start, Func<ulong[][], bool> narrow, Func<ulong[][], bool> isOwn)
    {
        for (var cases = new Stack<ulong[][]>([start]); steps >= 0; )
        {
            if (!cases.TryPop(out var rows))
            {
                return false;
            }

            if (!Settle(rows, narrow) || isOwn(rows))
            {
                continue;
            }

            // Items come first, so that a class is known before its members are tried.
            var open =
                from c in Range(rows[0].Length)
                from l in Range(rows.Length)
                where !BitOperations.IsPow2(rows[l][c])
                select (l, c);
            if (open.Take(1).ToArray() is not [var (label, cell)])
            {
                return true;
            }

            var values = rows[label][cell];
            cases.Push(With(rows, label, cell, values & (values - 1)));
            cases.Push(With(rows, label, cell, values & ~(values - 1)));
        }

        return null;
    }

    private bool Settle(ulong[][] rows, Func<ulong[][], bool> narrow)
    {
        for (long before = -1, now; (now = rows.Sum(row => row.Sum(BitOperations.PopCount))) != before; before = now)
        {
            steps -= 8L * rows.Length * rows[0].Length;
            if (!narrow(rows))
            {
                return false;
            }
        }

        return true;
    }

    // A value of an attribute stays if the label can then still be allowed and reach one of its combinations on each item.
    private bool NarrowLabel(ulong[] row)
    {
        foreach (var k in free.Where(k => row[items.Length + k] == (Lacks | Has)))
        {
            bool Works(ulong value)
            {
                row[items.Length + k] = value;
                steps -= items.Length;
                return CanBeAllowed(row)
                    && Range(items.Length).All(c => !test.Q.Rows[items[c]].Has(k) || (Reachable(row, c) & row[c]) != 0);
            }

            row[items.Length + k] = (Works(Lacks) ? Lacks : 0) | (Works(Has) ? Has : 0);
        }

        foreach (var c in Range(items.Length))
        {
            row[c] &= Reachable(row, c);
        }

        return !row.Contains(0UL) && CanBeAllowed(row);
    }

    private bool CanBeAllowed(ulong[] row)
    {
        var listed = settings.AllowedPatterns;
        steps -= settings.Prerequisites.Count + (4L * listed.Count);
        return settings.Prerequisites.All(edge =>
                (row[items.Length + edge.Before], row[items.Length + edge.After]) != (Lacks, Has)
            )
            && (
                listed.Count == 0
                || listed.Any(p => Range(p.Length).All(k => (row[items.Length + k] & (p.Has(k) ? Has : Lacks)) != 0))
            );
    }

    private ulong Reachable(ulong[] row, int c)
    {
        var (model, cells) = (test.Models[items[c]], test.Q.RequiredBy(items[c]).Select(k => row[items.Length + k]));
        if (model.IsTwoParameter)
        {
            // One attribute can decide a gate; the other outcome takes them all.
            var (any, all) = model.Gate == Gate.Conjunctive ? (Lacks, Has) : (Has, Lacks);
            return (cells.Any(cell => (cell & any) != 0) ? any : 0) | (cells.All(cell => (cell & all) != 0) ? all : 0);
        }

        return cells
            .Index()
            .Aggregate(1UL, (combinations, cell) =>
                ((cell.Item & Lacks) != 0 ? combinations : 0)
                | ((cell.Item & Has) != 0 ? combinations << (1 << cell.Index) : 0)
            );
    }

    // A combination stays if every other label has a combination that goes with it.
    private bool NarrowItem(ulong[][] rows, int c, bool generic)
    {
        var (top, ordered) = (test.GroupCount(items[c]) - 1, IsFullyOrdered(test, items[c]));
        bool Higher(int a, int b) => a != b && (a == top || (generic && ordered && (b & ~a) == 0));

        // Whether the θ of old combinations a and b can be those of new combinations g and h.
        bool Fits(int a, int g, int b, int h) =>
            !(g == h && a != b && (generic || a == top))
            && !(g == top && h != top && (a == b || Higher(b, a)))
            && !(ordered && (g & ~h) == 0 && Higher(a, b));
        IEnumerable<int> Combinations(ulong cell) => Range(top + 1).Where(g => ((cell >> g) & 1) == 1);

        var kinds = Range(rows.Length).ToLookup(l => (Old: old[l][c], Cell: rows[l][c]));
        steps -= (long)kinds.Count * kinds.Count * top;
        foreach (var kind in kinds)
        {
            var kept = Combinations(kind.Key.Cell)
                .Where(g =>
                    kinds.All(other =>
                        Combinations(other.Key.Cell)
                            .Any(h =>
                                Fits(kind.Key.Old, g, other.Key.Old, h) && Fits(other.Key.Old, h, kind.Key.Old, g)
                            )
                    )
                )
                .Aggregate(0UL, (cell, g) => cell | (1UL << g));
            foreach (var l in kind)
            {
                rows[l][c] = kept;
            }
        }

        return rows.All(row => row[c] != 0);
    }

    private ulong[] Blank(int l) =>
        [
            .. items.Select(j => ulong.MaxValue >> (MostGroups - test.GroupCount(j))),
            .. Range(test.Q.AttributeCount)
                .Select(k =>
                    Array.BinarySearch(free, k) >= 0 ? Lacks | Has
                    : set[l].Has(k) ? Has
                    : Lacks
                ),
        ];

    private ulong[] Own(int l) => Array.ConvertAll(old[l], combination => 1UL << combination);

    // The open items' combinations and the pinned attributes make a label's class.
    private (ValueList<ulong>, AttributePattern) ClassKey(int l, ulong[] row) =>
        ([.. row[..items.Length]], set[l].Except(AttributePattern.FromAttributes(set[l].Length, free)));

    private static ulong[][] With(ulong[][] rows, int l, int c, ulong values)
    {
        var copy = Array.ConvertAll(rows, row => row.ToArray());
        copy[l][c] = values;
        return copy;
    }
}
