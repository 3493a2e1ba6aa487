using System.Numerics;

namespace Slam.Core;

/// <summary>
/// Each row's answers cut into chunks of a few items, one byte a chunk. The byte indexes a table of that chunk's
/// likelihoods, so the E-step needs one look-up where the formula has several factors.
/// </summary>
internal sealed class AnswerCodes
{
    public AnswerCodes(Responses rows, BlockMap map)
        : this(rows, 0, rows.PersonCount, BlocksOf(rows), BestWidth(rows), map) { }

    /// <summary>A run of rows as one block, with a width that does not depend on them.</summary>
    public AnswerCodes(Responses rows, int first, int count, int width)
        : this(rows, first, count, 1, width, BlockMap.Sequential) { }

    private AnswerCodes(Responses rows, int first, int count, int blocks, int width, BlockMap map)
    {
        (RowCount, ItemCount, Radix, BlockCount, Width) = (count, rows.ItemCount, RadixOf(rows), blocks, width);
        (ChunkCount, TableSize) = ((ItemCount + Width - 1) / Width, Entries(Width));
        Bytes = new byte[checked(ChunkCount * RowCount)];
        var digits = new byte[1 << Width];
        for (var bits = 1; bits < digits.Length; bits++)
        {
            digits[bits] = (byte)((digits[bits >> 1] * Radix) + (bits & 1));
        }

        map.Run(BlockCount, block => Encode(rows, first, block, digits));
    }

    public int RowCount { get; }

    public int ItemCount { get; }

    /// <summary>
    /// An answer is a digit: 0 wrong, 1 right and, in radix 3, 2 missing. The first item is the lowest.
    /// </summary>
    public int Radix { get; }

    /// <summary>The items in a full chunk.</summary>
    public int Width { get; }

    public int ChunkCount { get; }

    public int TableSize { get; }

    /// <summary>All rows' codes for the first chunk, then for the second, and so on.</summary>
    public byte[] Bytes { get; }

    /// <summary>The blocks of rows that are summed apart. It depends on the data alone, never on the threads.</summary>
    public int BlockCount { get; }

    public int FirstRowOf(int block) => (int)((long)RowCount * block / BlockCount);

    public int ItemsIn(int chunk) => Math.Min(Width, ItemCount - (chunk * Width));

    public int Entries(int items) =>
        Radix == 2
            ? 1 << items
            : items switch
            {
                1 => 3,
                2 => 9,
                3 => 27,
                _ => 81,
            };

    private static int RadixOf(Responses rows) => rows.HasMissing ? 3 : 2;

    // Every block builds the tables anew, so both their number and their size grow as the root of the rows.
    private static int BlocksOf(Responses rows) =>
        1 << Math.Min(6, BitOperations.Log2((uint)Math.Sqrt(rows.PersonCount / 128)));

    // Beyond 81 entries, four tables overflow the first-level cache.
    private static int BestWidth(Responses rows) =>
        Enumerable
            .Range(1, rows.HasMissing ? 4 : 6)
            .MinBy(width =>
                ((rows.ItemCount + width - 1) / width)
                * ((rows.PersonCount / BlocksOf(rows)) + (2 * Math.Pow(RadixOf(rows), width)))
            );

    private void Encode(Responses rows, int offset, int block, byte[] digits)
    {
        var (start, end, words) = (FirstRowOf(block), FirstRowOf(block + 1), rows.RowWords);
        var (allRight, allAnswered) = (rows.RightBits, rows.AnsweredBits);

        // A few rows at a time stay in the cache while each chunk passes over them.
        for (var (from, count) = (start, 0); from < end; from += count)
        {
            count = Math.Min(64, end - from);
            ReadOnlySpan<ulong> right = allRight.AsSpan((offset + from) * words, count * words);
            ReadOnlySpan<ulong> answered = allAnswered is null
                ? []
                : allAnswered.AsSpan((offset + from) * words, count * words);
            for (var chunk = 0; chunk < ChunkCount; chunk++)
            {
                var (bit, items) = (chunk * Width, ItemsIn(chunk));
                var codes = Bytes.AsSpan((chunk * RowCount) + from, count);
                for (var i = 0; i < codes.Length; i++, bit += 64 * words)
                {
                    var code = Bits.Field(right, bit, items);
                    codes[i] = (byte)(
                        answered.IsEmpty
                            ? code
                            : digits[code] + (2 * digits[Bits.Field(answered, bit, items) ^ ((1 << items) - 1)])
                    );
                }
            }
        }
    }
}
