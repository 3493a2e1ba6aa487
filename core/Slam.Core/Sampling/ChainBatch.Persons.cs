using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Slam.Core.PersonLanes;

namespace Slam.Core;

// How persons, their answers and their patterns enter a batch and leave it.
internal sealed partial class ChainBatch
{
    /// <param name="batch">Which persons.</param>
    /// <param name="key">The randomness, which is split by chain.</param>
    [MethodImpl(Kernel)]
    public void Load(int batch, RandomKey key)
    {
        Batch = batch;
        for (var lane = 0; lane < Count; lane++)
        {
            random.Seed(lane, key.Split(First + lane));
        }

        ref var own = ref At(ref Memory, terms);
        MemoryMarshal.CreateSpan(ref own, sampled - terms).Clear();
        var answers = Tables.Answers[batch];
        var (parts, coefficients) = (Tables.Terms.Parts, Tables.Coefficients);
        for (var at = 0; at < parts.Length; )
        {
            var item = parts[at].Item;
            var (wrong, right) = (Mask(answers[2 * item]), Mask(answers[(2 * item) + 1]));
            for (; at < parts.Length && parts[at].Item == item; at++)
            {
                At(ref own, parts[at].Term) +=
                    (wrong & Fill(coefficients[2 * at])) | (right & Fill(coefficients[(2 * at) + 1]));
            }
        }

        var items = Tables.Tables.Model.Q.ItemsOfAttribute;
        for (var rank = nodes.Length - 1; rank >= 0; rank--)
        {
            var k = Tables.Order[rank];
            var (touched, list) = (0u, items[k]);
            for (var at = 0; at < list.Length && touched != uint.MaxValue; at++)
            {
                touched |= answers[2 * list[at]] | answers[(2 * list[at]) + 1];
            }

            foreach (var child in touched == uint.MaxValue ? [] : nodes[k].Children)
            {
                touched |= Sampled(child).Persons;
            }

            At(ref Memory, sampled + k) = Mask(touched);
        }
    }

    /// <summary>Starts where <see cref="FirstPattern"/> does.</summary>
    [MethodImpl(Kernel)]
    public void Start()
    {
        var values = MemoryMarshal.CreateSpan(ref At(ref Memory, scratch), nodes.Length);
        values.Clear();
        var answers = Tables.Answers[Batch];
        var (cells, logs) = (Tables.Tables.Cells, Tables.Tables.Answers);
        for (var j = 0; 2 * j < answers.Length; j++)
        {
            var (first, last, size) = (cells.FirstCells[j], cells.FirstCells[j + 1] - 2, cells.LinksOf(j).Length);
            var value =
                (Mask(answers[2 * j]) & Fill((logs[last] - logs[first]) / size))
                | (Mask(answers[(2 * j) + 1]) & Fill((logs[last + 1] - logs[first + 1]) / size));
            foreach (var link in cells.LinksOf(j))
            {
                values[link.Attribute] += value;
            }
        }

        for (var rank = nodes.Length - 1; rank >= 0; rank--)
        {
            var k = Tables.Order[rank];
            foreach (var parent in nodes[k].IsTight ? nodes[k].Parents : [])
            {
                values[parent] += Max(values[k], default);
            }
        }

        foreach (var k in Tables.Order)
        {
            Hold(k, ~Exceeds(default, values[k]) & (nodes[k].IsTight ? Open(k) : All));
        }
    }

    /// <summary>Puts the chains at patterns that are given for each attribute, a bit a person.</summary>
    [MethodImpl(Kernel)]
    public void Set(ReadOnlySpan<uint> holders)
    {
        for (var k = 0; k < nodes.Length; k++)
        {
            Hold(k, Mask(holders[k]));
        }
    }

    /// <summary>Writes each attribute's holders, a bit a person.</summary>
    [MethodImpl(Kernel)]
    public void Save(Span<uint> holders)
    {
        for (var k = 0; k < nodes.Length; k++)
        {
            holders[k] = Held(k).Persons;
        }
    }

    /// <summary>Puts the chains at patterns that are given person by person.</summary>
    [MethodImpl(Kernel)]
    public void SetPatterns(ReadOnlySpan<ulong> patterns)
    {
        var (words, last) = (Bits.Words(nodes.Length), Size - 1);
        Span<ulong> square = stackalloc ulong[Count];
        for (var w = 0; w < words; w++)
        {
            for (var lane = 0; lane < Count; lane++)
            {
                square[lane] = patterns[(Math.Min(lane, last) * words) + w];
            }

            Bits.Transpose(square);
            for (var k = w << 6; k < Math.Min(nodes.Length, (w + 1) << 6); k++)
            {
                Hold(k, Mask(Bits.Column(square, k)));
            }
        }
    }

    /// <summary>Writes the patterns person by person, this many words apart.</summary>
    [MethodImpl(Kernel)]
    public void SavePatterns(Span<ulong> patterns, int stride)
    {
        Span<ulong> square = stackalloc ulong[Count];
        for (var w = 0; w << 6 < nodes.Length; w++)
        {
            square.Clear();
            for (var k = w << 6; k < Math.Min(nodes.Length, (w + 1) << 6); k++)
            {
                square[k & 31] |= (ulong)Held(k).Persons << (k & 32);
            }

            Bits.Transpose(square);
            for (int lane = 0, size = Size; lane < size; lane++)
            {
                patterns[(lane * stride) + w] = square[lane];
            }
        }
    }
}
