using System.Text;
using System.Text.Unicode;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Collects persons as bits, in blocks, so that growing never copies and the text is never held.</summary>
internal sealed class ResponseBuilder(int items, long firstNumber, bool weighted)
{
    private readonly Blocks<ulong> right = new(Bits.Words(items));
    private readonly Blocks<ulong> missing = new(Bits.Words(items));
    private readonly Blocks<double>? weights = weighted ? new(1) : null;

    public PersonIds Ids { get; } = new(firstNumber);

    public int Count { get; private set; }

    public bool HasMissing => !missing.IsEmpty;

    /// <summary>An id as it is stored: in UTF-8, and without the apostrophe that guards a formula.</summary>
    public static ReadOnlySpan<byte> Id(ReadOnlySpan<byte> cell) =>
        Utf8.IsValid(cell) && cell is not [(byte)'\'', ..]
            ? cell
            : Encoding.UTF8.GetBytes(CsvRows.Unguard(Cells.Text(cell)));

    /// <summary>
    /// Adds a person with every answer wrong. Either all persons get an entry in <see cref="Ids"/> or none.
    /// </summary>
    public int Add(Table table, double weight)
    {
        if (Count == InputLimits.Persons(items))
        {
            throw table.Fail(
                -1,
                $"There are more than the limit of {NameText.Counted(Count, "person")} for "
                    + $"{NameText.Counted(items, "item")}.",
                "Fit a sample of them, then classify all with slam score."
            );
        }

        weights?.Row(Count)[0] = weight;
        return Count++;
    }

    public Span<ulong> Right(int person) => right.Row(person);

    /// <summary>Takes no memory in blocks of persons for which it is never asked.</summary>
    public Span<ulong> Missing(int person) => missing.Row(person);

    public (Responses Responses, PersonIds Ids) Build()
    {
        var answered = missing.IsEmpty ? null : missing.Drain(Count);
        var words = Bits.Words(items);
        for (var w = 0; answered is not null && w < words; w++)
        {
            var mask = Bits.Mask(items, w);
            for (var at = w; at < answered.Length; at += words)
            {
                answered[at] = ~answered[at] & mask;
            }
        }

        var responses = new Responses(Count, items, right.Drain(Count), answered, weights?.Drain(Count));
        return (responses, Ids.Count > 0 ? Ids : PersonIds.Numbered(Count, firstNumber));
    }

    private sealed class Blocks<T>(int width)
    {
        private readonly List<T[]?> blocks = [];
        private readonly int shift = int.Log2(Math.Max(4096 / width, 1));

        public bool IsEmpty => blocks.Count == 0;

        public Span<T> Row(int row)
        {
            while (blocks.Count <= row >> shift)
            {
                blocks.Add(null);
            }

            var block = blocks[row >> shift] ??= new T[width << shift];
            return block.AsSpan((row & ((1 << shift) - 1)) * width, width);
        }

        public T[] Drain(int rows)
        {
            var all = new T[rows * width];
            for (var at = 0; at < blocks.Count; at++)
            {
                var rest = all.AsSpan((at << shift) * width);
                blocks[at]?.AsSpan(0, Math.Min(rest.Length, width << shift)).CopyTo(rest);
            }

            blocks.Clear();
            return all;
        }
    }
}
