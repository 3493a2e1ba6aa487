namespace Slam.Core;

/// <summary>What a survey design amounts to. The effective N is the number of persons over both effects.</summary>
/// <param name="Clusters">The clusters that hold a person who counts; without clusters, those persons.</param>
/// <param name="Strata">The strata that hold such a person.</param>
/// <param name="SingleClusterStrata">How many of the strata have one cluster.</param>
/// <param name="WeightEffect">Kish's design effect of the unequal weights: n Σw² / (Σw)².</param>
/// <param name="ClusterEffect">The mean generalized design effect of the clusters on the items' means; at least 1.</param>
public sealed record SurveySummary(
    int Clusters,
    int Strata,
    int SingleClusterStrata,
    double WeightEffect,
    double ClusterEffect
)
{
    /// <summary>With fewer degrees of freedom, ± 1.96 standard errors cover less than 92%.</summary>
    internal const int LeastDegreesOfFreedom = 10;

    /// <summary>How many independent contrasts of clusters a variance rests on.</summary>
    public int DegreesOfFreedom => Clusters - Strata + Math.Max(SingleClusterStrata - 1, 0);

    /// <summary>
    /// The sum of the parameters' generalized design effects at the effective N, by which likelihood-ratio tests are
    /// corrected; 0 where it was not computed.
    /// </summary>
    public double EffectiveParameters { get; init; }

    /// <summary>Why the design gives no variances; empty if it does.</summary>
    internal string Shortage =>
        DegreesOfFreedom < LeastDegreesOfFreedom
            ? $"the clusters within the strata leave {DegreesOfFreedom} degrees of freedom, "
                + $"and a variance needs {LeastDegreesOfFreedom}"
            : "";
}
