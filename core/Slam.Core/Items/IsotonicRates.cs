namespace Slam.Core;

/// <summary>
/// The most likely group probabilities that never fall when an attribute is added. For binomial counts that is the
/// weighted isotonic regression of the success rates, here over the lattice of groups.
/// </summary>
/// <remarks>
/// A block of groups is split into the upper set that most exceeds the block's rate and the rest, until no split gains.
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

    private IsotonicRates(int groups, Span<double> numbers, Span<int> indices)
    {
        attributes = int.Log2(groups);
        surplus = numbers[..groups];
        flow = numbers[groups..];
        blockOf = indices[..groups];
        cameBy = indices.Slice(groups, groups);
        queue = indices[(2 * groups)..];
    }

    /// <summary>Orders the success rates in place. An empty group moves only as far as the order demands.</summary>
    public static void Order(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        var (groups, small) = (rates.Length, rates.Length <= 64);
        Span<double> ceilings = small ? stackalloc double[groups] : new double[groups];
        if (!FindCeilings(trials, rates, ceilings))
        {
            var size = groups * (int.Log2(groups) + 1);
            Span<double> numbers = small ? stackalloc double[size] : new double[size];
            Span<int> indices = small ? stackalloc int[3 * groups] : new int[3 * groups];
            new IsotonicRates(groups, numbers, indices).Pool(successes, trials, rates);
            FindCeilings(trials, rates, ceilings);
        }

        for (var group = 0; group < groups; group++)
        {
            rates[group] = Math.Min(rates[group], ceilings[group]);
            for (var rest = group; rest != 0; rest &= rest - 1)
            {
                rates[group] = Math.Max(rates[group], rates[group ^ (rest & -rest)]);
            }
        }
    }

    // The least rate of an occupied group at or above each group; true if the occupied groups are in order.
    private static bool FindCeilings(ReadOnlySpan<double> trials, ReadOnlySpan<double> rates, Span<double> ceilings)
    {
        var ordered = true;
        for (var group = rates.Length - 1; group >= 0; group--)
        {
            var occupied = trials[group] > ItemModel.EmptyTrials;
            ceilings[group] = occupied ? rates[group] : double.PositiveInfinity;
            for (var lacking = ~group & (rates.Length - 1); lacking != 0; lacking &= lacking - 1)
            {
                ceilings[group] = Math.Min(ceilings[group], ceilings[group | (lacking & -lacking)]);
            }

            ordered &= !occupied || ceilings[group] == rates[group];
        }

        return ordered;
    }

    private void Pool(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        for (int block = 0, blocks = 1; block < blocks; )
        {
            var (right, all) = (0.0, 0.0);
            for (var group = 0; group < rates.Length; group++)
            {
                var counts = blockOf[group] == block && trials[group] > ItemModel.EmptyTrials;
                (right, all) = counts ? (right + successes[group], all + trials[group]) : (right, all);
            }

            for (var group = 0; group < rates.Length; group++)
            {
                var counts = blockOf[group] == block && trials[group] > ItemModel.EmptyTrials;
                rates[group] = counts ? right / all : rates[group];
                surplus[group] = counts ? successes[group] - (trials[group] * right / all) : 0;
            }

            flow.Clear();
            for (var tiny = 1e-14 * all; FindDeficit(block, tiny) is >= 0 and var deficit; )
            {
                Send(deficit);
            }

            (block, blocks) = Split(block, blocks, trials) ? (block, blocks + 1) : (block + 1, blocks);
        }
    }

    // Moves the reached groups to a new block, unless that would leave either part without an occupied group.
    private bool Split(int block, int upper, ReadOnlySpan<double> trials)
    {
        var (reached, left) = (false, false);
        for (var group = 0; group < blockOf.Length; group++)
        {
            var counts = blockOf[group] == block && trials[group] > ItemModel.EmptyTrials;
            reached |= counts && cameBy[group] != Unreached;
            left |= counts && cameBy[group] == Unreached;
        }

        for (var group = 0; reached && left && group < blockOf.Length; group++)
        {
            blockOf[group] = cameBy[group] != Unreached ? upper : blockOf[group];
        }

        return reached && left;
    }

    // Breadth first from every surplus: up any edge, or down one that carries flow.
    private int FindDeficit(int block, double tiny)
    {
        var count = 0;
        for (var group = 0; group < surplus.Length; group++)
        {
            cameBy[group] = surplus[group] > tiny ? Source : Unreached;
            queue[count] = group;
            count += surplus[group] > tiny ? 1 : 0;
        }

        for (var head = 0; head < count; head++)
        {
            var group = queue[head];
            if (surplus[group] < -tiny)
            {
                return group;
            }

            for (var b = 0; b < attributes; b++)
            {
                var next = group ^ (1 << b);
                if (blockOf[next] == block && cameBy[next] == Unreached && (next > group || Flow(next, b) > tiny))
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
        for (var group = deficit; cameBy[group] is not Source and var b; group ^= 1 << b)
        {
            Flow(group & ~(1 << b), b) += (group & (1 << b)) == 0 ? -amount : amount;
        }
    }

    private ref double Flow(int lower, int attribute) => ref flow[(lower * attributes) + attribute];
}
