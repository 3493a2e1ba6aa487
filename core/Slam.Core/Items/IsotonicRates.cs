namespace Slam.Core;

/// <summary>
/// The most likely combination probabilities that never fall when an attribute is added. For binomial counts that is the
/// weighted isotonic regression of the success rates, here over the lattice of combinations.
/// </summary>
/// <remarks>
/// A block of combinations is split into the upper set that most exceeds the block's rate and the rest, until no split gains.
/// That upper set is a maximum closure: what stays reachable from surplus after as much as possible has flowed up the
/// lattice into deficits.
/// </remarks>
internal readonly ref struct IsotonicRates
{
    private const int Unreached = -2;
    private const int Source = -1;

    private readonly int attributes;
    private readonly Span<double> surplus;
    private readonly Span<double> flow;
    private readonly Span<int> blockOf;
    private readonly Span<int> cameBy;
    private readonly Span<int> queue;

    private IsotonicRates(int combinations, Span<double> numbers, Span<int> indices)
    {
        attributes = int.Log2(combinations);
        surplus = numbers[..combinations];
        flow = numbers[combinations..];
        blockOf = indices[..combinations];
        cameBy = indices.Slice(combinations, combinations);
        queue = indices[(2 * combinations)..];
    }

    /// <summary>Orders the success rates in place. An empty combination moves only as far as the order demands.</summary>
    public static void Order(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        var (combinations, small) = (rates.Length, rates.Length <= 64);
        Span<double> ceilings = small ? stackalloc double[combinations] : new double[combinations];
        if (!FindCeilings(trials, rates, ceilings))
        {
            var size = combinations * (int.Log2(combinations) + 1);
            Span<double> numbers = small ? stackalloc double[size] : new double[size];
            Span<int> indices = small ? stackalloc int[3 * combinations] : new int[3 * combinations];
            new IsotonicRates(combinations, numbers, indices).Pool(successes, trials, rates);
            FindCeilings(trials, rates, ceilings);
        }

        for (var combination = 0; combination < combinations; combination++)
        {
            rates[combination] = Math.Min(rates[combination], ceilings[combination]);
            for (var rest = combination; rest != 0; rest &= rest - 1)
            {
                rates[combination] = Math.Max(rates[combination], rates[combination ^ (rest & -rest)]);
            }
        }
    }

    // The least rate of an occupied combination at or above each combination; true if the occupied combinations are in order.
    private static bool FindCeilings(ReadOnlySpan<double> trials, ReadOnlySpan<double> rates, Span<double> ceilings)
    {
        var ordered = true;
        for (var combination = rates.Length - 1; combination >= 0; combination--)
        {
            var occupied = trials[combination] > ItemModel.EmptyTrials;
            ceilings[combination] = occupied ? rates[combination] : double.PositiveInfinity;
            for (var lacking = ~combination & (rates.Length - 1); lacking != 0; lacking &= lacking - 1)
            {
                ceilings[combination] = Math.Min(ceilings[combination], ceilings[combination | (lacking & -lacking)]);
            }

            ordered &= !occupied || ceilings[combination] == rates[combination];
        }

        return ordered;
    }

    private void Pool(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        for (int block = 0, blocks = 1; block < blocks; )
        {
            var (right, all) = (0.0, 0.0);
            for (var combination = 0; combination < rates.Length; combination++)
            {
                var counts = blockOf[combination] == block && trials[combination] > ItemModel.EmptyTrials;
                (right, all) = counts ? (right + successes[combination], all + trials[combination]) : (right, all);
            }

            for (var combination = 0; combination < rates.Length; combination++)
            {
                var counts = blockOf[combination] == block && trials[combination] > ItemModel.EmptyTrials;
                rates[combination] = counts ? right / all : rates[combination];
                surplus[combination] = counts ? successes[combination] - (trials[combination] * right / all) : 0;
            }

            flow.Clear();
            for (var tiny = 1e-14 * all; FindDeficit(block, tiny) is >= 0 and var deficit; )
            {
                Send(deficit);
            }

            (block, blocks) = Split(block, blocks, trials) ? (block, blocks + 1) : (block + 1, blocks);
        }
    }

    // Moves the reached combinations to a new block, unless that would leave either part without an occupied combination.
    private bool Split(int block, int upper, ReadOnlySpan<double> trials)
    {
        var (reached, left) = (false, false);
        for (var combination = 0; combination < blockOf.Length; combination++)
        {
            var counts = blockOf[combination] == block && trials[combination] > ItemModel.EmptyTrials;
            reached |= counts && cameBy[combination] != Unreached;
            left |= counts && cameBy[combination] == Unreached;
        }

        for (var combination = 0; reached && left && combination < blockOf.Length; combination++)
        {
            blockOf[combination] = cameBy[combination] != Unreached ? upper : blockOf[combination];
        }

        return reached && left;
    }

    // Breadth first from every surplus: up any edge, or down one that carries flow.
    private int FindDeficit(int block, double tiny)
    {
        var count = 0;
        for (var combination = 0; combination < surplus.Length; combination++)
        {
            cameBy[combination] = surplus[combination] > tiny ? Source : Unreached;
            queue[count] = combination;
            count += surplus[combination] > tiny ? 1 : 0;
        }

        for (var head = 0; head < count; head++)
        {
            var combination = queue[head];
            if (surplus[combination] < -tiny)
            {
                return combination;
            }

            for (var b = 0; b < attributes; b++)
            {
                var next = combination ^ (1 << b);
                if (blockOf[next] == block && cameBy[next] == Unreached && (next > combination || Flow(next, b) > tiny))
                {
                    (cameBy[next], queue[count++]) = (b, next);
                }
            }
        }

        return -1;
    }

    private void Send(int deficit)
    {
        var (amount, source) = (-surplus[deficit], deficit);
        for (; cameBy[source] is not Source and var b; source ^= 1 << b)
        {
            amount = (source & (1 << b)) == 0 ? Math.Min(amount, Flow(source, b)) : amount;
        }

        amount = Math.Min(amount, surplus[source]);
        (surplus[source], surplus[deficit]) = (surplus[source] - amount, surplus[deficit] + amount);
        for (var combination = deficit; cameBy[combination] is not Source and var b; combination ^= 1 << b)
        {
            Flow(combination & ~(1 << b), b) += (combination & (1 << b)) == 0 ? -amount : amount;
        }
    }

    private ref double Flow(int lower, int attribute) => ref flow[(lower * attributes) + attribute];
}
