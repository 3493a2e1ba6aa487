namespace Slam.Core;

/// <summary>
/// SQUAREM (Varadhan and Roland, Scandinavian Journal of Statistics 2008, scheme S3). It departs from theirs in that Δ
/// is extrapolated in logarithms, which keeps it positive, and the step length is measured on √p.
/// </summary>
/// <param name="State">Where the run stands.</param>
/// <param name="Reach">The longest step allowed; it grows while long steps succeed.</param>
internal readonly record struct Acceleration(EstimatorState State, double Reach = 4)
{
    // No jump changes a potential by more than e to this power, so that a pattern cannot vanish by a guess.
    private const double LongestLogJump = 3;

    /// <summary>
    /// Whether no potential moved by more than a small share. Penalised objectives have many maxima, and a jump taken
    /// while patterns still rise and fall could choose another one than the paper's steps do.
    /// </summary>
    public static bool IsSteady(double[] earlier, double[] later)
    {
        for (var l = 0; l < earlier.Length; l++)
        {
            if (Math.Abs(later[l] - earlier[l]) > 0.02 * earlier[l])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One step and, unless it settles or the budget is short, a guarded jump with a step after it.</summary>
    public Acceleration Cycle(double tolerance, int lastIteration, BlockMap? map)
    {
        var estimator = State.Estimator;
        var first = estimator.Step(State, map);
        if (
            first.Change < tolerance
            || lastIteration - first.Iteration < 3
            || !estimator.MayExtrapolate(State.Potentials.Items, first.Potentials.Items)
        )
        {
            return this with { State = first };
        }

        var (theta, potentials) = estimator.Update(first);
        var length = Math.Min(Reach, StepLength(first, theta, potentials));
        if (!(length > 1.2))
        {
            return this with { State = estimator.Advance(first, theta, potentials, map) };
        }

        var jumped = estimator.Advance(
            first,
            JumpTheta(first, theta, length),
            JumpPotentials(first, potentials, length),
            map
        );
        var landed = estimator.Step(jumped, map);
        if (
            landed.Objective >= first.Objective
            && estimator.MayExtrapolate(jumped.Potentials.Items, landed.Potentials.Items)
        )
        {
            return new(landed, length == Reach ? 3 * Reach : Reach);
        }

        return new(
            estimator.Advance(first with { Iteration = landed.Iteration }, theta, potentials, map),
            Math.Max(2, length / 3)
        );
    }

    private static double Jump(double start, double first, double second, double length) =>
        start + (2 * length * (first - start)) + (length * length * (second - (2 * first) + start));

    private double StepLength(EstimatorState first, double[] theta, double[] potentials)
    {
        var (slope, bend) = (0.0, 0.0);
        void Add(double x0, double x1, double x2) =>
            (slope, bend) = (slope + ((x1 - x0) * (x1 - x0)), bend + ((x2 - (2 * x1) + x0) * (x2 - (2 * x1) + x0)));
        for (var slot = 0; slot < theta.Length; slot++)
        {
            Add(State.Theta[slot], first.Theta[slot], theta[slot]);
        }

        var (start, next, scale) = (State.Potentials.Items, first.Potentials.Items, 1 / first.Sample.Size);
        for (var l = 0; l < potentials.Length; l++)
        {
            Add(Math.Sqrt(start[l] * scale), Math.Sqrt(next[l] * scale), Math.Sqrt(potentials[l] * scale));
        }

        return Math.Sqrt(slope / bend);
    }

    private double[] JumpTheta(EstimatorState first, double[] second, double length)
    {
        var theta = new double[second.Length];
        for (var slot = 0; slot < theta.Length; slot++)
        {
            // EM is slow to leave a bound, so a jump goes at most most of the way there.
            var (low, high) = (
                Math.Max(ItemModel.Bound, second[slot] / 8),
                1 - Math.Max(ItemModel.Bound, (1 - second[slot]) / 8)
            );
            theta[slot] = Math.Clamp(Jump(State.Theta[slot], first.Theta[slot], second[slot], length), low, high);
        }

        return theta;
    }

    private double[] JumpPotentials(EstimatorState first, double[] second, double length)
    {
        var (start, next, least) = (State.Potentials.Items, first.Potentials.Items, State.Estimator.Potential(0));
        double[] potentials = [.. second];
        for (var l = 0; l < potentials.Length; l++)
        {
            if (second[l] > least && start[l] > 0 && next[l] > 0)
            {
                var jump = Jump(Math.Log(start[l] / second[l]), Math.Log(next[l] / second[l]), 0, length);
                potentials[l] = Math.Max(
                    least,
                    second[l] * Math.Exp(Math.Clamp(jump, -LongestLogJump, LongestLogJump))
                );
            }
        }

        return potentials;
    }
}
