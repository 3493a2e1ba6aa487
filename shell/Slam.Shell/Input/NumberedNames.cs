using System.Text.RegularExpressions;

namespace Slam.Shell;

/// <summary>Names that carry numbers, such as Item1, V10, "Q. 3 /1.00" or 4.0, and the order that those imply.</summary>
internal static partial class NumberedNames
{
    // A number, with the marks that set it off from a word.
    [GeneratedRegex(@"(?:(?<=\p{L})[ _.-]+)?([0-9]+)")]
    private static partial Regex Numeral { get; }

    /// <summary>The whole number that the text spells, also as 4.0; otherwise -1.</summary>
    public static long Whole(string text) =>
        NameText.Number(
            text.IndexOf('.') is > 0 and var at && at + 1 < text.Length && !text.AsSpan(at + 1).ContainsAnyExcept('0')
                ? text[..at]
                : text
        );

    /// <summary>What stands before a name's first digit.</summary>
    public static string Stem(string name) => string.Concat(NameText.Key(name).TakeWhile(c => !char.IsAsciiDigit(c)));

    /// <summary>The distinct numbers that follow the names' common start; null unless each has one.</summary>
    public static long[]? Of(IReadOnlyList<string> names)
    {
        if (names.Count == 0)
        {
            return null;
        }

        string[] keys = [.. names.Select(NameText.Key)];
        var start = keys.Length == 1 ? Stem(keys[0]).Length : keys.Min(key => key.AsSpan().CommonPrefixLength(keys[0]));
        while (start > 0 && char.IsAsciiDigit(keys[0][start - 1]))
        {
            start--;
        }

        long[] numbers = [.. keys.Select(key => NameText.Number(key[start..EndOfDigits(key, start)]))];
        return numbers.Contains(-1) || numbers.Distinct().Count() < numbers.Length ? null : numbers;
    }

    /// <summary>A key without the zeros that pad numbers, or the marks that set them off from a word.</summary>
    public static string Unpadded(string name) => Rewritten(NameText.Key(name), digits => digits.TrimStart('0') + "#");

    public static bool AreSameSet(long[]? first, long[]? second) =>
        first is not null && second is not null && first.Order().SequenceEqual(second.Order());

    /// <summary>Whether these are consecutive numbers in another order than their own.</summary>
    public static bool AreShuffled(long[]? numbers) =>
        numbers is [_, ..]
        && numbers.Max() - numbers.Min() == numbers.Length - 1
        && !numbers.SequenceEqual(numbers.Order());

    /// <summary>
    /// For each wanted number, the position of its name. Names that say nothing keep their order; where their numbers
    /// and their order disagree, and either could be meant, the result is null.
    /// </summary>
    /// <param name="names">As many as there are things wanted.</param>
    /// <param name="wanted">The numbers of those things, if they have any.</param>
    /// <param name="stated">Whether a file gave those numbers, which otherwise merely count its rows.</param>
    public static int[]? Align(IReadOnlyList<string> names, long[]? wanted, bool stated)
    {
        var own = Of(names);
        if (own is not null && wanted is not null && own.Zip(wanted, (a, b) => a - b).Distinct().Count() == 1)
        {
            return [.. Enumerable.Range(0, names.Count)];
        }

        if (!AreSameSet(own, wanted))
        {
            return AreShuffled(own) || AreSortedAsText(names) ? null : [.. Enumerable.Range(0, names.Count)];
        }

        // V1, V2, … in order only count the columns, whichever items those hold.
        var positions = own!.Index().ToDictionary(number => number.Item, number => number.Index);
        return !LabelledQ.AreStandIns(names) && (stated || AreSortedAsText(names))
            ? [.. wanted!.Select(number => positions[number])]
            : null;
    }

    /// <summary>Whether the order is that of text and not that of the numbers: Item1, Item10, Item2.</summary>
    private static bool AreSortedAsText(IReadOnlyList<string> names)
    {
        static bool Rise(IEnumerable<string> keys) => keys.SequenceEqual(keys.Order(StringComparer.Ordinal));
        string[] keys = [.. names.Select(NameText.Key)];

        // Some programs sort punctuation before digits, and others after.
        return (
                Rise(keys)
                || Rise(keys.Select(key => string.Concat(key.Select(c => char.IsLetterOrDigit(c) ? c : ' '))))
            ) && !Rise(keys.Select(key => Rewritten(key, digits => digits.PadLeft(20, '0'))));
    }

    private static string Rewritten(string key, Func<string, string> number) =>
        Numeral.Replace(key, found => number(found.Groups[1].Value));

    private static int EndOfDigits(string text, int start) =>
        text.AsSpan(start).IndexOfAnyExceptInRange('0', '9') is >= 0 and var length ? start + length : text.Length;
}
