namespace Slam.Core;

/// <summary>A row of the sample and its posterior probability φ of belonging to some pattern.</summary>
internal readonly record struct Member(int Row, float Posterior);

/// <summary>What the pattern search needs of the posteriors, without the N × L matrix.</summary>
/// <param name="Members">For each pattern, the rows whose posterior is not negligible.</param>
/// <param name="RowLogLikelihoods">Each row's log-likelihood.</param>
/// <param name="Doubts">For each row, one minus its largest posterior, without the loss of digits.</param>
internal sealed record Posteriors(Member[][] Members, double[] RowLogLikelihoods, double[] Doubts)
{
    private const double Negligible = 1e-4;

    public static Posteriors Of(Sample sample, PatternLayout layout, double[] theta, double[] proportions, BlockMap map)
    {
        var (builder, logLikelihoods) = (new Builder(sample, layout), new double[sample.Rows.PersonCount]);
        SufficientStatistics.Sum(
            sample,
            layout,
            new(layout, theta, proportions, 1),
            map,
            new(null, logLikelihoods, builder)
        );
        return builder.Build(logLikelihoods, map);
    }

    /// <summary>Blocks write to parts of their own.</summary>
    internal sealed class Builder(Sample sample, PatternLayout layout) : IPosteriorSink
    {
        private readonly double[] largest = new double[sample.Rows.PersonCount];
        private readonly double[] doubts = new double[sample.Rows.PersonCount];
        private readonly List<Member>?[,] members = new List<Member>?[layout.Patterns.Count, sample.Codes.BlockCount];

        public void AddTile(int block, int tile, int first, ReadOnlySpan<double> terms, ReadOnlySpan<double> scales)
        {
            var width = layout.TileWidth;
            var lanes = Math.Min(width, layout.Patterns.Count - (tile * width));
            for (var i = 0; i < scales.Length; i++)
            {
                var scale = scales[i] / (sample.Rows.Weights?[first + i] ?? 1);
                var (top, rest) = (largest[first + i], doubts[first + i]);
                for (var lane = 0; lane < lanes; lane++)
                {
                    var posterior = terms[(i * width) + lane] * scale;
                    (top, rest) = (double.MaxNative(top, posterior), rest + double.MinNative(top, posterior));
                    if (posterior > Negligible)
                    {
                        (members[(tile * width) + lane, block] ??= []).Add(new(first + i, (float)posterior));
                    }
                }

                (largest[first + i], doubts[first + i]) = (top, rest);
            }
        }

        public Posteriors Build(double[] logLikelihoods, BlockMap map) =>
            new(map.Map(layout.Patterns.Count, Join), logLikelihoods, doubts);

        private Member[] Join(int pattern)
        {
            var blocks = Enumerable
                .Range(0, sample.Codes.BlockCount)
                .Select(block => members[pattern, block] ?? [])
                .ToArray();
            var (all, count) = (GC.AllocateUninitializedArray<Member>(blocks.Sum(block => block.Count)), 0);
            foreach (var block in blocks)
            {
                block.CopyTo(all, count);
                count += block.Count;
            }

            return all;
        }
    }
}
