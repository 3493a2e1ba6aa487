using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>The stochastic E-step by <see cref="ChainBatch"/>.</summary>
internal static class BatchSweeps
{
    /// <summary>Fills the sums' patterns, points and items, and returns each block's counts of the nodes.</summary>
    public static AbilityLanes[][] Run(NetworkSums sums, BatchTables tables, BlockMap map)
    {
        // Each block has counts of its own, which must cost less than its answers.
        var (cells, batches) = (sums.Tables.Cells, (long)tables.Answers.Count);
        var affordable = sums.Chains.AnswerCount / (16_384 + (32L * cells.FirstCells[^1]));
        var count = 1 << (int)Math.Clamp(long.Log2(affordable), 1, 6);
        var blocks = map.Map(count, block =>
            Block(sums, tables, (int)(batches * block / count), (int)(batches * (block + 1) / count))
        );
        var answers = blocks[0].Answers;
        foreach (var block in blocks.AsSpan(1))
        {
            TensorPrimitives.Add<double>(answers, block.Answers, answers);
        }

        // These items ignore the ability, so the answers are spread over its points evenly.
        var items = sums.Items.AsSpan();
        items.Clear();
        for (var cell = 0; cell < answers.Length; cell++)
        {
            items[cells.CountOf(cell)] += AbilityLanes.Fill((float)(answers[cell] / AbilityLanes.Count));
        }

        return Array.ConvertAll(blocks, block => block.Nodes);
    }

    private static BatchCounts Block(NetworkSums sums, BatchTables tables, int first, int end)
    {
        var (batch, counts) = (new ChainBatch(tables), new BatchCounts(sums.Tables));
        for (var b = first; b < end; b++)
        {
            batch.Load(b, sums.Plan.Key);
            var patterns = sums.Patterns.AsSpan(batch.First * sums.Words);
            if (sums.IsFresh)
            {
                batch.Start();
            }
            else
            {
                batch.SetPatterns(patterns);
            }

            for (var sweep = 0; sweep < sums.Plan.Sweeps; sweep++)
            {
                batch.Step(withPairs: sweep % 2 == 1);
            }

            batch.SavePatterns(patterns, sums.Words);
            batch.Weigh();
            counts.Add(batch);
            if (sums.Plan.Completes)
            {
                var point = batch.Point;
                TensorPrimitives.ConvertTruncating<float, byte>(
                    PersonLanes.Each(ref point)[..batch.Size],
                    sums.DrawnAbilities.AsSpan(batch.First)
                );
            }
        }

        return counts;
    }
}
