namespace Slam.Core;

/// <summary>A log-likelihood, and its Monte Carlo error: 0 where it is exact.</summary>
internal readonly record struct Evidence(double LogLikelihood, double Error);

/// <summary>A network's log-likelihood by sampling.</summary>
internal static class NetworkEvidence
{
    private const int BlockSize = 128;

    /// <summary>From as many sweeps as are affordable. A sweep costs about 250 multiplications an answer.</summary>
    public static Evidence Of(NetworkModel model, Responses responses, Effort effort, BlockMap map)
    {
        var rows = ChainRows.Of(responses, atLeast: 1);
        var fours = effort.Times(Effort.Sweeps, 4 * 250.0 * rows.AnswerCount);
        return Sampled(model, rows, fours < 0.2 ? 8 : 4 * (int)Math.Clamp(fours, 4, 32), map);
    }

    public static Evidence Sampled(NetworkModel model, ChainRows rows, int sweeps, BlockMap map)
    {
        var (logs, variances) = ByRow(model, rows, sweeps, map);
        var (total, variance, correction) = (0.0, 0.0, 0.0);
        for (var c = 0; c < logs.Length; c++)
        {
            double weight = rows.Weights.Items[c];
            (total, variance) = (total + (weight * logs[c]), variance + (weight * weight * variances[c]));
            correction += weight * variances[c] / 2;
        }

        // The bias that is left is about as large as the correction for it, and unlike the noise it adds up over persons.
        return new(total, Math.Sqrt(variance + (correction * correction)));
    }

    /// <summary>Each chain's log-likelihood and variance, from draws of its own.</summary>
    public static (double[] LogLikelihoods, double[] Variances) ByRow(
        NetworkModel model,
        ChainRows rows,
        int sweeps,
        BlockMap map
    )
    {
        var tables = new NetworkTables(model, new(model.Measurement), map);
        var (logs, variances) = (new double[rows.Count], new double[rows.Count]);
        var batches = BatchTables.Of(tables, rows, map);
        map.Run((rows.Count + BlockSize - 1) / BlockSize, block =>
        {
            var (first, end) = (block * BlockSize, Math.Min(rows.Count, (block + 1L) * BlockSize));
            if (batches is not null)
            {
                var evidence = new BatchEvidence(batches, sweeps);
                for (var c = first; c < end; c += PersonLanes.Count)
                {
                    evidence.Write(c / PersonLanes.Count, logs, variances);
                }

                return;
            }

            var posterior = new PersonPosterior(tables, sweeps, withAllEdges: false);
            for (var c = first; c < end; c++)
            {
                posterior.Run(rows.Responses, rows.Rows[c], new(c));
                (logs[c], variances[c]) = posterior.Evidence();
            }
        });
        return (logs, variances);
    }
}
