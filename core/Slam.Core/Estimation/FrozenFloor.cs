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

    public static EstimatorState Run(EstimatorState first, double tolerance, int last, BlockMap? map)
    {
        var (pem, run, settled) = ((PenalizedEm)first.Estimator, new Acceleration(first), 0);
        do
        {
            var state = run.State;
            var (theta, potentials) = pem.Update(state);

            // When the active patterns settle at once time after time, what still moves is a θ that only the floor
            // informs. Freezing would hold just that, so the whole is extrapolated instead.
            settled = pem.MayExtrapolate(state.Potentials.Items, potentials) ? settled : 0;
            if (settled >= 2 || Active(pem, state) is not { } active || last - state.Iteration < 8)
            {
                run = run.Cycle(tolerance, last, map);
            }
            else if (state.RowLogLikelihoods is null || state.MoveTo(theta, potentials) < tolerance)
            {
                run = run with { State = pem.Advance(state, theta, potentials, map, keepRows: true) };
            }
            else
            {
                var ahead = RunActive(pem, state, active, tolerance, last - 2, map);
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
        var (trials, largest) = (from.Statistics.FlatTrials.Items, 0.0);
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
    private static int[]? Active(PenalizedEm pem, EstimatorState state)
    {
        var (potentials, expected, active) = (
            state.Potentials.Items,
            state.Statistics.ExpectedPersons.Items,
            new List<int>()
        );
        for (var l = 0; l < potentials.Length; l++)
        {
            if (potentials[l] != pem.Floor || expected[l] > 0.7 * (pem.Floor - pem.Lambda))
            {
                active.Add(l);
            }
        }

        return active.Count > 0 && 2 * (active.Count + 32) < potentials.Length ? [.. active] : null;
    }

    private static EstimatorState RunActive(
        PenalizedEm pem,
        EstimatorState full,
        int[] active,
        double tolerance,
        int last,
        BlockMap? map
    )
    {
        var (layout, scale) = (full.Layout.Part(active), full.Potentials.Sum());
        double[] start = [.. active.Select(l => full.Potentials[l])];
        var inner = new Thawed(pem, scale);
        var alone = new EstimatorState(inner, full.Sample, layout, full.Theta, start, map, keepRows: true);
        var rest = alone.RowLogLikelihoods!.ToArray();
        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] =
                full.RowLogLikelihoods![i]
                + Math.Log(Math.Max(1 - Math.Exp(rest[i] - full.RowLogLikelihoods[i]), 1e-100));
        }

        var state = new EstimatorState(inner with { LogRest = rest }, full.Sample, layout, full.Theta, start, map);
        var frozen = state.Estimator with { Prior = ItemPrior.FromDifference(full.Statistics, state.Statistics) };
        var run = new Acceleration(state with { Estimator = frozen, Iteration = full.Iteration });
        do
        {
            run = run.Cycle(tolerance / 2, last, map);
        } while (
            run.State.Change >= tolerance / 2 && run.State.Iteration < last && Drift(full, run.State.Theta) < Trust
        );

        var end = run.State with { Estimator = pem, Iteration = run.State.Iteration + 1 };
        return end.Within(full.Layout, full.Potentials.Items, active, map, keepRows: true);
    }

    /// <summary>PEM on the active patterns, whose weights keep the scale that they have among all.</summary>
    private sealed record Thawed(PenalizedEm Whole, double Scale) : Estimator
    {
        internal override double[] Weights(double[] potentials) =>
            Array.ConvertAll(potentials, potential => potential / Scale);

        internal override double Potential(double expectedPersons) => Whole.Potential(expectedPersons);

        internal override double Penalty(double[] potentials, double sampleSize) =>
            potentials.Sum(potential => potential - (Whole.Lambda * Math.Log(potential)));

        internal override bool MayExtrapolate(double[] earlier, double[] later) => Whole.MayExtrapolate(earlier, later);
    }
}
