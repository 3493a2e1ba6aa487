using System.Text;

namespace Slam.Shell;

/// <summary>Turns any texts into file names that are safe and distinct on every system, also where case is ignored.</summary>
internal sealed class FileNames
{
    // At four bytes a letter this stays within 255 bytes, with a number and a temporary file's additions.
    private const int MostLetters = 40;

    private readonly HashSet<string> taken = [];
    private readonly Dictionary<string, int> lastNumbers = [];

    /// <summary>The text's letters, digits and dashes with _ for the rest, and a number if that is taken. No extension.</summary>
    public string Next(string text)
    {
        var stem = string.Concat(
            text.EnumerateRunes()
                .Take(MostLetters)
                .Select(
                    (rune, at) => Rune.IsLetterOrDigit(rune) || (rune.Value == '-' && at > 0) ? rune.ToString() : "_"
                )
        );
        stem = stem.Length == 0 || IsDevice(Key(stem)) ? "_" + stem : stem;
        var name = stem;
        while (!taken.Add(Key(name)))
        {
            // No stem has a tilde, so a numbered name never takes that of a later text.
            name = FormattableString.Invariant(
                $"{stem}~{lastNumbers[Key(stem)] = lastNumbers.GetValueOrDefault(Key(stem), 1) + 1}"
            );
        }

        return name;
    }

    private static string Key(string name) => name.ToLowerInvariant().ToUpperInvariant();

    // Windows keeps these for devices, whatever the extension.
    private static bool IsDevice(string key) =>
        key is "CON" or "PRN" or "AUX" or "NUL"
        || (key.Length == 4 && key[..3] is "COM" or "LPT" && char.IsAsciiDigit(key[3]));
}
