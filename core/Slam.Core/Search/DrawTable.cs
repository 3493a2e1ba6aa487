using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The chains' patterns as columns of bits, in proportion to their weights and sorted by level, each level in whole words.
/// Any count of persons by level is then a run of population counts.
/// </summary>
internal sealed class DrawTable
{
    private const int MostDraws = 1 << 16;

    private readonly int[] firstWords = new int[Levels.Count + 1];

    public DrawTable(NetworkPart part, RandomKey key)
    {
        var (chains, attributes) = (part.Chains, part.Network.AttributeCount);
        var (count, words, sizes) = (Math.Min(chains.Count, MostDraws), Bits.Words(attributes), new int[Levels.Count]);
        var (chosen, stratum) = (new List<int>(count), chains.Size / count);
        var (next, passed) = (key.Stream().NextDouble() * stratum, 0.0);
        for (var c = 0; c < chains.Count; c++)
        {
            for (passed += chains.Weights[c]; next < passed; next += stratum)
            {
                chosen.Add(c);
                sizes[part.DrawnLevels[c]]++;
            }
        }

        // Chains that were left out give no evidence.
        Weight = (float)(chains.Size / chains.Count);
        Size = Weight * chosen.Count;
        for (var m = 0; m < Levels.Count; m++)
        {
            (firstWords[m + 1], sizes[m]) = (firstWords[m] + Bits.Words(sizes[m]), 64 * firstWords[m]);
        }

        (Everybody, Columns) = (
            new ulong[firstWords[^1]],
            [.. Enumerable.Range(0, attributes).Select(_ => new ulong[firstWords[^1]])]
        );
        foreach (var c in chosen)
        {
            var row = sizes[part.DrawnLevels[c]]++;
            Bits.Set(Everybody, row);
            for (var w = 0; w < words; w++)
            {
                for (var left = part.Patterns.Items[(c * words) + w]; left != 0; left &= left - 1)
                {
                    Bits.Set(Columns[(w << 6) + BitOperations.TrailingZeroCount(left)], row);
                }
            }
        }
    }

    /// <summary>The persons that one draw stands for.</summary>
    public float Weight { get; }

    public double Size { get; }

    public ulong[] Everybody { get; }

    /// <summary>Each attribute's holders.</summary>
    public ulong[][] Columns { get; }

    /// <summary>Those who hold all of some attributes.</summary>
    public ulong[] Holding(IEnumerable<int> attributes)
    {
        ulong[] all = [.. Everybody];
        foreach (var k in attributes)
        {
            System.Numerics.Tensors.TensorPrimitives.BitwiseAnd<ulong>(all, Columns[k], all);
        }

        return all;
    }

    /// <summary>The persons in both sets, by level.</summary>
    [System.Runtime.CompilerServices.MethodImpl(
        System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
    )]
    public Levels Count(ulong[] first, ulong[] second)
    {
        Span<float> counts = stackalloc float[Levels.Count];
        for (int m = 0, w = 0; m < Levels.Count; m++)
        {
            var count = 0;
            for (var end = firstWords[m + 1]; w < end; w++)
            {
                count += BitOperations.PopCount(first[w] & second[w]);
            }

            counts[m] = count;
        }

        return Levels.From(counts) * Weight;
    }
}
