namespace Slam.Core;

/// <summary>The closed-form M-step of the models that give every combination a probability of its own.</summary>
internal static class CombinationRates
{
    /// <summary>
    /// Successes over trials, in the required order. An empty combination keeps its value if the order allows.
    /// </summary>
    public static void Estimate(
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        Monotonicity order,
        Span<double> probabilities
    )
    {
        for (var combination = 0; combination < probabilities.Length; combination++)
        {
            if (trials[combination] > ItemModel.EmptyTrials)
            {
                probabilities[combination] = successes[combination] / trials[combination];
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

    // The constrained maximum pools the capable combination with its best rival until no rival exceeds the pool.
    private static void PoolIntoCapable(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials, Span<double> rates)
    {
        var top = rates.Length - 1;
        var (pooledSuccesses, pooledTrials) =
            trials[top] > ItemModel.EmptyTrials ? (successes[top], trials[top]) : (0, 0);
        while (true)
        {
            var rival = top;
            for (var combination = 0; combination < top; combination++)
            {
                rival =
                    trials[combination] > ItemModel.EmptyTrials && rates[combination] > rates[rival]
                        ? combination
                        : rival;
            }

            if (rival == top)
            {
                break;
            }

            (pooledSuccesses, pooledTrials) = (pooledSuccesses + successes[rival], pooledTrials + trials[rival]);
            rates[top] = pooledSuccesses / pooledTrials;
            rates[rival] = -1;
        }

        for (var combination = 0; combination < top; combination++)
        {
            rates[combination] = rates[combination] < 0 ? rates[top] : Math.Min(rates[combination], rates[top]);
        }
    }
}
