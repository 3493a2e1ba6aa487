using System.Globalization;
using System.Text;

namespace Slam.Shell;

/// <summary>Text files whose bytes are the same on every machine.</summary>
internal static class TextFile
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>UTF-8 without a mark, line feeds, and numbers in no locale. Disposing leaves the stream open.</summary>
    public static StreamWriter Writer(Stream stream) => new InvariantWriter(stream) { NewLine = "\n" };

    private sealed class InvariantWriter(Stream stream) : StreamWriter(stream, Utf8, 1 << 14, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => CultureInfo.InvariantCulture;
    }
}
