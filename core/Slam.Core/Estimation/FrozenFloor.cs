namespace Slam.Core;

/// <summary>
/// Runs PEM without visiting the patterns on the floor at every step. They are most of the work and cannot be dropped,
/// but their part in each row's likelihood and in the item counts changes slowly. So it is held fixed while the others
/// take a few cheap steps, then computed afresh. The fixed points are PEM's, and the last step is an ordinary one.
/// </summary>
internal static class FrozenFloor
{
    // The floor's part is computed afresh once some θ has drifted this far.
    private const double Trust = 0.01;

    public static EstimatorState Run(
        EstimatorState first,
        PotentialFloor floor,
        double tolerance,
        int last,
        BlockMap? map
    )
    {
        var (rule, run, settled) = (first.First.Population.Rule, new Acceleration(first), 0);
        do
        {
            var state = run.State;
            var next = state.Update();

            // When the active patterns settle at once time after time, what still moves is a θ that only the floor
            // informs. Freezing would hold just that, so the whole is extrapolated instead.
            settled = rule.MayExtrapolate(state.Potentials.Items, next.Potentials[0]) ? settled : 0;
            if (settled >= 2 || Active(floor, state) is not { } active || last - state.Iteration < 8)
            {
                run = run.Cycle(tolerance, last, map);
            }
            else if (state.First.RowLogLikelihoods is null || state.MoveTo(next) < tolerance)
            {
                run = run with { State = state.Advance(next, map, keepRows: true) };
            }
            else
            {
                var ahead = RunActive(floor, state, active, tolerance, last - 2, map);
                settled = ahead.Objective - state.Objective < 0.01 ? settled + 1 : 0;
                run =
                    ahead.Objective >= state.Objective
                        ? run with
                        {
                            State = ahead,
                        }
                        : (run with { State = state with { Iteration = ahead.Iteration } }).Cycle(tolerance, last, map);
            }
        } while (!(run.State.Change < tolerance) && run.State.Iteration < last);

        return run.State;
    }

    // A θ that few persons bear on may move further.
    private static double Drift(EstimatorState from, double[] theta)
    {
        var (trials, largest) = (from.Counts.Trials.Items, 0.0);
        for (var slot = 0; slot < theta.Length; slot++)
        {
            largest = Math.Max(
                largest,
                trials[slot] * (theta[slot] - from.Theta[slot]) * (theta[slot] - from.Theta[slot])
            );
        }

        return Math.Sqrt(largest / from.Sample.Size);
    }

    // The patterns above the floor or near leaving it; null if they are too many for freezing the rest to pay.
    private static int[]? Active(PotentialFloor floor, EstimatorState state)
    {
        var (potentials, expected, active) = (
            state.Potentials.Items,
            state.Statistics.ExpectedPersons.Items,
            new List<int>()
        );
        for (var l = 0; l < potentials.Length; l++)
        {
            if (potentials[l] != floor.Level || expected[l] > 0.7 * floor.LeftAt)
            {
                active.Add(l);
            }
        }

        return active.Count > 0 && 2 * (active.Count + 32) < potentials.Length ? [.. active] : null;
    }

    private static EstimatorState RunActive(
        PotentialFloor floor,
        EstimatorState full,
        int[] active,
        double tolerance,
        int last,
        BlockMap? map
    )
    {
        var (layout, whole) = (full.Layout.Part(active), full.First.RowLogLikelihoods!);
        var thawed = new PatternList(
            layout.Patterns,
            [.. active.Select(l => full.Potentials[l])],
            floor.Above(full.Potentials.Sum())
        );
        var rest = new StatePart(full.Sample, thawed, layout, full.Theta, map, keepRows: true).RowLogLikelihoods!;
        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] = whole[i] + Math.Log(Math.Max(1 - Math.Exp(rest[i] - whole[i]), 1e-100));
        }

        var part = new StatePart(full.Sample, thawed, layout, full.Theta, map, ValueList.Own(rest));
        var frozen = ItemPrior.FromDifference(full.Counts, part.Statistics.Counts);
        var run = new Acceleration(new(full.Theta, part) { Prior = frozen, Iteration = full.Iteration });
        do
        {
            run = run.Cycle(tolerance / 2, last, map);
        } while (
            run.State.Change >= tolerance / 2 && run.State.Iteration < last && Drift(full, run.State.Theta) < Trust
        );

        var end = run.State with { Iteration = run.State.Iteration + 1 };
        return full.Rejoined(end, active, full.Potentials.Items, map, keepRows: true);
    }
}
