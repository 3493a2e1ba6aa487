using System.Globalization;
using System.Text;

namespace Slam.Shell;

/// <summary>Text that is the same on every machine, and in which users' words stay words.</summary>
internal static class OutputText
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>UTF-8 without a mark, line feeds, and numbers in no locale. Disposing leaves the stream open.</summary>
    public static StreamWriter Writer(Stream stream) => new InvariantWriter(stream) { NewLine = "\n" };

    /// <summary>
    /// The text with control and direction characters spelled out, so that they cannot steer a terminal.
    /// </summary>
    public static string Printable(string text) =>
        text.Any(Steers) ? string.Concat(text.Select(c => Steers(c) ? $"\\u{(int)c:x4}" : new string(c, 1))) : text;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>An exception's message without the name of a parameter, which the tool's user never saw.</summary>
    public static string MessageOf(Exception problem) =>
        problem is ArgumentException { ParamName: { } name }
            ? problem.Message.Replace(new ArgumentException("", name).Message, "", StringComparison.Ordinal)
            : problem.Message;

    private static bool Steers(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    private sealed class InvariantWriter(Stream stream) : StreamWriter(stream, Utf8, 1 << 14, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => CultureInfo.InvariantCulture;
    }
}
