using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>The stochastic E-step: every chain moves on, and the states that they reach are counted.</summary>
/// <param name="Patterns">Each chain's pattern, in as many words as it needs. Attributes that were summed out are drawn too, if asked.</param>
/// <param name="DrawnLevels">Each chain's level, if asked.</param>
/// <param name="Nodes">What each node learns from.</param>
/// <param name="Items">For each group of each item, its wrong answers by level, then its right ones.</param>
internal sealed record NetworkSums(ulong[] Patterns, byte[] DrawnLevels, NodeCounts[] Nodes, Levels[] Items)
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

        var batches = BatchTables.Of(tables, chains, map);
        ChainCounts Singly(int first, int end)
        {
            var (chain, counts) = (new Chain(tables, withAllEdges: false), new ChainCounts(tables));
            for (var c = first; c < end; c++)
            {
                var pattern = patterns.AsSpan(c * words, words);
                var random = key.Split(c).Stream();
                chain.Load(chains.Responses, chains.Rows.Items[c]);
                if (from.Length == 0)
                {
                    FirstPattern.Write(tables, chain.Graph, pattern);
                }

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
                counts.Add(chain, chains.Weights.Items[c]);
                if (complete)
                {
                    levels[c] = Complete(chain, tables.Model.Network, ref random, pattern);
                }
            }

            return counts;
        }

        ChainCounts InBatches(int first, int end)
        {
            var (batch, counts) = (new ChainBatch(batches), new ChainCounts(tables));
            for (var b = first; b < end; b++)
            {
                batch.Load(b, key);
                var own = patterns.AsSpan(batch.First * words);
                if (from.Length == 0)
                {
                    batch.Start();
                }
                else
                {
                    batch.SetPatterns(own);
                }

                for (var sweep = 0; sweep < sweeps; sweep++)
                {
                    batch.Step(withPairs: sweep % 2 == 1);
                }

                batch.SavePatterns(own, words);
                batch.Weigh();
                counts.Add(batch);
                if (complete)
                {
                    var level = batch.Level;
                    TensorPrimitives.ConvertTruncating<float, byte>(
                        PersonLanes.Each(ref level)[..batch.Size],
                        levels.AsSpan(batch.First)
                    );
                }
            }

            return counts;
        }

        // Each block has counts of its own, which must cost less than its answers.
        var affordable = chains.AnswerCount / (4096 + (8L * cells.FirstCells[^1])) / (batches is null ? 1 : 4);
        var (blocks, units) = (
            1 << (int)Math.Clamp(long.Log2(affordable), 1, 6),
            (long?)batches?.Answers.Count ?? chains.Count
        );
        Func<int, int, ChainCounts> run = batches is null ? Singly : InBatches;
        var parts = map.Map(blocks, block => run((int)(units * block / blocks), (int)(units * (block + 1) / blocks)));
        return new(patterns, levels, NodeTotals(parts, attributes), ItemTotals(parts, cells, map));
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

    private static NodeCounts[] NodeTotals(ChainCounts[] parts, int attributes)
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
    private static Levels[] ItemTotals(ChainCounts[] parts, ItemCells cells, BlockMap map)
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
}
