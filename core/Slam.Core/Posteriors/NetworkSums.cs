using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>The stochastic E-step: every chain moves on, and the states that they reach are counted.</summary>
/// <param name="Patterns">Each chain's pattern, in as many words as it needs. Attributes that were summed out are drawn too, if asked.</param>
/// <param name="DrawnLevels">Each chain's level, if asked.</param>
/// <param name="Nodes">What each node learns from.</param>
/// <param name="Items">For each group of each item, its wrong answers by level, then its right ones.</param>
/// <param name="Flips">How many attributes differ from where they were.</param>
internal sealed record NetworkSums(ulong[] Patterns, byte[] DrawnLevels, NodeCounts[] Nodes, Levels[] Items, long Flips)
{
    /// <param name="tables">The model.</param>
    /// <param name="chains">The persons.</param>
    /// <param name="from">The chains' patterns; empty to start them afresh.</param>
    /// <param name="sweeps">The sweeps of each chain.</param>
    /// <param name="complete">Whether to draw what was summed out.</param>
    /// <param name="key">The randomness, which is split by chain.</param>
    /// <param name="map">Runs the blocks.</param>
    public static NetworkSums Of(
        NetworkTables tables,
        ChainRows chains,
        ulong[] from,
        int sweeps,
        bool complete,
        RandomKey key,
        BlockMap map
    )
    {
        var (attributes, cells) = (tables.Model.Q.AttributeCount, tables.Cells);
        var words = Bits.Words(attributes);
        var (patterns, levels) = (
            from.Length > 0 ? [.. from] : new ulong[checked(chains.Count * words)],
            new byte[complete ? chains.Count : 0]
        );

        // Each block has counts of its own, which must cost less than its answers.
        var affordable = chains.AnswerCount / (4096 + (8L * cells.FirstCells[^1]));
        var blocks = 1 << (int)Math.Clamp(long.Log2(affordable), 1, 6);
        var parts = map.Map(blocks, block =>
        {
            var (chain, part) = (new Chain(tables, withAllEdges: false), new Part(tables));
            Span<ulong> before = stackalloc ulong[words];
            for (var c = (int)((long)chains.Count * block / blocks); c < (long)chains.Count * (block + 1) / blocks; c++)
            {
                var pattern = patterns.AsSpan(c * words, words);
                var random = key.Split(c).Stream();
                chain.Load(chains.Responses, chains.Rows.Items[c]);
                if (from.Length == 0)
                {
                    FirstPattern.Write(tables, chain.Graph, pattern);
                }

                pattern.CopyTo(before);
                chain.Set(pattern);
                for (var sweep = 0; sweep < sweeps; sweep++)
                {
                    if (sweep % 2 == 1)
                    {
                        chain.SweepPairs(ref random);
                    }

                    chain.Sweep(ref random);
                }

                chain.Save(pattern);
                part.Add(chain, chains.Weights.Items[c], before, pattern);
                if (complete)
                {
                    levels[c] = Complete(chain, tables.Model.Network, ref random, pattern);
                }
            }

            return part;
        });
        return new(
            patterns,
            levels,
            NodeTotals(parts, attributes),
            ItemTotals(parts, cells, map),
            parts.Sum(part => part.Flips)
        );
    }

    /// <summary>Draws the ability's level and the attributes that the chain summed out.</summary>
    internal static byte Complete(Chain chain, Network network, ref RandomStream random, Span<ulong> pattern)
    {
        var level = chain.Abilities.Pick(random.NextDouble());
        foreach (var k in chain.Attributes.Length < network.AttributeCount ? network.Order.Items : [])
        {
            if (!chain.IsSampled(k))
            {
                var node = network.Nodes.Items[k];
                var holds =
                    random.NextDouble() < (node.IsOpen(pattern) ? node.ChanceAt(Levels.Ability(level)) : node.Leak);
                pattern[k >> 6] = (pattern[k >> 6] & ~(1UL << k)) | ((holds ? 1UL : 0) << k);
            }
        }

        return (byte)level;
    }

    private static NodeCounts[] NodeTotals(Part[] parts, int attributes)
    {
        var sums = parts[0].Nodes;
        foreach (var part in parts.AsSpan(1))
        {
            for (var at = 0; at < sums.Length; at++)
            {
                sums[at] += part.Nodes[at];
            }
        }

        return
        [
            .. Enumerable
                .Range(0, attributes)
                .Select(k => new NodeCounts(
                    sums[(4 * k) + 3],
                    sums[(4 * k) + 2],
                    sums[(4 * k) + 1].Sum(),
                    sums[4 * k].Sum()
                )),
        ];
    }

    // Where items ignore the ability, its levels do not matter, and the answers are spread over them evenly.
    private static Levels[] ItemTotals(Part[] parts, ItemCells cells, BlockMap map)
    {
        var (sums, items) = (new Levels[2 * cells.Measurement.TotalGroups], cells.Measurement.Q.ItemCount);
        map.Run((items + 2047) / 2048, block =>
        {
            foreach (var part in parts)
            {
                for (
                    var cell = cells.FirstCells[block * 2048];
                    cell < cells.FirstCells[Math.Min(items, (block + 1) * 2048)];
                    cell++
                )
                {
                    sums[(2 * cells.Slots[cell >> 1]) + (cell & 1)] +=
                        part.Answers.Length > 0
                            ? Levels.Fill((float)(part.Answers[cell] / Levels.Count))
                            : part.LevelAnswers[cell];
                }
            }
        });
        return sums;
    }

    private sealed class Part(NetworkTables tables)
    {
        public Levels[] Nodes { get; } = new Levels[tables.Nodes.Length];

        public double[] Answers { get; } = new double[tables.Answers.Length];

        public Levels[] LevelAnswers { get; } = new Levels[tables.LevelAnswers.Length];

        public long Flips { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(Chain chain, float weight, ReadOnlySpan<ulong> before, ReadOnlySpan<ulong> after)
        {
            var abilities = chain.Abilities * weight;
            var (nodes, answers, levelAnswers) = (Nodes, Answers, LevelAnswers);
            foreach (var k in chain.Attributes)
            {
                nodes[chain.StateOf(k)] += abilities;
            }

            foreach (var cell in answers.Length > 0 ? chain.Cells : [])
            {
                answers[cell] += weight;
            }

            foreach (var cell in answers.Length > 0 ? [] : chain.Cells)
            {
                levelAnswers[cell] += abilities;
            }

            for (var w = 0; w < before.Length; w++)
            {
                Flips += (long)ulong.PopCount(before[w] ^ after[w]);
            }
        }
    }
}
