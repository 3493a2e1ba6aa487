namespace Slam.Core;

/// <summary>How the general ability is spread over its grid: a normal curve with a standard deviation of 1.</summary>
internal sealed record AbilityDistribution
{
    public AbilityDistribution(double mean)
    {
        double Density(int m) => Math.Exp(-0.5 * (AbilityLanes.Ability(m) - mean) * (AbilityLanes.Ability(m) - mean));
        (Mean, Shares) = (
            mean,
            ValueList.Own(Proportion.Of([.. Enumerable.Range(0, AbilityLanes.Count).Select(Density)]))
        );
        (Weights, LogWeights) = (AbilityLanes.From(m => Shares[m]), AbilityLanes.From(m => Math.Log(Shares[m])));
    }

    public static AbilityDistribution Standard { get; } = new(0);

    public double Mean { get; }

    /// <summary>The share of the persons at each point of the grid.</summary>
    public ValueList<double> Shares { get; }

    /// <summary>The same in the lanes of vectors.</summary>
    public AbilityLanes Weights { get; }

    public AbilityLanes LogWeights { get; }

    /// <summary>
    /// This part of a Newton step for the means of several groups, from their expected persons at each ability. The means keep an
    /// average of 0, which fixes the scale, unless held items do. A standard normal prior steadies a tiny group's.
    /// </summary>
    public static AbilityDistribution[] Update(
        AbilityDistribution[] groups,
        AbilityLanes[] persons,
        double rate,
        bool isScaleHeld = false
    )
    {
        double[] means =
        [
            .. groups.Zip(persons, (own, counts) =>
                own.Mean + (rate * (own.Score(counts) - own.Mean) / (counts.Sum() + 1))
            ),
        ];
        var centre = isScaleHeld
            ? 0
            : means.Zip(persons, (mean, counts) => mean * counts.Sum()).Sum()
                / persons.Sum(counts => (double)counts.Sum());
        return groups.Length == 1 && !isScaleHeld
            ? groups
            : [.. means.Select(mean => new AbilityDistribution(Math.Clamp(mean - centre, -3, 3)))];
    }

    /// <summary>The derivative in the mean of the log-likelihood of persons at these abilities.</summary>
    public double Score(AbilityLanes persons) =>
        (persons * (AbilityLanes.Abilities + -(Weights * AbilityLanes.Abilities).Sum())).Sum();
}
