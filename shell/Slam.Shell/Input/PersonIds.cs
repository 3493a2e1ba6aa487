using System.Buffers.Text;
using System.Collections;
using System.Globalization;
using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Ids packed as UTF-8 in blocks, at four bytes each beyond their text. Ids that merely count the rows take no room.
/// Only the reader that makes the list adds to it.
/// </summary>
internal sealed class PersonIds(long firstNumber = 1) : IReadOnlyList<string>, IEquatable<PersonIds>
{
    private const int BlockSize = 256;
    private const int LongestNumber = 20;

    private readonly List<byte[]> texts = [];
    private readonly List<int[]> ends = [];
    private int numbered;

    public int Count { get; private set; }

    /// <summary>Whether each id follows the one before by length and then by bytes, so that none repeats.</summary>
    public bool Ascending { get; private set; } = true;

    public string this[int index] =>
        Require.Index(index, Count) < numbered
            ? (firstNumber + index).ToString(CultureInfo.InvariantCulture)
            : Encoding.UTF8.GetString(Bytes(index, []));

    public static PersonIds Numbered(int count, long first = 1) => new(first) { numbered = count, Count = count };

    public void Add(ReadOnlySpan<byte> id)
    {
        Span<byte> digits = stackalloc byte[LongestNumber];
        if (numbered == Count && id.SequenceEqual(Number(Count, digits)))
        {
            numbered = ++Count;
            return;
        }

        if (Ascending && Count > 0)
        {
            var last = Bytes(Count - 1, digits);
            Ascending = id.Length == last.Length ? id.SequenceCompareTo(last) > 0 : id.Length > last.Length;
        }

        var slot = (Count++ - numbered) % BlockSize;
        if (slot == 0)
        {
            texts.Add(new byte[ends.Count == 0 ? BlockSize : ends[^1][^1]]);
            ends.Add(new int[BlockSize]);
        }

        var start = slot == 0 ? 0 : ends[^1][slot - 1];
        var end = ends[^1][slot] = start + id.Length;
        var text = texts[^1];
        if (end > text.Length)
        {
            Array.Resize(ref text, end + (end / 8));
            texts[^1] = text;
        }

        id.CopyTo(text.AsSpan(start));
    }

    /// <summary>Whether the id at this index is that text.</summary>
    public bool Is(int index, ReadOnlySpan<byte> id) => Bytes(index, stackalloc byte[LongestNumber]).SequenceEqual(id);

    /// <summary>The text of an id; a row number is written into <paramref name="digits"/>.</summary>
    public ReadOnlySpan<byte> Bytes(int index, Span<byte> digits)
    {
        if (index < numbered)
        {
            return Number(index, digits);
        }

        var (block, slot) = Math.DivRem(index - numbered, BlockSize);
        return texts[block].AsSpan()[(slot == 0 ? 0 : ends[block][slot - 1])..ends[block][slot]];
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public bool Equals(PersonIds? other) => Count == other?.Count && this.SequenceEqual(other);

    public override bool Equals(object? obj) => Equals(obj as PersonIds);

    public override int GetHashCode() => Count;

    private Span<byte> Number(int index, Span<byte> digits)
    {
        Utf8Formatter.TryFormat(firstNumber + index, digits, out var length);
        return digits[..length];
    }
}
