using Slam.Core;

namespace Slam.Shell;

/// <summary>Warnings about a Q-matrix and its items that leave a fit sound but limit what it can show.</summary>
internal static class DataChecks
{
    private const int Few = 5;

    // In a log, fewer answers than this are often all alike by chance.
    private const int Enough = 30;

    public static IEnumerable<Warning> OfQ(QMatrix q)
    {
        var attributes = Enumerable.Range(0, q.AttributeCount);
        var twins = attributes
            .Where(k => q.ItemsOfAttribute[k].Length > 0)
            .GroupBy(q.ItemsRequiring, k => q.AttributeNames[k])
            .Where(group => group.Count() > 1);
        return
        [
            .. Warn("zero-q-row", q.ItemNames.Where((_, j) => q.Rows[j].Count == 0), names =>
                $"Q gives no attribute to {names}. Such an item says nothing about patterns; mark what it "
                + "requires, or remove its row."
            ),
            .. Warn(
                "unmeasured-attribute",
                q.AttributeNames.Where((_, k) => q.ItemsOfAttribute[k].Length == 0),
                names =>
                    $"No item requires {names}. The answers cannot show who masters such an attribute; mark its "
                    + "items in Q, or remove its column."
            ),
            .. Warn(
                "universal-attribute",
                q.AttributeNames.Where((_, k) => q.AttributeCount > 1 && q.ItemsOfAttribute[k].Length == q.ItemCount),
                names =>
                    $"Every item requires {names}. If such a column of Q is no attribute but a category, the points or a "
                    + "count, leave it aside with --q-ignore."
            ),
            .. Warn("equal-q-columns", twins.Select(group => string.Join(" = ", group)), names =>
                $"Q has equal columns: {names}. No item separates these attributes; merge them, or add an "
                + "item that requires only one."
            ),
            .. Warn(
                "wide-q",
                q.AttributeCount > q.ItemCount ? [$"{q.AttributeCount} attributes but only {q.ItemCount} items"] : [],
                size => $"Q has {size}. If its rows are the attributes, add --q-transposed."
            ),
        ];
    }

    public static IEnumerable<Warning> OfItems(QMatrix q, Responses responses)
    {
        var (counts, persons) = Count(responses);
        int Answers(int j) => counts[2 * j] + counts[(2 * j) + 1];
        bool IsRare(int j, int least) => Answers(j) < least && Answers(j) * 2 < persons;
        IEnumerable<string> Items(Func<int, bool> test) => q.ItemNames.Where((_, j) => test(j));
        var unseen = q.AttributeNames.Where(
            (_, k) => q.ItemsOfAttribute[k] is [_, ..] items && items.All(j => Answers(j) == 0)
        );
        return
        [
            .. Warn(
                "constant-item",
                Items(j => Answers(j) > 0 && !IsRare(j, Enough) && (counts[2 * j] == 0 || counts[(2 * j) + 1] == 0)),
                names =>
                    $"Everyone gave the same answer to {names}. Such an item says nothing about patterns; check "
                    + "its scoring, or remove it from Q."
            ),
            .. Warn("unanswered-item", Items(j => Answers(j) == 0), names =>
                $"Nobody answered {names}. Such an item is kept, but the data say nothing of it; if it should have "
                + "answers, check its name and its column."
                + (Warning.Listing(unseen) is { Length: > 0 } listing ? $" No answer bears on {listing}." : "")
            ),
            .. Warn("rare-item", Items(j => Answers(j) > 0 && IsRare(j, Few)), names =>
                $"Fewer than {Few} persons answered {names}. Such an item is kept, but its own answers say little of it."
            ),
        ];
    }

    /// <summary>
    /// The wrong and the right answers to each item, side by side, and the persons who count. Counting an item stops
    /// once it has enough of both.
    /// </summary>
    private static (int[] Counts, int Persons) Count(Responses responses)
    {
        var (counts, persons) = (new int[2 * responses.ItemCount], 0);
        var settled = new ulong[responses.RowWords];
        for (var i = 0; i < responses.PersonCount; i++)
        {
            if (!responses.IsInformative(i))
            {
                continue;
            }

            persons++;
            foreach (
                var code in responses.Log is { } log ? log.Of(i)
                : responses.IsSparse ? responses.Lists.Of(i)
                : []
            )
            {
                counts[Math.Max(code, 0)] += code < 0 ? 0 : 1;
            }

            for (var w = 0; w < settled.Length && !responses.IsSparse; w++)
            {
                var answered = responses.HasMissing ? responses.Answered(i)[w] : Bits.Mask(responses.ItemCount, w);
                for (var left = answered & ~settled[w]; left != 0; left &= left - 1)
                {
                    var j = (w << 6) + (int)ulong.TrailingZeroCount(left);
                    counts[(2 * j) + Bits.Get(responses.Right(i), j)]++;
                    settled[w] |= Math.Min(counts[2 * j], counts[(2 * j) + 1]) >= Few ? 1UL << j : 0;
                }
            }
        }

        return (counts, persons);
    }

    /// <summary>The scores that an item of several steps allows and nobody has.</summary>
    public static IEnumerable<Warning> OfScores(QMatrix q, Responses responses)
    {
        if (!q.Steps.Exist)
        {
            return [];
        }

        var counts = Count(responses).Counts;
        var empty =
            from item in Enumerable.Range(0, q.Steps.Counts.Count)
            let rows = q.Steps.RowsOf(item)
            where rows.Count > 1 && counts[2 * rows[0]] + counts[(2 * rows[0]) + 1] > 0
            from score in Enumerable.Range(0, rows.Count + 1)
            where counts[score < rows.Count ? 2 * rows[score] : (2 * rows[^1]) + 1] == 0
            select $"{score} on {q.Steps.Names[item]}";
        return Warn("empty-category", empty, names =>
            $"Nobody scored {names}. The step beside such a score says nothing about patterns; check the scoring, "
            + "or merge the score with its neighbour and remove the step from Q."
        );
    }

    private static Warning[] Warn(string code, IEnumerable<string> names, Func<string, string> message) =>
        Warning.Listing(names) is { Length: > 0 } listing ? [new(code, message(listing))] : [];
}
