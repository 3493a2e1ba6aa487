using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The chains' patterns after some steps as columns of bits, in proportion to their weights and sorted by point, each point
/// in whole words. Any count of persons by point is then a run of population counts.
/// </summary>
internal sealed class DrawTable
{
    private const int MostChains = 1 << 16;

    private readonly int[] firstWords = new int[AbilityLanes.Count + 1];
    private readonly float[] reliabilities;
    private readonly int steps;

    /// <param name="draws">One part after each of some steps that drew what they otherwise sum out.</param>
    /// <param name="key">The randomness of the choice among weighted chains.</param>
    public DrawTable(NetworkPart[] draws, RandomKey key)
    {
        var (chains, attributes) = (draws[0].Chains, draws[0].Network.AttributeCount);
        var (chosen, words, rows) = (
            chains.Evenly(MostChains, key),
            Bits.Words(attributes),
            new int[AbilityLanes.Count]
        );
        foreach (var draw in draws)
        {
            Array.ForEach(chosen, c => rows[draw.DrawnAbilities.Items[c]]++);
        }

        // Chains that were left out give no evidence, and none gives more than a person.
        (steps, Weight) = (draws.Length, (float)(Math.Min(1, chains.Size / chains.Count) / draws.Length));
        Size = (double)Weight * chosen.Length * steps;
        for (var m = 0; m < AbilityLanes.Count; m++)
        {
            (firstWords[m + 1], rows[m]) = (firstWords[m] + Bits.Words(rows[m]), 64 * firstWords[m]);
        }

        Everybody = new ulong[firstWords[^1]];
        Columns = [.. Enumerable.Range(0, attributes).Select(_ => new ulong[firstWords[^1]])];
        foreach (var draw in draws)
        {
            foreach (var c in chosen)
            {
                var row = rows[draw.DrawnAbilities.Items[c]]++;
                Bits.Set(Everybody, row);
                for (var w = 0; w < words; w++)
                {
                    for (var left = draw.Patterns.Items[(c * words) + w]; left != 0; left &= left - 1)
                    {
                        Bits.Set(Columns[(w << 6) + BitOperations.TrailingZeroCount(left)], row);
                    }
                }
            }
        }

        reliabilities = Reliabilities(draws[0].Patterns.Items, draws[^1].Patterns.Items, chosen, words);
    }

    /// <summary>The persons that one draw stands for.</summary>
    public float Weight { get; }

    public double Size { get; }

    public ulong[] Everybody { get; }

    /// <summary>Each attribute's holders.</summary>
    public ulong[][] Columns { get; }

    /// <summary>
    /// The variance of an association between two attributes in these draws, if there is none, as a part of what it would be
    /// if the patterns were known. What the answers determine stays from step to step, and the rest averages out, though
    /// more slowly than independent draws would.
    /// </summary>
    public double NullVariance(int first, int second) =>
        double.Lerp(2.0 / (steps + 1), 1, reliabilities[first] * reliabilities[second]);

    /// <summary>Those who hold all of some attributes.</summary>
    public ulong[] Holding(IEnumerable<int> attributes)
    {
        ulong[] all = [.. Everybody];
        foreach (var k in attributes)
        {
            TensorPrimitives.BitwiseAnd<ulong>(all, Columns[k], all);
        }

        return all;
    }

    /// <summary>The persons in both sets, by point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AbilityLanes Count(ulong[] first, ulong[] second)
    {
        Span<float> counts = stackalloc float[AbilityLanes.Count];
        for (int m = 0, w = 0; m < AbilityLanes.Count; m++)
        {
            var count = 0;
            for (var end = firstWords[m + 1]; w < end; w++)
            {
                count += BitOperations.PopCount(first[w] & second[w]);
            }

            counts[m] = count;
        }

        return AbilityLanes.From(counts) * Weight;
    }

    // The part of each attribute's variance within points on which a chain's first and last draws agree.
    private float[] Reliabilities(ulong[] first, ulong[] last, int[] chosen, int words)
    {
        var (changes, all) = (new int[Columns.Length], Count(Everybody, Everybody) + 1e-6f);
        foreach (var c in chosen)
        {
            for (var w = 0; w < words; w++)
            {
                for (var left = first[(c * words) + w] ^ last[(c * words) + w]; left != 0; left &= left - 1)
                {
                    changes[(w << 6) + BitOperations.TrailingZeroCount(left)]++;
                }
            }
        }

        float Of(int k)
        {
            var holders = Count(Everybody, Columns[k]);
            return Math.Max(
                0,
                1 - (changes[k] * Weight * steps / 2 / ((holders * (all - holders) / all).Sum() + 1e-3f))
            );
        }

        return [.. Enumerable.Range(0, Columns.Length).Select(Of)];
    }
}
