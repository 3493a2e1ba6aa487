using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// A beta prior on every θ, as imagined answers. The pattern search compares sets under it; reported estimates never
/// use it.
/// </summary>
internal sealed record BetaPrior : ItemPrior
{
    private const double WeakWeight = 4;

    // So many imagined answers that real ones move nothing.
    private const double HeldWeight = 1e12;

    private BetaPrior(double[] means, double[] weights) => (Means, Weights) = (means, weights);

    private enum Level
    {
        Lowest,
        Between,
        Highest,
    }

    public double[] Means { get; }

    /// <summary>The number of imagined answers in each combination.</summary>
    public double[] Weights { get; }

    /// <summary>Little more than that the capable tend to succeed and the others to fail.</summary>
    public static BetaPrior Weak(MeasurementModel measurement) =>
        Holding(
            measurement,
            ItemStart.Of(measurement, 0.2, 0.8).Flat.Items,
            [.. Enumerable.Repeat(WeakWeight, measurement.SlotCount)]
        );

    /// <summary>Empirical Bayes: centred where the items' rates are, and as tight as they are alike.</summary>
    public static BetaPrior Learned(ItemCounts counts)
    {
        var (measurement, successes, trials) = (counts.Measurement, counts.Successes.Items, counts.Trials.Items);
        Level[] levels =
        [
            .. Enumerable
                .Range(0, measurement.Q.ItemCount)
                .SelectMany(j =>
                    Enumerable
                        .Range(0, measurement.GroupCount(j))
                        .Select(combination =>
                            combination == measurement.GroupCount(j) - 1 ? Level.Highest
                            : combination == 0 ? Level.Lowest
                            : Level.Between
                        )
                ),
        ];
        var seen = Enumerable.Range(0, levels.Length).Where(slot => trials[slot] >= 1).ToLookup(slot => levels[slot]);

        // No item counts for more than a few dozen answers, and one imagined item steadies a short test.
        double Centre(Level level, double guess) =>
            (guess + seen[level].Sum(slot => successes[slot] / (trials[slot] + 30)))
            / (1 + seen[level].Sum(slot => trials[slot] / (trials[slot] + 30)));
        var means = ItemParameters
            .FromRange(
                measurement,
                Math.Clamp(Centre(Level.Lowest, 0.2), 0.02, 0.45),
                Math.Clamp(Centre(Level.Highest, 0.8), 0.55, 0.98)
            )
            .Flat.Items;

        // −2 log marginal likelihood in the normal approximation, with a prior that leans to small weights.
        double Misfit(Level level, double weight) =>
            Math.Log(weight)
            + seen[level]
                .Sum(slot =>
                {
                    var (deviation, variance) = (
                        (successes[slot] / trials[slot]) - means[slot],
                        (1 / trials[slot]) + (1 / weight)
                    );
                    return (deviation * deviation / (means[slot] * (1 - means[slot]) * variance)) + Math.Log(variance);
                });
        double[] weights =
        [
            .. Enum.GetValues<Level>()
                .Select(level =>
                    Enumerable
                        .Range(0, 7)
                        .Select(doublings => WeakWeight * (1 << doublings))
                        .MinBy(weight => Misfit(level, weight))
                ),
        ];
        return Holding(measurement, means, [.. levels.Select(level => weights[(int)level])]);
    }

    /// <summary>The answers that the whole counts and the part does not.</summary>
    public static BetaPrior FromDifference(ItemCounts whole, ItemCounts part)
    {
        double[] weights = [.. whole.Trials.Zip(part.Trials, (all, some) => Math.Max(all - some, 1e-30))];
        double Mean(double weight, int slot) =>
            Math.Clamp((whole.Successes[slot] - part.Successes[slot]) / weight, 1e-12, 1 - 1e-12);
        return new([.. weights.Select(Mean)], weights);
    }

    public bool Equals(BetaPrior? other) =>
        other is not null && Means.SequenceEqual(other.Means) && Weights.SequenceEqual(other.Weights);

    public override int GetHashCode() => Means.Length;

    public override ItemEstimates Update(ItemEstimates items, ItemCounts counts, BlockMap? map)
    {
        var (right, all) = Added(counts.Successes.Items, counts.Trials.Items);
        return Flat.Update(items, ItemCounts.Own(counts.Measurement, right, all), map);
    }

    /// <summary>The rates with the imagined answers, so that even an empty combination has a usable θ.</summary>
    public double[] Smoothed(double[] successes, double[] trials)
    {
        var (right, all) = Added(successes, trials);
        TensorPrimitives.Divide<double>(right, all, right);
        return right;
    }

    /// <summary>How far the log density at θ lies below its peak.</summary>
    public override double Penalty(double[] theta)
    {
        var sum = 0.0;
        for (var slot = 0; slot < theta.Length; slot++)
        {
            var mean = Means[slot];
            sum += IsHeld(slot)
                ? 0
                : Weights[slot]
                    * ((mean * Math.Log(mean / theta[slot])) + ((1 - mean) * Math.Log((1 - mean) / (1 - theta[slot]))));
        }

        return sum;
    }

    private static BetaPrior Holding(MeasurementModel measurement, double[] means, double[] weights)
    {
        measurement.Impose(means, []);
        foreach (var j in Enumerable.Range(0, measurement.Q.ItemCount).Where(measurement.IsHeld))
        {
            measurement.Slice(weights, j).Fill(HeldWeight);
        }

        return new(means, weights);
    }

    /// <summary>Whether a slot is a held item's, whose θ is known.</summary>
    public bool IsHeld(int slot) => Weights[slot] >= HeldWeight;

    private (double[] Successes, double[] Trials) Added(double[] successes, double[] trials)
    {
        var (right, all) = (new double[Means.Length], new double[Means.Length]);
        TensorPrimitives.MultiplyAdd<double>(Means, Weights, successes, right);
        TensorPrimitives.Add<double>(Weights, trials, all);
        return (right, all);
    }
}
