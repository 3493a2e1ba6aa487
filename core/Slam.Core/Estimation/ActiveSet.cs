namespace Slam.Core;

/// <summary>Runs an estimator on the patterns that have not vanished, and confirms the result on all of them.</summary>
internal static class ActiveSet
{
    // A pattern has vanished when it expects this share of what an average one does.
    private const double Vanished = 1e-7;

    public static EstimatorState Run(EstimatorState state, double tolerance, int last, BlockMap? map)
    {
        do
        {
            state = RunActive(state, tolerance, last, map);
        }
        while (!(state.Change < tolerance) && state.Iteration < last);

        return state;
    }

    private static EstimatorState RunActive(EstimatorState full, double tolerance, int last, BlockMap? map)
    {
        var (estimator, count) = (full.Estimator, full.Potentials.Count);
        var least = Vanished * full.Sample.Size / count;
        int[] active = [.. Enumerable.Range(0, count)];
        var potentials = full.Potentials.ToArray();
        var run = new Acceleration(full);

        // The last step is kept for the confirmation.
        int End() => active.Length < count ? last - 1 : last;
        void WriteBack(double[] current)
        {
            for (var a = 0; a < active.Length; a++)
            {
                potentials[active[a]] = current[a];
            }
        }

        do
        {
            run = run.Cycle(tolerance, End(), map);
            var state = run.State;
            if (last - state.Iteration > 2 && state.Change >= tolerance && Survivors(state, least) is { } kept)
            {
                var (theta, next) = estimator.Update(state);
                WriteBack(next);
                active = [.. kept.Select(a => active[a])];
                run = run with
                {
                    State = new(estimator, full.Sample, full.Layout.Part(active), theta, [.. kept.Select(a => next[a])], map) { Iteration = state.Iteration + 1 },
                };
            }
        }
        while (!(run.State.Change < tolerance) && run.State.Iteration < End());

        if (active.Length == count)
        {
            return run.State;
        }

        WriteBack(run.State.Potentials.Items);
        var rejoined = new EstimatorState(estimator, full.Sample, full.Layout, run.State.Theta, potentials, map) { Iteration = run.State.Iteration };
        return Confirm(rejoined, least, last, map);
    }

    // Null unless so many have vanished that a new layout pays.
    private static int[]? Survivors(EstimatorState state, double least)
    {
        var (expected, vanished) = (state.Statistics.ExpectedPersons.Items, 0);
        foreach (var persons in expected)
        {
            vanished += persons < least ? 1 : 0;
        }

        return vanished < Math.Max(16, expected.Length / 5) ? null : [.. Enumerable.Range(0, expected.Length).Where(l => expected[l] >= least)];
    }

    // A vanished pattern that grows again moves too little to fail the tolerance, so it is lifted to where it shows.
    private static EstimatorState Confirm(EstimatorState state, double least, int last, BlockMap? map)
    {
        var (theta, potentials) = state.Estimator.Update(state);
        var lifted = false;
        for (var l = 0; l < potentials.Length && last - state.Iteration > 1; l++)
        {
            if (state.Potentials[l] < least && potentials[l] > 1.02 * state.Potentials[l] && state.Estimator is PlainEm)
            {
                (potentials[l], lifted) = (Math.Max(potentials[l], 1e-4 * state.Sample.Size), true);
            }
        }

        var next = state.Estimator.Advance(state, theta, potentials, map);
        return lifted ? next with { Change = double.PositiveInfinity } : next;
    }
}
