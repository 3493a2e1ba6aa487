using System.Globalization;

namespace Slam.Shell;

/// <summary>Text that is the same on every machine, and in which users' words stay words.</summary>
internal static class OutputText
{
    /// <summary>
    /// The text with control and direction characters spelled out, so that they cannot steer a terminal.
    /// </summary>
    public static string Printable(string text) =>
        text.Any(Steers) ? string.Concat(text.Select(c => Steers(c) ? $"\\u{(int)c:x4}" : new string(c, 1))) : text;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static bool Steers(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
