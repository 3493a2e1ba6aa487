using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Slam.Core;

namespace Slam.Shell;

/// <summary>How names from files are compared, and how they are shown in messages.</summary>
internal static partial class NameText
{
    /// <summary>Stands between the parts of an item's name that come from several columns.</summary>
    public const string Joint = "::";

    private const string Stated =
        @"(?i)[(\[]((?<n>[\d.,]+) ?(pts?|points?|marks?)\.?|(max\.?|out of|/):? ?(?<n>[\d.,]+))[)\]]$| / ?(?<n>[\d.,]+)$";

    [GeneratedRegex(Stated + @"| \(\d{5,}\)$", RegexOptions.CultureInvariant | RegexOptions.RightToLeft)]
    private static partial Regex Remark { get; }

    /// <summary>The points that a header states, as in "Q1 (2.0 pts)" or "Q. 1 /2.00"; null if it states none.</summary>
    public static double? Points(string name) =>
        RemarkOf(name).Groups["n"] is { Success: true } points ? Cells.Number(points.Value) : null;

    /// <summary>What a header calls an item, without its points or Canvas's number: "1: Sums (2 pts)" is also Sums, and 1.</summary>
    public static string[] Titles(string name) =>
        RemarkOf(name) is { Index: > 0 and var at } ? [name[..at], .. name[..at].Split(": ", 2).Reverse()] : [];

    private static Match RemarkOf(string name) =>
        name.Length < 1000 && name.AsSpan().ContainsAny("([/") ? Remark.Match(name) : Match.Empty;

    /// <summary>Equal for the spellings of one skill or group: as <see cref="Key"/>, and for 1 and 1.0.</summary>
    public static string ValueKey(string name) =>
        name.Contains('.') && NumberedNames.Whole(name) is >= 0 and var whole ? $"{whole}" : Key(name);

    /// <summary>
    /// Equal for names that differ in case, surrounding spaces, character width or how accents are coded.
    /// </summary>
    public static string Key(string name)
    {
        var text = CsvRows.Unguard(name.Trim());
        return (Ascii.IsValid(text) ? text : Accents.Decomposed(text)).ToUpperInvariant();
    }

    /// <summary>Also equal after R's <c>make.names</c> or SPSS has rewritten a name: "1 a", "X1.a" and "1_a".</summary>
    public static string LooseKey(string name)
    {
        var key = Key(name);
        key = key is ['X' or '@', >= '0' and <= '9', ..] ? key[1..] : key;
        return string.Concat(key.Select(c => char.IsAscii(c) && !char.IsAsciiLetterOrDigit(c) ? '.' : c));
    }

    /// <summary>The letters of a name, in capitals: equal for user_id, userId and "User ID 2".</summary>
    public static string Letters(string name) => string.Concat(Key(name).Where(char.IsLetter));

    /// <summary>The whole number that the text spells in plain digits, or -1.</summary>
    public static long Number(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    /// <summary>Whether the names are the prefix followed by consecutive numbers from 0 or 1.</summary>
    public static bool AreCounted(IReadOnlyList<string> names, string prefix = "") =>
        Enumerable.Range(0, 2).Any(first => names.Index().All(name => name.Item == $"{prefix}{first + name.Index}"));

    /// <summary>In quotes, cut short, and without characters that a terminal would act on.</summary>
    public static string Quoted(string text) =>
        $"\"{string.Concat(text.Take(60).Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > 60 ? "…" : "")}\"";

    public static string Listing(IEnumerable<string> names) => Warning.Listing(names.Select(Quoted));

    public static string Counted(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}

/// <summary>Finds a name in a list: by its key, or else by a likeness that only one name has.</summary>
internal sealed class NameLookup(IEnumerable<string> names)
{
    private readonly string[] all = [.. names];
    private readonly bool hasJoints = names.Any(IsJoined);

    private Dictionary<string, int> Unjoined => field ??= Index(Bare, keepFirst: false);

    private Dictionary<string, int> Keys => field ??= Index(NameText.Key, keepFirst: true);

    private Dictionary<string, int> Loose => field ??= Index(NameText.LooseKey, keepFirst: false);

    private Dictionary<string, int> Unpadded => field ??= Index(NumberedNames.Unpadded, keepFirst: false);

    /// <summary>The position of the name, or -1.</summary>
    public int Exact(string name) => Keys.GetValueOrDefault(NameText.Key(name), -1);

    /// <summary>The position of the name or of its only likeness, or -1.</summary>
    public int Find(string name) =>
        Exact(name) is >= 0 and var at ? at
        : Loose.TryGetValue(NameText.LooseKey(name), out at) ? at
        : NameText
            .Titles(name)
            .Select(Exact)
            .Concat(NameText.Titles(name).Select(Stemmed))
            .FirstOrDefault(title => title >= 0, -1)
            is >= 0
                and var titled
            ? titled
        : (hasJoints || IsJoined(name)) && Unjoined.TryGetValue(Bare(name), out at) ? at
        : Stemmed(name);

    /// <summary>How many different names of the list are among these cells.</summary>
    public int CountIn(IEnumerable<string> cells) =>
        cells.Distinct().Select(Find).Where(at => at >= 0).Distinct().Count();

    private static bool IsJoined(string name) => name.Contains(NameText.Joint, StringComparison.Ordinal);

    // The other file may join the parts of a name by any mark, or by none.
    private static string Bare(string name) => string.Concat(NameText.Key(name).Where(char.IsLetterOrDigit));

    // A bare 1.0 is an answer far more often than it is the name 1.
    private int Stemmed(string name) =>
        NumberedNames.Whole(name) >= 0 || !name.AsSpan().ContainsAnyInRange('0', '9')
            ? -1
            : Unpadded.GetValueOrDefault(NumberedNames.Unpadded(name), -1);

    private Dictionary<string, int> Index(Func<string, string> keyOf, bool keepFirst)
    {
        var positions = new Dictionary<string, int>(all.Length);
        foreach (var (index, name) in all.Index().Where(name => name.Item.Length > 0))
        {
            var key = keyOf(name);
            if (!positions.TryAdd(key, index) && !keepFirst)
            {
                positions[key] = -1;
            }
        }

        return positions;
    }
}
