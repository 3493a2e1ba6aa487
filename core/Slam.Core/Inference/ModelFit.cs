namespace Slam.Core;

/// <summary>The limited-information test of a model on its items' and item pairs' margins.</summary>
/// <param name="Statistic">M2, which is chi-square under the model.</param>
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
    /// <summary>The fit of a model that was estimated from these responses.</summary>
    public static ModelFit Of(SlamModel model, Responses responses, BlockMap? map = null)
    {
        var counts = new ExpectedCounts(model, responses, map);
        return From(counts, PairTables.Of(counts));
    }

    internal static ModelFit From(ExpectedCounts counts, Reported<PairTables> tables) =>
        tables.IsAvailable
            ? new(MarginTest.Run(counts, tables.Value), SrmsrOf(tables.Value))
            : new(Reported<M2Test>.Not(tables.Reason), Reported<double>.Not(tables.Reason));

    internal static Reported<double> SrmsrOf(PairTables tables)
    {
        var (squares, count) = (0.0, 0);
        foreach (var pair in tables.Correlations())
        {
            (squares, count) = (
                squares + ((pair.Observed - pair.Expected) * (pair.Observed - pair.Expected)),
                count + 1
            );
        }

        return count > 0
            ? Reported<double>.Of(Math.Sqrt(squares / count))
            : Reported<double>.Not($"no two items that vary were both answered by {PairTables.LeastPersons} persons");
    }
}
