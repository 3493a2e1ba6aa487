using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A Q-matrix with what its file calls the items, which decides how response columns are matched to it.
/// </summary>
/// <param name="Q">The matrix.</param>
/// <param name="Labels">The file's names or numbers for the items; empty if it has none.</param>
internal sealed record LabelledQ(QMatrix Q, IReadOnlyList<string> Labels)
{
    public NameLookup Lookup { get; } = new(Labels);

    /// <summary>Whether the labels are more than numbers or stand-ins, so that a header must have them.</summary>
    public bool IsNamed { get; init; } = !Labels.All(label => NumberedNames.Whole(label) >= 0) && !AreStandIns(Labels);

    /// <summary>The numbers that the labels carry, or without labels those of the rows; null if there are none.</summary>
    public long[]? Numbers { get; } =
        Labels.Count > 0 ? NumberedNames.Of(Labels) : [.. Enumerable.Range(1, Q.ItemCount).Select(row => (long)row)];

    /// <summary>False where the file lists an item in several places, so that it gives the items no order.</summary>
    public bool IsOrdered { get; init; } = true;

    /// <summary>The matrix of one row a step, where the steps are known. <see cref="Q"/> always has one row an item.</summary>
    public QMatrix? StepRows { get; init; }

    /// <summary>Whether there is no Q, and the items are whichever a long table names.</summary>
    public bool IsOpen { get; init; }

    private Dictionary<long, int> ItemOfNumber =>
        field ??= (Numbers ?? []).Index().ToDictionary(number => number.Item, number => number.Index);

    /// <summary>A matrix from elsewhere, whose names may be the ones given to unnamed items.</summary>
    public static LabelledQ From(QMatrix q) =>
        NameText.AreCounted(q.Steps.Names, "Item")
            ? new(q.FirstSteps(), q.Steps.Names) { IsNamed = false, StepRows = q }
            : new(q.FirstSteps(), q.Steps.Names) { StepRows = q };

    /// <summary>Whether these are the names that R and pandas give to columns without any.</summary>
    public static bool AreStandIns(IReadOnlyList<string> names) =>
        NameText.AreCounted(names) || NameText.AreCounted(names, "V") || NameText.AreCounted(names, "X");

    /// <summary>For each of the distinct spellings in a column of items, its item or -1.</summary>
    public int[] Match(IReadOnlyList<string> spellings)
    {
        int[] items = [.. spellings.Select(Lookup.Exact)];
        var claimed = items.ToHashSet();

        // A likeness counts only for an item that no other spelling has claimed.
        for (var at = 0; at < items.Length; at++)
        {
            items[at] = items[at] < 0 && Lookup.Find(spellings[at]) is var j && claimed.Add(j) ? j : items[at];
        }

        if (!IsNamed || items.All(j => j < 0))
        {
            var numbers = NumbersOf(spellings, bareOnly: IsNamed || items.Any(j => j >= 0));
            items = [.. items.Select((j, at) => j >= 0 ? j : ItemOfNumber.GetValueOrDefault(numbers[at], -1))];
        }

        return items;
    }

    /// <summary>The refusal for items that are numbered one higher or lower than Q's; null if they are not.</summary>
    public (string Message, string Remedy)? OffByOne(IReadOnlyList<string> spellings)
    {
        var seen = NumbersOf(spellings, bareOnly: false).Where(number => number >= 0).ToHashSet();
        if (
            Numbers is null
            || seen.Count == 0
            || (IsNamed && spellings.Any(name => Lookup.Find(name) >= 0) && seen.Count != Numbers.Length)
        )
        {
            return null;
        }

        var (least, most) = (Numbers.Min(), Numbers.Max());
        var (first, theirs) =
            least == 1 && seen.Contains(0) && seen.Max() < most ? (0, 1)
            : least == 0 && !seen.Contains(0) && seen.Max() == most + 1 ? (1, 0)
            : (0, 0);
        return first == theirs
            ? null
            : ($"The items here are numbered from {first}, and Q's from {theirs}.", "Number them alike in both files.");
    }

    /// <summary>Bare numbers; failing those, the numbers of the only family of names such as Q1, Q2; -1 elsewhere.</summary>
    private static long[] NumbersOf(IReadOnlyList<string> spellings, bool bareOnly)
    {
        long[] numbers = [.. spellings.Select(NumberedNames.Whole)];
        if (bareOnly || numbers.Any(number => number >= 0))
        {
            return numbers;
        }

        var families = Enumerable
            .Range(0, spellings.Count)
            .Where(at => spellings[at].Any(char.IsAsciiDigit))
            .GroupBy(at => NumberedNames.Stem(spellings[at]));
        if (families.ToArray() is [var family] && NumberedNames.Of([.. family.Select(at => spellings[at])]) is { } own)
        {
            foreach (var (at, number) in family.Zip(own))
            {
                numbers[at] = number;
            }
        }

        return numbers;
    }
}
