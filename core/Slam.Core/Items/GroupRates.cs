namespace Slam.Core;

/// <summary>The closed-form M-step of the models that give every group a probability of its own.</summary>
internal static class GroupRates
{
    /// <summary>
    /// Successes over trials, in the required order. An empty group keeps its value if the order allows.
    /// </summary>
    public static void Estimate(
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        Monotonicity order,
        Span<double> probabilities
    )
    {
        for (var group = 0; group < probabilities.Length; group++)
        {
            if (trials[group] > ItemModel.EmptyTrials)
            {
                probabilities[group] = successes[group] / trials[group];
            }
        }

        if (order == Monotonicity.Full && probabilities.Length > 2)
        {
            IsotonicRates.Order(successes, trials, probabilities);
        }
        else if (order != Monotonicity.None)
        {
            PoolIntoCapable(successes, trials, probabilities);
        }

        foreach (ref var probability in probabilities)
        {
            probability = Math.Clamp(probability, ItemModel.Bound, 1 - ItemModel.Bound);
        }
    }

    // The constrained maximum pools the capable group with its best rival until no rival exceeds the pool.
    private static void PoolIntoCapable(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        var top = rates.Length - 1;
        var (pooledSuccesses, pooledTrials) =
            trials[top] > ItemModel.EmptyTrials ? (successes[top], trials[top]) : (0, 0);
        while (true)
        {
            var rival = top;
            for (var group = 0; group < top; group++)
            {
                rival = trials[group] > ItemModel.EmptyTrials && rates[group] > rates[rival] ? group : rival;
            }

            if (rival == top)
            {
                break;
            }

            (pooledSuccesses, pooledTrials) = (pooledSuccesses + successes[rival], pooledTrials + trials[rival]);
            rates[top] = pooledSuccesses / pooledTrials;
            rates[rival] = -1;
        }

        for (var group = 0; group < top; group++)
        {
            rates[group] = rates[group] < 0 ? rates[top] : Math.Min(rates[group], rates[top]);
        }
    }
}
