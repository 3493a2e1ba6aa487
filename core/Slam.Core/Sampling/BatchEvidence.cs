namespace Slam.Core;

/// <summary>What <see cref="PersonPosterior.Evidence"/> gives, for a batch of persons. A working buffer of one thread.</summary>
internal sealed class BatchEvidence(BatchTables tables, int sweeps)
{
    private readonly ChainBatch batch = new(tables);
    private readonly uint[] draws = new uint[(sweeps + 1) * tables.Nodes.Length];
    private readonly PersonLanes[] points = new PersonLanes[sweeps];
    private readonly uint[] mode = new uint[tables.Nodes.Length];
    private readonly double[] chances = new double[sweeps];

    /// <summary>Writes a batch's entries of the log-likelihoods and variances of all chains.</summary>
    public void Write(int number, Span<double> logLikelihoods, Span<double> variances)
    {
        batch.Load(number, default);
        batch.Start();
        for (var sweep = 0; sweep < Chain.WarmSweeps; sweep++)
        {
            batch.Step(withPairs: true);
        }

        batch.Weigh();
        batch.DrawAbility();
        var best = PersonLanes.Fill(float.NegativeInfinity);
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            batch.Sweep(withPairs: sweep % 4 == 3);
            Keep(sweep, ref best);
            batch.DrawAbility();
            points[sweep] = batch.Point;
        }

        // One greedy sweep only: the estimate needs a pattern that a sweep from some draw can reach.
        batch.Set(mode);
        batch.Weigh();
        batch.DrawAbility();
        batch.Climb();
        Keep(sweeps, ref best);

        // Each draw's point gives way to the chance of a sweep from that draw to the mode.
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            batch.Set(Draw(sweep));
            batch.SetAbility(points[sweep]);
            points[sweep] = batch.SweepTo(mode);
        }

        for (var lane = 0; lane < batch.Size; lane++)
        {
            for (var sweep = 0; sweep < sweeps; sweep++)
            {
                chances[sweep] = PersonLanes.Each(ref points[sweep])[lane];
            }

            (logLikelihoods[batch.First + lane], variances[batch.First + lane]) = ChibEstimate.Of(
                PersonLanes.Each(ref best)[lane],
                chances
            );
        }
    }

    private Span<uint> Draw(int sweep) => draws.AsSpan(sweep * mode.Length, mode.Length);

    // Saves a draw, which is also the mode of those persons who had no more probable one.
    private void Keep(int sweep, ref PersonLanes best)
    {
        var draw = Draw(sweep);
        batch.Save(draw);
        batch.Weigh();
        var log = batch.LogJoint();
        var better = PersonLanes.Exceeds(log, best).Persons;
        best = PersonLanes.Max(log, best);
        for (var k = 0; k < mode.Length; k++)
        {
            mode[k] ^= better & (mode[k] ^ draw[k]);
        }
    }
}
