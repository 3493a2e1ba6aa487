namespace Slam.Core;

/// <summary>
/// Steps of PEM that leave out the patterns on the floor. They are most of the work and cannot be dropped, but their part
/// in each row's likelihood and in the item counts changes slowly, and is held fixed.
/// </summary>
internal static class FrozenFloor
{
    // The floor's part is computed afresh once some θ has drifted this far.
    private const double Trust = 0.01;

    /// <summary>How far θ lies from a state's. One that few persons bear on may move further.</summary>
    public static double Drift(EstimatorState from, double[] theta)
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

    /// <summary>The patterns above the floor or near leaving it.</summary>
    public static int[] Active(PotentialFloor floor, EstimatorState state)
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

        return [.. active];
    }

    /// <summary>Steps on the active patterns from a state that has noted its rows, and then a whole E-step.</summary>
    public static EstimatorState Stretch(
        PotentialFloor floor,
        EstimatorState full,
        int[] active,
        RowNotes notes,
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
        var rest = new StatePart(
            full.Sample,
            thawed,
            layout,
            full.Theta,
            map,
            notes: new(full.Counts)
        ).RowLogLikelihoods!;
        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] = whole[i] + Math.Log(Math.Max(1 - Math.Exp(rest[i] - whole[i]), 1e-100));
        }

        var part = new StatePart(full.Sample, thawed, layout, full.Theta, map, ValueList.Own(rest));
        var frozen = BetaPrior.FromDifference(full.Counts, part.Statistics.Counts);
        var run = new Acceleration(new(full.Items with { Prior = frozen }, part) { Iteration = full.Iteration });
        do
        {
            run = run.Cycle(tolerance / 2, last, map);
        } while (
            run.State.Change >= tolerance / 2 && run.State.Iteration < last && Drift(full, run.State.Theta) < Trust
        );

        var end = run.State with { Iteration = run.State.Iteration + 1 };
        return full.Rejoined(end, active, full.Potentials.Items, map, notes);
    }
}
