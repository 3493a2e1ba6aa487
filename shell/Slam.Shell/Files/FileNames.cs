using System.Globalization;
using System.Text;

namespace Slam.Shell;

/// <summary>Turns any texts into file names that are safe and distinct on every system, also where case or Unicode normalisation is ignored.</summary>
internal sealed class FileNames
{
    // At four bytes a letter this stays within 255 bytes, with a number and a temporary file's additions.
    private const int MostLetters = 40;

    // The first and last of each range of letters and marks that Unicode's composed form may replace. The tool has no tables
    // to normalise with, but two names without any of these are equivalent only if they differ in the order of their marks.
    private const string Unstable =
        "\u0300\u0374\u0653\u0655\u093C\u093C\u0958\u095F\u09BE\u09BE\u09D7\u09DF\u0A33\u0A33\u0A36\u0A36\u0A59\u0A5E\u0B3E\u0B3E"
        + "\u0B56\u0B5D\u0BBE\u0BBE\u0BD7\u0BD7\u0C56\u0C56\u0CC2\u0CC2\u0CD5\u0CD6\u0D3E\u0D3E\u0D57\u0D57\u0DCA\u0DCF\u0DDF\u0DDF"
        + "\u0F43\u0FB9\u102E\u102E\u1161\u11C2\u1B35\u1B35\u1F71\u1FFD\u2126\u212B\u3099\u309A\uF900\uFB4E\uD804\uD834\uD87E\uD87E";

    private readonly HashSet<string> taken = [];
    private readonly Dictionary<string, int> lastNumbers = [];

    /// <summary>The text's letters, marks, digits and dashes with _ for the rest, and a number if that is taken. No extension.</summary>
    public string Next(string text)
    {
        var stem = string.Concat(
            text.EnumerateRunes()
                .Take(MostLetters)
                .Select(
                    (rune, at) =>
                        Rune.IsLetterOrDigit(rune) || (at > 0 && (rune.Value == '-' || IsMark(rune)))
                            ? rune.ToString()
                            : "_"
                )
        );
        stem = stem.Length == 0 || IsDevice(Key(stem)) ? "_" + stem : stem;
        var name = stem.Any(IsUnstable) ? FormattableString.Invariant($"{stem}~u{taken.Count + 1}") : stem;
        while (!taken.Add(Key(name)))
        {
            // No stem has a tilde, so a numbered name never takes that of a later text.
            name = FormattableString.Invariant(
                $"{stem}~{lastNumbers[Key(stem)] = lastNumbers.GetValueOrDefault(Key(stem), 1) + 1}"
            );
        }

        return name;
    }

    private static bool IsMark(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static bool IsUnstable(char letter) =>
        letter >= Unstable[0] && Unstable.Chunk(2).Any(range => range[0] <= letter && letter <= range[1]);

    private static string Key(string name) =>
        string.Concat(
            name.ToLowerInvariant().ToUpperInvariant().EnumerateRunes().OrderBy(rune => IsMark(rune) ? rune.Value : 0)
        );

    // Windows keeps these for devices, whatever the extension.
    private static bool IsDevice(string key) =>
        key is "CON" or "PRN" or "AUX" or "NUL"
        || (key.Length == 4 && key[..3] is "COM" or "LPT" && char.IsAsciiDigit(key[3]));
}
