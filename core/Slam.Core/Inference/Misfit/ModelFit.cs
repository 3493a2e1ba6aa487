namespace Slam.Core;

/// <summary>The limited-information test of a model on its items' and item pairs' margins.</summary>
/// <param name="Statistic">M2, which is chi-square under the model. Under a survey design it is scaled to that mean.</param>
/// <param name="DegreesOfFreedom">The margins, less the number of parameters that they determine.</param>
/// <param name="P">The chance of a larger M2 under the model.</param>
/// <param name="Rmsea2">The misfit for each degree of freedom and person.</param>
/// <param name="Rmsea2Low">The lower end of RMSEA2's 90% interval.</param>
/// <param name="Rmsea2High">The upper end of RMSEA2's 90% interval.</param>
public sealed record M2Test(
    double Statistic,
    int DegreesOfFreedom,
    double P,
    double Rmsea2,
    double Rmsea2Low,
    double Rmsea2High
);

/// <summary>How well a model fits as a whole.</summary>
/// <param name="M2">The M2 test with RMSEA2.</param>
/// <param name="Srmsr">The root mean square difference between the items' observed and expected correlations.</param>
public sealed record ModelFit(Reported<M2Test> M2, Reported<double> Srmsr)
{
    /// <summary>The largest SRMSR that is commonly called good in a large sample.</summary>
    internal const double UsualSrmsr = 0.05;

    /// <summary>The SRMSR that a true model stays below in at least 95% of samples of this size and missingness.</summary>
    public Reported<double> SrmsrByChance { get; init; } = Reported<double>.Not("it was not computed");

    /// <summary>Whether SRMSR is above both <see cref="SrmsrByChance"/> and the customary 0.05.</summary>
    public bool MissesLinks => Srmsr.OrNull() > UsualSrmsr && Srmsr.OrNull() > SrmsrByChance.OrNull();

    /// <summary>The fit of a model that was estimated from these responses.</summary>
    public static ModelFit Of(SlamModel model, Responses responses, BlockMap? map = null)
    {
        var sums = FittedModel.Of(model).Sum(responses, map ?? BlockMap.Sequential);
        return From(PairTables.Of(sums, Effort.Usual), tables => MarginTest.Run(sums, tables, Effort.Usual));
    }

    internal static ModelFit From(Reported<PairTables> tables, Func<PairTables, Reported<M2Test>> test)
    {
        var none = Reported<double>.Not(tables.Reason);
        return tables.IsAvailable
            ? With(test(tables.Value), tables.Value)
            : new(Reported<M2Test>.Not(tables.Reason), none) { SrmsrByChance = none };
    }

    // The squared residuals are nearly independent, so their sum is close to a scaled chi-square (Satterthwaite). Their
    // variances are those before fitting, which only shrinks them.
    private static ModelFit With(Reported<M2Test> m2, PairTables tables)
    {
        var (squares, mean, spread, count) = (0.0, 0.0, 0.0, 0);
        foreach (var pair in tables.Pairs())
        {
            var residual = pair.Observed.Correlation - pair.Expected.Correlation;
            var variance =
                pair.Expected.CorrelationVariance
                / (pair.Persons - 1)
                * (tables.Effects.IsAvailable ? tables.Effects.Value(count) : 1);
            (squares, mean, spread, count) = (
                squares + (residual * residual),
                mean + variance,
                spread + (variance * variance),
                count + 1
            );
        }

        if (count == 0)
        {
            var none = Reported<double>.Not(
                $"no two items that vary were both answered by {PairTables.LeastPersons} persons"
            );
            return new(m2, none) { SrmsrByChance = none };
        }

        // Wilson and Hilferty's 95% quantile, over the mean.
        var ninth = mean > 0 ? 2 * spread / (9 * mean * mean) : 0;
        var quantile = Math.Pow(1 - ninth + (1.645 * Math.Sqrt(ninth)), 3);
        return new(m2, Reported<double>.Of(Math.Sqrt(squares / count)))
        {
            SrmsrByChance = tables.Effects.Select(_ => Math.Sqrt(quantile * mean / count)),
        };
    }
}
