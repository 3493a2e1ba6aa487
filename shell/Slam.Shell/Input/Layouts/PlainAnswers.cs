using System.Runtime.Intrinsics;

namespace Slam.Shell;

/// <summary>
/// The fast path: packs up to 64 cells straight from the bytes of a line, if each is 0, 1, empty, "." or NA.
/// </summary>
internal static class PlainAnswers
{
    /// <summary>False for any other text, which the caller must then read cell by cell.</summary>
    public static bool TryPack(ReadOnlySpan<byte> text, byte delimiter, int count, out ulong ones, out ulong missing)
    {
        missing = 0;
        return (text.Length == (2 * count) - 1 && count > 8 && TryPackDigits(text, delimiter, count, out ones))
            || TryPackCells(text, delimiter, count, out ones, out missing);
    }

    /// <summary>Reads eight pairs of digit and delimiter at a time.</summary>
    private static bool TryPackDigits(ReadOnlySpan<byte> text, byte delimiter, int count, out ulong ones)
    {
        var expected = Vector128.Create((ushort)((delimiter << 8) | '1'));
        var wrong = Vector128<ushort>.Zero;
        ones = (ulong)(text[^1] & 1) << (count - 1);
        for (var next = 0; next < count - 1; next += 8)
        {
            // The last eight overlap those before, so that nothing beyond the text is touched.
            var at = Math.Min(next, count - 9);
            var pairs = Vector128.Create(text.Slice(2 * at, 16)).AsUInt16();
            wrong |= (pairs | Vector128<ushort>.One) ^ expected;
            ones |= (ulong)(pairs << 15).ExtractMostSignificantBits() << at;
        }

        return wrong == Vector128<ushort>.Zero && (text[^1] | 1) == '1';
    }

    private static bool TryPackCells(
        ReadOnlySpan<byte> text,
        byte delimiter,
        int count,
        out ulong ones,
        out ulong missing
    )
    {
        (ones, missing) = (0, 0);
        var at = 0;
        for (var cell = 0; cell < count; cell++, at++)
        {
            if (at < text.Length && (text[at] | 1) == '1')
            {
                ones |= (ulong)(text[at++] & 1) << cell;
            }
            else if (at <= text.Length)
            {
                missing |= 1UL << cell;
                at += text[at..] switch
                {
                    [(byte)'N', (byte)'A', ..] => 2,
                    [(byte)'.', ..] => 1,
                    _ => 0,
                };
            }

            if (at < text.Length && text[at] != delimiter)
            {
                return false;
            }
        }

        return at == text.Length + 1;
    }
}
