using Slam.Core;

namespace Slam.Shell;

/// <summary>Warnings about a Q-matrix and its items that leave a fit sound but limit what it can show.</summary>
internal static class DataChecks
{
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
        var words = responses.RowWords;
        var (right, wrong) = (new ulong[words], new ulong[words]);
        for (var i = 0; i < responses.PersonCount; i++)
        {
            for (var w = 0; w < words && responses.Weights?[i] != 0; w++)
            {
                var bits = responses.RightBits[(i * words) + w];
                right[w] |= bits;
                wrong[w] |= ~bits & (responses.AnsweredBits?[(i * words) + w] ?? ulong.MaxValue);
            }
        }

        IEnumerable<string> WithKinds(int count) =>
            q.ItemNames.Where((_, j) => Bits.Get(right, j) + Bits.Get(wrong, j) == count);
        return
        [
            .. Warn("constant-item", WithKinds(1), names =>
                $"Everyone gave the same answer to {names}. Such an item says nothing about patterns; check "
                + "its scoring, or remove it from Q."
            ),
            .. Warn("unanswered-item", WithKinds(0), names =>
                $"Nobody answered {names}. Such an item cannot be estimated; check its column, or remove it "
                + "from Q."
            ),
        ];
    }

    private static Warning[] Warn(string code, IEnumerable<string> names, Func<string, string> message) =>
        Warning.Listing(names) is { Length: > 0 } listing ? [new(code, message(listing))] : [];
}
