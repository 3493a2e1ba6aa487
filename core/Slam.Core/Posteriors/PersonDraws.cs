using System.Numerics;

namespace Slam.Core;

/// <summary>
/// Up to 64 draws from each person's posterior, a bit a draw, whatever the population that gave them. The draws in which
/// a person holds several attributes are then one word ANDed with another.
/// </summary>
internal sealed class PersonDraws
{
    private const int BlockSize = 128;

    private PersonDraws(ChainRows rows, int attributes, int count) =>
        (Rows, Count, Columns) = (rows, count, [.. Enumerable.Range(0, attributes).Select(_ => new ulong[rows.Count])]);

    public ChainRows Rows { get; }

    /// <summary>The draws of each person.</summary>
    public int Count { get; }

    /// <summary>For each attribute and person, the draws that hold it.</summary>
    public ulong[][] Columns { get; }

    public ulong All => ulong.MaxValue >> (64 - Count);

    /// <summary>From where the chains stood after each of some steps.</summary>
    public static PersonDraws Of(ChainRows rows, int attributes, ulong[][] iterations)
    {
        var (draws, words) = (new PersonDraws(rows, attributes, iterations.Length), Bits.Words(attributes));
        for (var person = 0; person < rows.Count; person++)
        {
            for (var iteration = 0; iteration < iterations.Length; iteration++)
            {
                draws.Add(person, 1UL << iteration, iterations[iteration].AsSpan(person * words, words));
            }
        }

        return draws;
    }

    public static PersonDraws Of(NetworkTables tables, ChainRows rows, BlockMap map)
    {
        var draws = new PersonDraws(rows, tables.Model.Q.AttributeCount, 64);
        var sampler = new SampledPatterns(tables, rows, draws.Count, map);
        map.Run((rows.Count + BlockSize - 1) / BlockSize, block =>
        {
            var patterns = sampler.Of(block * BlockSize, Math.Min(rows.Count, (block + 1) * BlockSize)).Patterns;
            for (var at = 0; at * sampler.Words < patterns.Length; at++)
            {
                draws.Add(
                    (block * BlockSize) + (at / draws.Count),
                    1UL << at,
                    patterns.AsSpan(at * sampler.Words, sampler.Words)
                );
            }
        });
        return draws;
    }

    /// <summary>By systematic sampling from the exact posteriors.</summary>
    public static PersonDraws Of(PosteriorTable table, ChainRows rows, BlockMap map)
    {
        var (draws, model, responses) = (
            new PersonDraws(rows, table.Model.Q.AttributeCount, 64),
            table.Model,
            rows.Gather()
        );
        map.Run((rows.Count + BlockSize - 1) / BlockSize, block =>
        {
            var end = Math.Min(rows.Count, (block + 1) * BlockSize);
            var (reader, posterior) = (table.Open(responses, end), new double[table.Width]);
            for (var person = block * BlockSize; person < end; person++)
            {
                reader.Fill(person, posterior);
                var (passed, draw) = (0.01 + (0.98 * new RandomKey(person).Stream().NextDouble()), 0);
                for (var l = 0; l < model.Patterns.Count; l++)
                {
                    var taken = 0UL;
                    for (passed += posterior[l] * draws.Count; passed >= draw + 1 && draw < draws.Count; draw++)
                    {
                        taken |= 1UL << draw;
                    }

                    draws.Add(person, taken, taken == 0 ? [] : model.Patterns[l].Words);
                }
            }
        });
        return draws;
    }

    private void Add(int person, ulong draws, ReadOnlySpan<ulong> pattern)
    {
        for (var w = 0; w < pattern.Length; w++)
        {
            for (var left = pattern[w]; left != 0; left &= left - 1)
            {
                Columns[(w << 6) + BitOperations.TrailingZeroCount(left)][person] |= draws;
            }
        }
    }
}
