namespace Slam.Core;

/// <summary>Runs an estimator on the patterns that have not vanished, and confirms the result on all of them.</summary>
internal static class ActiveSet
{
    // A pattern has vanished when it expects this share of what an average one does.
    private const double Vanished = 1e-7;

    // In EM's first round it is enough to be below this share and shrinking: the confirmation brings back a wrong
    // guess.
    private const double Fading = 3e-3;
    private const int MostRevivals = 3;

    public static EstimatorState Run(EstimatorState state, double tolerance, int last, BlockMap? map)
    {
        var round = 0;
        do
        {
            state = RunActive(state, round++, tolerance, last, map);
        } while (!(state.Change < tolerance) && state.Iteration < last);

        return state;
    }

    private static EstimatorState RunActive(EstimatorState full, int round, double tolerance, int last, BlockMap? map)
    {
        var (rule, count) = (full.First.Population.Rule, full.Potentials.Count);
        var average = full.Sample.Size / count;
        var (vanished, fading) = (Vanished * average, rule.LetsPatternsFade && round == 0 ? Fading * average : 0);
        int[] active = [.. Enumerable.Range(0, count)];
        var potentials = full.Potentials.ToArray();
        var run = new Acceleration(full);

        // The last step is kept for the confirmation.
        int End() => active.Length < count ? last - 1 : last;
        do
        {
            run = run.Cycle(tolerance, End(), map);
            var state = run.State;
            if (
                last - state.Iteration > 2
                && state.Change >= tolerance
                && Survivors(state, vanished, fading) is { } kept
            )
            {
                var (items, parts) = state.Update();
                var next = parts[0];
                for (var a = 0; a < active.Length; a++)
                {
                    potentials[active[a]] = Math.Min(next[a], rule.Potential(vanished / 2));
                }

                active = [.. kept.Select(a => active[a])];
                var smaller = full.First.Over(
                    full.Layout.Part(active),
                    items.Theta,
                    [.. kept.Select(a => next[a])],
                    map
                );
                run = run with { State = new(items, smaller) { Iteration = state.Iteration + 1 } };
            }
        } while (!(run.State.Change < tolerance) && run.State.Iteration < End());

        if (active.Length == count)
        {
            return run.State;
        }

        var rejoined = full.Rejoined(run.State, active, potentials, map);
        return round < MostRevivals && rule.LetsPatternsFade && last - rejoined.Iteration > 1
            ? StepReviving(rejoined, vanished, tolerance, map)
            : rejoined.Step(map);
    }

    // Null unless so many have gone that a new layout pays.
    private static int[]? Survivors(EstimatorState state, double vanished, double fading)
    {
        var (expected, potentials) = (state.Statistics.ExpectedPersons.Items, state.Potentials.Items);
        if (expected.Length <= 16)
        {
            return null;
        }

        int[] kept =
        [
            .. Enumerable
                .Range(0, expected.Length)
                .Where(l => expected[l] >= vanished && (expected[l] >= fading || expected[l] >= potentials[l])),
        ];
        return expected.Length - kept.Length < Math.Max(16, expected.Length / 8) ? null : kept;
    }

    // A vanished pattern that would grow moves too little to fail the tolerance, so it is lifted to where it shows.
    // Growth by a factor 1 + g a step is worth at most about N g² / 2 of log-likelihood; a fine tolerance forgives
    // less.
    private static EstimatorState StepReviving(EstimatorState state, double vanished, double tolerance, BlockMap? map)
    {
        var estimates = state.Update();
        var potentials = estimates.Potentials[0];
        var (growth, lifted) = (
            1 + (Math.Min(0.02, Math.Sqrt(2 / state.Sample.Size)) * Math.Min(1, 1e5 * tolerance)),
            false
        );
        for (var l = 0; l < potentials.Length; l++)
        {
            if (state.Potentials[l] < vanished && potentials[l] > growth * state.Potentials[l])
            {
                (potentials[l], lifted) = (Math.Max(potentials[l], 1e-4 * state.Sample.Size), true);
            }
        }

        var next = state.Advance(estimates, map);
        return lifted ? next with { Change = double.PositiveInfinity } : next;
    }
}
