namespace Slam.Core;

/// <summary>The M-step of a main-effect item: Newton's method with an active set and step halving.</summary>
/// <remarks>
/// A combination's value on the link is written η = low + Σ x_c [the combination is in set c], where the sets are: no combination, every
/// combination, the masters of each attribute and, if effects may be negative, its non-masters. The bounds on every
/// probability and the order then say only that x ≥ 0 and Σ x = high − low. The log-likelihood is concave in x under
/// all three links, so the maximum over that simplex is the global one.
/// </remarks>
internal readonly ref struct MainEffectNewton
{
    private const int MaxSteps = 100;
    private const int MaxHalvings = 30;

    private readonly Link link;
    private readonly ReadOnlySpan<double> successes;
    private readonly ReadOnlySpan<double> trials;
    private readonly Span<double> probabilities;
    private readonly int attributes;
    private readonly int sets;
    private readonly double low;

    private MainEffectNewton(
        Link link,
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        bool monotone,
        Span<double> probabilities
    )
    {
        this.link = link;
        this.successes = successes;
        this.trials = trials;
        this.probabilities = probabilities;
        attributes = int.Log2(probabilities.Length);
        sets = 2 + (monotone ? attributes : 2 * attributes);
        low = link.Apply(ItemModel.Bound);
    }

    public static void Maximize(
        Link link,
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        bool monotone,
        Span<double> probabilities
    ) => new MainEffectNewton(link, successes, trials, monotone, probabilities).Run();

    private void Run()
    {
        Span<double> x = stackalloc double[sets];
        Span<double> next = stackalloc double[sets];
        Span<double> direction = stackalloc double[sets];
        ReadEffects(x);
        var value = Evaluate(x);
        for (var step = 0; step < MaxSteps; step++)
        {
            var gain = Direction(x, direction, out var exact);
            if (!(gain > 1e-22 * Math.Abs(value)))
            {
                return;
            }

            var (length, size) = (1.0, 0.0);
            for (var c = 0; c < sets; c++)
            {
                length = direction[c] < 0 ? Math.Min(length, x[c] / -direction[c]) : length;
                size = Math.Max(size, Math.Abs(direction[c]));
            }

            if (!Advance(x, direction, gain, next, ref length, ref value))
            {
                Evaluate(x);
                return;
            }

            // A whole Newton step this short leaves an error of about its square.
            next.CopyTo(x);
            if (exact && length == 1 && size < 1e-6)
            {
                return;
            }
        }
    }

    // Halves the step until the likelihood rises by a share of what its slope promises, up to rounding.
    private bool Advance(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> direction,
        double gain,
        Span<double> next,
        ref double length,
        ref double value
    )
    {
        for (var halving = 0; halving < MaxHalvings; halving++, length /= 2)
        {
            for (var c = 0; c < sets; c++)
            {
                next[c] = Snap(x[c] + (length * direction[c]));
            }

            var reached = Evaluate(next);
            if (reached >= value + (1e-4 * length * gain) - (1e-13 * Math.Abs(value)))
            {
                value = reached;
                return true;
            }
        }

        return false;
    }

    // Probabilities of the model give back their own effects; any others give some point of the simplex.
    private void ReadEffects(Span<double> x)
    {
        var range = link.Apply(1 - ItemModel.Bound) - low;
        var intercept = OnLink(probabilities[0]);
        var (least, total) = (intercept - low, 0.0);
        for (var b = 0; b < attributes; b++)
        {
            var effect = OnLink(probabilities[1 << b]) - intercept;
            total += x[2 + b] = Snap(effect);
            if (sets > 2 + attributes)
            {
                total += x[2 + attributes + b] = Snap(-effect);
                least -= x[2 + attributes + b];
            }
        }

        total += x[1] = Snap(least);
        x[0] = Snap(range - total);
        for (var c = 1; c < sets && total > range; c++)
        {
            x[c] *= range / total;
        }
    }

    // Writes the probabilities at x and returns their log-likelihood.
    private double Evaluate(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var combination = 0; combination < probabilities.Length; combination++)
        {
            var value = low;
            for (var member = SetsOf(combination); member != 0; member &= member - 1)
            {
                value += x[int.TrailingZeroCount(member)];
            }

            var theta = probabilities[combination] = Math.Clamp(
                link.Invert(value),
                ItemModel.Bound,
                1 - ItemModel.Bound
            );
            if (trials[combination] > ItemModel.EmptyTrials)
            {
                sum +=
                    (successes[combination] * Math.Log(theta))
                    + ((trials[combination] - successes[combination]) * Math.Log(1 - theta));
            }
        }

        return sum;
    }

    private double Direction(ReadOnlySpan<double> x, Span<double> direction, out bool exact)
    {
        // The largest coordinate pays for the moves of the others, which keeps Σ x.
        var payer = 0;
        for (var c = 1; c < sets; c++)
        {
            payer = x[c] > x[payer] ? c : payer;
        }

        Span<double> gradient = stackalloc double[sets];
        Span<double> curvature = stackalloc double[sets * sets];
        for (var combination = 0; combination < probabilities.Length; combination++)
        {
            if (trials[combination] > ItemModel.EmptyTrials)
            {
                AddGroup(combination, payer, gradient, curvature);
            }
        }

        var gain = ActiveSetStep.Solve(x, payer, gradient, curvature, direction, out exact);
        for (var c = 0; c < sets; c++)
        {
            direction[payer] -= c == payer ? 0 : direction[c];
        }

        return gain;
    }

    private void AddGroup(int combination, int payer, Span<double> gradient, Span<double> curvature)
    {
        var (theta, right, all) = (probabilities[combination], successes[combination], trials[combination]);
        var (wrong, rest) = (Math.Max(all - right, 0), 1 - theta);
        var slope = (right - (all * theta)) * link.Slope(theta) / (theta * rest);
        var bend = link switch
        {
            Link.Logit => all * theta * rest,
            // Without a wrong answer the log link has no curvature at all.
            Link.Log => Math.Max(wrong * theta / (rest * rest), 1e-6 * all),
            _ => (right / (theta * theta)) + (wrong / (rest * rest)),
        };

        // Moving x from the payer to set c changes η only if the combination is in just one of the two.
        var member = SetsOf(combination);
        var pays = ((member >> payer) & 1) == 1;
        var changed = pays ? ~member & ((1 << sets) - 1) : member;
        for (var rows = changed; rows != 0; rows &= rows - 1)
        {
            var row = int.TrailingZeroCount(rows);
            gradient[row] += pays ? -slope : slope;
            for (var columns = changed; columns != 0; columns &= columns - 1)
            {
                curvature[(row * sets) + int.TrailingZeroCount(columns)] += bend;
            }
        }
    }

    private int SetsOf(int combination) =>
        (2 | (combination << 2) | (~combination << (2 + attributes))) & ((1 << sets) - 1);

    private double OnLink(double probability) =>
        link.Apply(probability > ItemModel.Bound ? Math.Min(probability, 1 - ItemModel.Bound) : ItemModel.Bound);

    // What rounding leaves of a coordinate on its bound is zero.
    private static double Snap(double value) => value > 1e-12 ? value : 0;
}
