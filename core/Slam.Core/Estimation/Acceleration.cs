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

    /// <summary>At least one step, and on until one moves less than the tolerance or has the last number.</summary>
    public static EstimatorState Run(EstimatorState first, double tolerance, int last, BlockMap? map)
    {
        var run = new Acceleration(first);
        do
        {
            run = run.Cycle(tolerance, last, map);
        } while (!(run.State.Change < tolerance) && run.State.Iteration < last);

        return run.State;
    }

    /// <summary>One step and, unless it settles or the budget is short, a guarded jump with a step after it.</summary>
    public Acceleration Cycle(double tolerance, int lastIteration, BlockMap? map)
    {
        var first = State.Step(map);
        if (first.Change < tolerance || lastIteration - first.Iteration < 3 || !State.MayExtrapolateTo(first))
        {
            return this with { State = first };
        }

        var second = first.Update();
        var length = Math.Min(Reach, StepLength(first, second));
        if (!(length > 1.2))
        {
            return this with { State = first.Advance(second, map) };
        }

        var potentials = new double[first.Parts.Length][];
        for (var p = 0; p < potentials.Length; p++)
        {
            potentials[p] = JumpPotentials(
                State.Parts[p].Population,
                first.Parts[p].Population,
                second.Potentials[p],
                length
            );
        }

        var jumped = first.Advance(new(second.Items.At(JumpTheta(first, second.Theta, length)), potentials), map);
        var landed = jumped.Step(map);
        if (landed.Objective >= first.Objective && jumped.MayExtrapolateTo(landed))
        {
            return new(landed, length == Reach ? 3 * Reach : Reach);
        }

        return new((first with { Iteration = landed.Iteration }).Advance(second, map), Math.Max(2, length / 3));
    }

    /// <summary>Where a jump takes a positive mass.</summary>
    public static double JumpMass(double start, double first, double second, double length) =>
        second
        * Math.Exp(
            Math.Clamp(
                Jump(Math.Log(start / second), Math.Log(first / second), 0, length),
                -LongestLogJump,
                LongestLogJump
            )
        );

    /// <summary>Where it takes an item's probability. EM is slow to leave a bound, so a jump goes at most most of the way there.</summary>
    public static double JumpChance(double start, double first, double second, double length) =>
        Math.Clamp(
            Jump(start, first, second, length),
            Math.Max(ItemModel.Bound, second / 8),
            1 - Math.Max(ItemModel.Bound, (1 - second) / 8)
        );

    private static double Jump(double start, double first, double second, double length) =>
        start + (2 * length * (first - start)) + (length * length * (second - (2 * first) + start));

    private static double[] JumpPotentials(PatternList from, PatternList first, double[] second, double length)
    {
        var (start, next, least) = (from.Potentials.Items, first.Potentials.Items, from.Rule.Potential(0));
        double[] potentials = [.. second];
        for (var l = 0; l < potentials.Length; l++)
        {
            if (second[l] > least && start[l] > 0 && next[l] > 0)
            {
                potentials[l] = Math.Max(least, JumpMass(start[l], next[l], second[l], length));
            }
        }

        return potentials;
    }

    private double StepLength(EstimatorState first, Estimates second)
    {
        var (slope, bend) = (0.0, 0.0);
        void Add(double x0, double x1, double x2) =>
            (slope, bend) = (slope + ((x1 - x0) * (x1 - x0)), bend + ((x2 - (2 * x1) + x0) * (x2 - (2 * x1) + x0)));
        for (var slot = 0; slot < second.Theta.Length; slot++)
        {
            Add(State.Theta[slot], first.Theta[slot], second.Theta[slot]);
        }

        for (var p = 0; p < first.Parts.Length; p++)
        {
            var (start, next) = (
                State.Parts[p].Population.Potentials.Items,
                first.Parts[p].Population.Potentials.Items
            );
            var (last, scale) = (second.Potentials[p], 1 / first.Parts[p].Sample.Size);
            for (var l = 0; l < last.Length; l++)
            {
                Add(Math.Sqrt(start[l] * scale), Math.Sqrt(next[l] * scale), Math.Sqrt(last[l] * scale));
            }
        }

        return Math.Sqrt(slope / bend);
    }

    private double[] JumpTheta(EstimatorState first, double[] second, double length)
    {
        var theta = new double[second.Length];
        for (var slot = 0; slot < theta.Length; slot++)
        {
            theta[slot] = JumpChance(State.Theta[slot], first.Theta[slot], second[slot], length);
        }

        return theta;
    }
}
