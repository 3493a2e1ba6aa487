namespace Slam.Core;

/// <summary>
/// Runs PEM without visiting every pattern for every row at every step. After a whole E-step, most of it is held fixed
/// for a stretch of cheap steps: all but each row's heavy pairs where those are few (<see cref="SparseSum"/>), and
/// otherwise the floor (<see cref="FrozenFloor"/>). The fixed points are PEM's, and the last step is an ordinary one.
/// </summary>
/// <param name="floor">The rule's floor.</param>
/// <param name="tolerance">The run ends with a step that moves less.</param>
/// <param name="last">Or with the step of this number.</param>
/// <param name="isRough">Whether the last step may be sparse, if that misplaces next to nobody.</param>
/// <param name="map">How blocks of work are run.</param>
internal readonly struct FloorEm(PotentialFloor floor, double tolerance, int last, bool isRough, BlockMap? map)
{
    // A sparse stretch ends once this share of the persons is misplaced.
    private const double Trust = 1e-3;

    // While a step moves θ by more, the heavy pairs are soon other ones.
    private const double Calm = 0.1;

    // A pair taken alone costs as much as this many in a tile.
    private const double PairCost = 7;

    // Whatever their number, a step costs as much as this many more patterns.
    private const int Overhead = 32;

    // The rounds for which pairs are not noted after they proved too many.
    private const int Patience = 4;

    public EstimatorState Run(EstimatorState first)
    {
        var (rule, run, settled) = (first.First.Population.Rule, new Acceleration(first), 0);
        var wait = first.First is { RowLogLikelihoods: not null, Pairs: null } ? Patience : 0;
        do
        {
            var state = run.State;
            var (next, active) = (state.Update(), FrozenFloor.Active(floor, state));
            wait = state.First.Pairs is { AreFew: false } ? Patience : wait - 1;
            var isCalm = wait <= 0 && FrozenFloor.Drift(state, next.Theta) <= Calm;
            var notes = new RowNotes(state.Counts, isCalm ? MostPairs(active.Length, state) : 0);
            var pairsPay = state.First is { IsSparse: true } or { Pairs.AreFew: true };
            var floorPays = active.Length > 0 && 2 * (active.Length + Overhead) < state.Potentials.Count;
            var (isShort, isLast) = (last - state.Iteration < 8, state.MoveTo(next) < tolerance);

            // When the stretches settle at once time after time, what still moves is a θ that only the frozen part
            // informs. Freezing would hold just that, so the whole is extrapolated instead.
            settled = rule.MayExtrapolate(state.Potentials.Items, next.Potentials[0]) ? settled : 0;
            var (mayPay, isReady) = (
                pairsPay || floorPays || notes.MostPairs > 0,
                pairsPay || (floorPays && state.First.RowLogLikelihoods is not null)
            );
            if (!state.First.IsSparse && (isShort || settled >= 2 || !mayPay))
            {
                run = run.Cycle(tolerance, last, map);
            }
            else if (isShort || !isReady || (isLast && !(isRough && pairsPay)))
            {
                run = run with { State = state.Advance(next, map, notes) };
            }
            else
            {
                var ahead = pairsPay
                    ? SparseStretch(state, notes)
                    : FrozenFloor.Stretch(floor, state, active, notes, tolerance, last - 2, map);
                settled = ahead.Objective - state.Objective < 0.01 ? settled + 1 : 0;

                // A sparse stretch cannot lower the objective but by rounding.
                run =
                    pairsPay || ahead.Objective >= state.Objective
                        ? run with
                        {
                            State = ahead,
                        }
                        : (run with { State = state with { Iteration = ahead.Iteration } }).Cycle(tolerance, last, map);
            }
        } while (!(run.State.Change < tolerance) && run.State.Iteration < last);

        return run.State;
    }

    // The pairs a row at which a sparse step costs as much as one on the active patterns, or half of a whole one. The row
    // itself costs one pair.
    private static double MostPairs(int active, EstimatorState state) =>
        (Math.Min(active + Overhead, state.Potentials.Count / 2) / PairCost) - 1 is > 3 and var pairs ? pairs : 0;

    private EstimatorState SparseStretch(EstimatorState from, RowNotes notes)
    {
        var (run, size) = (new Acceleration(from.First.IsSparse ? from : from.Sparse(map)), from.Sample.Size);
        var inner = isRough ? tolerance : tolerance / 2;
        do
        {
            run = run.Cycle(inner, last - 2, map);
        } while (
            run.State.Change >= inner && run.State.Iteration < last - 2 && run.State.First.Misplaced < Trust * size
        );

        var end = run.State;
        return isRough && end.Change < tolerance && end.First.Misplaced < tolerance * size
            ? end
            : end.Advance(end.Update(), map, notes) with
            {
                Change = double.PositiveInfinity,
            };
    }
}
