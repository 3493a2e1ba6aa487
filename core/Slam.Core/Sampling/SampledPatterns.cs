namespace Slam.Core;

/// <summary>Draws of whole patterns from some persons' posteriors under a network, by whichever sampler is quicker.</summary>
/// <param name="tables">The model.</param>
/// <param name="rows">The persons.</param>
/// <param name="count">The draws of each.</param>
/// <param name="map">Runs the blocks that prepare the answers.</param>
internal sealed class SampledPatterns(NetworkTables tables, ChainRows rows, int count, BlockMap map)
{
    private readonly BatchTables? batches = BatchTables.Of(tables, rows, map);

    public int Words { get; } = Bits.Words(tables.Model.Q.AttributeCount);

    /// <summary>The draws of a run of persons that begins with a batch, person by person.</summary>
    /// <returns>The patterns, and with each the mean ability given it, if the items depend on that.</returns>
    public (ulong[] Patterns, float[] Abilities) Of(int first, int end)
    {
        var (patterns, abilities) = (new ulong[(end - first) * count * Words], new float[(end - first) * count]);
        if (batches is null)
        {
            Singly(first, end, patterns, abilities);
            return (patterns, abilities);
        }

        var batch = new ChainBatch(batches);
        for (var person = first; person < end; person += PersonLanes.Count)
        {
            batch.Load(person / PersonLanes.Count, default);
            batch.Start();
            for (var sweep = -Chain.WarmSweeps; sweep < count; sweep++)
            {
                batch.Step(withPairs: sweep < 0 || sweep % 4 == 3);
                if (sweep >= 0)
                {
                    batch.SavePatterns(patterns.AsSpan((((person - first) * count) + sweep) * Words), count * Words);
                }
            }
        }

        return (patterns, abilities);
    }

    private void Singly(int first, int end, ulong[] patterns, float[] abilities)
    {
        var chain = new Chain(tables, withAllEdges: false);
        Span<ulong> pattern = stackalloc ulong[Words];
        for (int person = first, at = 0; person < end; person++)
        {
            var random = new RandomKey(person).Stream();
            chain.Load(rows.Responses, rows.Rows[person]);
            FirstPattern.Write(tables, chain, pattern);
            chain.Set(pattern);
            for (var sweep = -Chain.WarmSweeps; sweep < count; sweep++)
            {
                if (sweep < 0 || sweep % 4 == 3)
                {
                    chain.SweepPairs(ref random);
                }

                chain.Sweep(ref random);
                if (sweep >= 0)
                {
                    chain.Save(pattern);
                    SingleSweeps.Complete(tables, chain, ref random, pattern);
                    pattern.CopyTo(patterns.AsSpan(at * Words));
                    abilities[at++] = (chain.Abilities * AbilityLanes.Abilities).Sum();
                }
            }
        }
    }
}
