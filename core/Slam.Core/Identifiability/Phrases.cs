namespace Slam.Core;

/// <summary>Pieces of the reasons, kept short however many attributes there are.</summary>
internal static class Phrases
{
    private const int LongestPattern = 40;
    private const int MostNames = 6;

    public static string Pair(QMatrix q, AttributePattern first, AttributePattern second) =>
        q.AttributeCount <= LongestPattern
            ? $"Patterns {first} and {second}"
            : $"Two patterns that differ in {Attributes(q, Difference(first, second))}";

    public static string Attributes(QMatrix q, IReadOnlyCollection<int> attributes, int most = MostNames) =>
        string.Join(", ", attributes.Take(most).Select(k => q.AttributeNames[k]))
        + (attributes.Count > most ? $" and {attributes.Count - most} more" : "");

    /// <summary>The attributes that a conclusion leaves open, which a reader needs in full.</summary>
    public static string Open(QMatrix q, IReadOnlyCollection<int> attributes) => Attributes(q, attributes, most: 30);

    public static string Capital(string sentence) => char.ToUpperInvariant(sentence[0]) + sentence[1..];

    public static string Items(int count) =>
        count switch
        {
            0 => "no item",
            1 => "only 1 item",
            _ => $"only {count} items",
        };

    /// <summary>Why conditions that hold on the whole test prove nothing.</summary>
    public static string NoAnchor(Proof whole, Booklets? booklets) =>
        booklets?.Steps is not null
            ? $"{whole.Name} would hold if everybody tried every step, but a step after a failed one is not seen. No set of "
                + "first steps was found that meets them and links the other steps."
            : $"{whole.Name} hold on the whole test, but nobody answered all of it, and no set of items answered together "
                + "was found that meets them and links the other items.";

    /// <summary>What a proof assumes about who answered what, as sentences to append.</summary>
    public static string Design(Proof proof, Booklets booklets) =>
        (
            proof.Booklet.Count == 0 ? ""
            : booklets.Steps is not null
                ? $" The conditions hold on the first steps of {proof.Booklet.Count} items, and the other steps are linked to those."
            : $" The conditions hold on {proof.Booklet.Count} items that were answered together, and the other "
                + "items are linked to those."
        ) + (booklets.Unanswered.Count == 0 ? "" : " Items that nobody answered are left out.");

    public static ValueList<int> Changed(IEnumerable<AttributePattern> own, IEnumerable<AttributePattern> other) =>
        [.. own.Zip(other, Difference).SelectMany(k => k).Distinct().Order()];

    public static ValueList<int> Difference(AttributePattern first, AttributePattern second) =>
        first.Except(second).Union(second.Except(first)).Attributes;
}
