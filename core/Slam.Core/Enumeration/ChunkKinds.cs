using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// Tables from which the log-likelihood of any one row under any one pattern is a few look-ups. Patterns that fall in
/// the same combinations on a chunk of items are of one kind there and share a table, so there are far fewer tables than
/// patterns.
/// </summary>
internal sealed class ChunkKinds
{
    private const int MostItems = 4;

    private readonly int radix;
    private readonly int entries;

    // Each kind's slots, by item; −1 beyond the chunk's end.
    private readonly int[] slots;

    public ChunkKinds(Responses rows, PatternLayout layout)
    {
        var codes = new AnswerCodes(rows, 0, rows.PersonCount, rows.HasMissing ? MostItems - 1 : MostItems);
        (Rows, radix, entries, ChunkCount) = (rows, codes.Radix, codes.TableSize, codes.ChunkCount);
        (Codes, Starts) = (new byte[codes.Bytes.Length], new int[layout.Patterns.Count * ChunkCount]);
        var (kinds, known) = (new List<int>(), new Dictionary<(int, int, int, int), int>());
        for (var chunk = 0; chunk < ChunkCount; chunk++)
        {
            for (var i = 0; i < codes.RowCount; i++)
            {
                Codes[(i * ChunkCount) + chunk] = codes.Bytes[(chunk * codes.RowCount) + i];
            }

            var (first, items) = (chunk * codes.Width, codes.ItemsIn(chunk));
            for (var l = 0; l < layout.Patterns.Count; l++)
            {
                var pattern = layout.Patterns[l].Words;
                int Slot(int item) => item < items ? layout.Measurement.SlotOf(first + item, pattern) : -1;
                var kind = (Slot(0), Slot(1), Slot(2), Slot(3));
                if (!known.TryGetValue(kind, out var start))
                {
                    known[kind] = start = known.Count * entries;
                    kinds.AddRange([kind.Item1, kind.Item2, kind.Item3, kind.Item4]);
                }

                Starts[(l * ChunkCount) + chunk] = start;
            }
        }

        (slots, Size) = ([.. kinds], known.Count * entries);
    }

    public Responses Rows { get; }

    public int ChunkCount { get; }

    /// <summary>The entries of all tables together.</summary>
    public int Size { get; }

    /// <summary>The first row's codes for all chunks, then the second's, and so on.</summary>
    public byte[] Codes { get; }

    /// <summary>Where each pattern's tables start, in the same order. A row's code is added to that.</summary>
    public int[] Starts { get; }

    /// <summary>Writes each entry's sum of the logarithms for right and wrong answers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Tabulate(double[] right, double[] wrong, double* tables)
    {
        for (var kind = 0; kind < slots.Length; kind += MostItems, tables += entries)
        {
            tables[0] = 0;
            nint length = 1;
            for (var at = kind; at < kind + MostItems && slots[at] >= 0; at++, length *= radix)
            {
                var (ifRight, ifWrong) = (right[slots[at]], wrong[slots[at]]);
                for (var entry = tables; entry < tables + length; entry++)
                {
                    if (radix == 3)
                    {
                        entry[2 * length] = *entry;
                    }

                    entry[length] = *entry + ifRight;
                    *entry += ifWrong;
                }
            }
        }
    }

    /// <summary>The reverse: adds the persons in each entry to its slots' counts, and spoils the tables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Fold(double* tables, double* successes, double* trials)
    {
        for (var kind = 0; kind < slots.Length; kind += MostItems, tables += entries)
        {
            var (end, length) = (kind, 1);
            for (; end < kind + MostItems && slots[end] >= 0; end++)
            {
                length *= radix;
            }

            for (var at = end - 1; at >= kind; at--)
            {
                length = radix == 2 ? length / 2 : length / 3;
                var (right, wrong) = (0.0, 0.0);
                for (var entry = tables; entry < tables + length; entry++)
                {
                    (right, wrong) = (right + entry[length], wrong + *entry);
                    *entry += radix == 3 ? entry[length] + entry[2 * length] : entry[length];
                }

                successes[slots[at]] += right;
                trials[slots[at]] += right + wrong;
            }
        }
    }
}
