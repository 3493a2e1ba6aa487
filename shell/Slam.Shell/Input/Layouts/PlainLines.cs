using System.Buffers;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The fast path for the body of a large table: lines of nothing but plain answers, perhaps after an id, are packed a slab at
/// a time on several threads. It stops before any line that needs a second look, and leaves that to the ordinary reader.
/// </summary>
internal sealed class PlainLines(Table table, int items, bool hasId)
{
    // Slabs start small, so that little is wasted in a file that is seldom plain.
    private const int PartBytes = 1 << 16;
    private const int MostParts = 16;

    // The rows left to the ordinary reader after an attempt that gave little.
    private const int Patience = 512;

    private static readonly SearchValues<byte> IdBytes = SearchValues.Create(
        "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.-@"u8
    );

    private readonly int words = Bits.Words(items);
    private readonly byte delimiter = (byte)table.Delimiter;
    private readonly Part[] parts = [.. Enumerable.Range(0, MostParts).Select(_ => new Part())];
    private int partCount = 1;
    private int wait;

    /// <summary>Adds the persons on the plain lines after the table's current row, until the batch has this size.</summary>
    public void ReadInto(ResponseBuilder batch, int size)
    {
        if (--wait > 0)
        {
            return;
        }

        while (batch.Count < size && table.Row.PeekLines(partCount * PartBytes) is { IsEmpty: false } slab)
        {
            table.File.Map.Run(partCount, part => Pack(slab.Span, part));
            var (before, bytes) = (batch.Count, 0);
            foreach (var part in parts.AsSpan(0, partCount))
            {
                bytes = part.Start == bytes ? Take(part, slab.Span, batch, size) : bytes;
            }

            table.Row.SkipLines(batch.Count - before, bytes);
            partCount = bytes == slab.Length ? Math.Min(MostParts, 2 * partCount) : 1;
            if (bytes < slab.Length)
            {
                wait = bytes < PartBytes / 2 && batch.Count < size ? Patience : 0;
                return;
            }
        }
    }

    // Where the first line that lies wholly at or after a place starts.
    private static int LineFrom(ReadOnlySpan<byte> slab, int place) =>
        place == 0 || place >= slab.Length
            ? Math.Min(place, slab.Length)
            : place + slab[(place - 1)..].IndexOf((byte)'\n');

    // Returns where the lines that were taken end.
    private int Take(Part part, ReadOnlySpan<byte> slab, ResponseBuilder batch, int size)
    {
        var end = part.Start;
        for (int line = 0, count = Math.Min(part.Count, size - batch.Count); line < count; line++)
        {
            var (person, own) = (batch.Add(table, 1), part.Lines[line]);
            var bits = part.Bits.AsSpan(2 * line * words, 2 * words);
            bits[..words].CopyTo(batch.Right(person));
            if (own.HasMissing)
            {
                bits[words..].CopyTo(batch.Missing(person));
            }

            if (hasId)
            {
                batch.Ids.Add(slab.Slice(end, own.IdLength).Trim((byte)'"'));
            }

            end = own.End;
        }

        return end;
    }

    private void Pack(ReadOnlySpan<byte> slab, int index)
    {
        var (part, start, end) = (
            parts[index],
            LineFrom(slab, index * PartBytes),
            LineFrom(slab, (index + 1) * PartBytes)
        );

        // A line has at least a byte for each item.
        if ((end - start) / items is var most && part.Lines.Length <= most)
        {
            (part.Lines, part.Bits) = (new Line[most + (most / 4) + 1], new ulong[2 * words * (most + (most / 4) + 1)]);
        }

        var count = 0;
        for (var at = start; at < end; count++)
        {
            var text = slab.Slice(at, slab[at..].IndexOf((byte)'\n'));
            at += text.Length + 1;
            text = text is [.., (byte)'\r'] ? text[..^1] : text;
            var (idLength, bits) = (hasId ? text.IndexOf(delimiter) : -1, 2 * count * words);
            if (
                (hasId && (idLength < 0 || !IsPlainId(text[..idLength])))
                || !TryPack(text[(idLength + 1)..], part.Bits.AsSpan(bits, 2 * words), out var missing)
            )
            {
                break;
            }

            part.Lines[count] = new(at, idLength, missing > 0);
        }

        (part.Start, part.Count) = (start, count);
    }

    // An id with a digit is no label of a total or a key.
    private static bool IsPlainId(ReadOnlySpan<byte> cell)
    {
        var id = cell is [(byte)'"', .. var inside, (byte)'"'] ? inside : cell;
        return id.ContainsAnyInRange((byte)'0', (byte)'9') && !id.ContainsAnyExcept(IdBytes);
    }

    // A line without any answer may be an empty row.
    private bool TryPack(ReadOnlySpan<byte> text, Span<ulong> bits, out int missing)
    {
        missing = 0;
        for (var w = 0; w < words; w++)
        {
            var (count, length) = (Math.Min(64, items - (64 * w)), w == words - 1 ? text.Length : 127);
            if (
                length > text.Length
                || (w < words - 1 && (length == text.Length || text[length] != delimiter))
                || !PlainAnswers.TryPack(text[..length], delimiter, count, out bits[w], out bits[words + w])
            )
            {
                length = w == words - 1 ? -1 : EndOfWord(text);
                if (
                    length < 0
                    || !PlainAnswers.TryPack(text[..length], delimiter, count, out bits[w], out bits[words + w])
                )
                {
                    return false;
                }
            }

            missing += (int)ulong.PopCount(bits[words + w]);
            text = text[Math.Min(length + 1, text.Length)..];
        }

        return missing < items;
    }

    // The place of the delimiter after 64 cells, or -1.
    private int EndOfWord(ReadOnlySpan<byte> text)
    {
        for (int at = 0, cells = 0; at < text.Length; at++)
        {
            if ((cells += text[at] == delimiter ? 1 : 0) == 64)
            {
                return at;
            }
        }

        return -1;
    }

    private readonly record struct Line(int End, int IdLength, bool HasMissing);

    // The plain lines at the start of a part of the slab. Each has its right answers' bits, and then its missing ones'.
    private sealed class Part
    {
        public Line[] Lines { get; set; } = [];

        public ulong[] Bits { get; set; } = [];

        public int Start { get; set; }

        public int Count { get; set; }
    }
}
