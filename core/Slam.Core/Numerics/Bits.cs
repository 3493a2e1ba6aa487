using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>Bit sets stored in words, least significant bit first.</summary>
internal static class Bits
{
    public static int Words(int bits) => (bits + 63) >> 6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Get(ReadOnlySpan<ulong> words, int bit) => (int)(words[bit >> 6] >> bit) & 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<ulong> words, int bit) => words[bit >> 6] |= 1UL << bit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(Span<ulong> words, int bit) => words[bit >> 6] &= ~(1UL << bit);

    /// <summary>The mask of the bits of one word that lie within a set of this length.</summary>
    public static ulong Mask(int length, int word) => length - (word << 6) >= 64 ? ulong.MaxValue : (1UL << length) - 1;

    /// <summary>Transposes the lower halves of 32 words as one square of bits, and the upper halves as another.</summary>
    public static void Transpose(Span<ulong> words)
    {
        var mask = 0x0000FFFF0000FFFFUL;
        for (var width = 16; width > 0; width >>= 1, mask ^= mask << width)
        {
            for (var row = 0; row < 32; row = (row + width + 1) & ~width)
            {
                var differing = ((words[row] >> width) ^ words[row + width]) & mask;
                words[row] ^= differing << width;
                words[row + width] ^= differing;
            }
        }
    }

    /// <summary>One bit of each of 32 words, after <see cref="Transpose"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Column(ReadOnlySpan<ulong> transposed, int bit) => (uint)(transposed[bit & 31] >> (bit & 32));

    /// <summary>The bits from <paramref name="first"/> on, at most 32 of them, as a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Field(ReadOnlySpan<ulong> words, int first, int count)
    {
        var value = words[first >> 6] >> first;
        if ((first & 63) + count > 64)
        {
            value |= words[(first >> 6) + 1] << -first;
        }

        return (int)(value & ((1UL << count) - 1));
    }

    /// <summary>Writes the first bits as the numbers 0 and 1.</summary>
    public static void Spread(ReadOnlySpan<ulong> words, Span<double> numbers)
    {
        var (at, places) = (0, Vector256.Create(1UL, 2, 4, 8));
        for (; at + 4 <= numbers.Length; at += 4)
        {
            var isSet = Vector256.Equals(Vector256.Create(words[at >> 6] >> at) & places, places);
            (isSet.AsDouble() & Vector256<double>.One).CopyTo(numbers[at..]);
        }

        for (; at < numbers.Length; at++)
        {
            numbers[at] = Get(words, at);
        }
    }
}
