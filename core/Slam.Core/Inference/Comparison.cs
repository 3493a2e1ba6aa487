namespace Slam.Core;

/// <summary>A likelihood-ratio test of one fit against a larger one that contains it.</summary>
/// <param name="Restricted">The index of the smaller fit.</param>
/// <param name="General">The index of the larger fit.</param>
/// <param name="Statistic">Twice the gain in log-likelihood.</param>
/// <param name="DegreesOfFreedom">The difference in parameters.</param>
/// <param name="P">The chi-square p-value, unless the larger fit missed its maximum.</param>
/// <param name="OnBoundary">Whether the smaller fit sets proportions to zero, which makes P too large.</param>
/// <param name="AfterSelection">
/// Whether either fit chose its patterns from the data, which makes P only a guide.
/// </param>
public sealed record LikelihoodRatioTest(
    int Restricted,
    int General,
    double Statistic,
    int DegreesOfFreedom,
    Reported<double> P,
    bool OnBoundary,
    bool AfterSelection
);

/// <summary>Fits of the same responses side by side. Immutable; equal by content.</summary>
public sealed record Comparison
{
    // Two runs that stop within their tolerance of the same maximum can differ by this much.
    private const double Slack = 0.1;

    private Comparison(ValueList<Fit> fits) =>
        (Fits, Tests) = (
            fits,
            [
                .. from restricted in Enumerable.Range(0, fits.Count)
                from general in Enumerable.Range(0, fits.Count)
                where
                    fits[restricted].ParameterCount < fits[general].ParameterCount
                    && Nesting.Holds(fits[restricted].Model, fits[general].Model)
                select Test(fits, restricted, general),
            ]
        );

    /// <summary>The fits, in the order given.</summary>
    public ValueList<Fit> Fits { get; }

    /// <summary>A test for each pair in which one fit is a special case of the other with fewer parameters.</summary>
    public ValueList<LikelihoodRatioTest> Tests { get; }

    /// <summary>The index of the fit with the lowest AIC.</summary>
    public int BestByAic => Best(fit => fit.Aic);

    /// <summary>The index of the fit with the lowest BIC.</summary>
    public int BestByBic => Best(fit => fit.Bic);

    /// <summary>
    /// The index of the fit with the lowest EBIC. That criterion counts no item parameters, so it ranks only fits with
    /// the same Q and item models, the same γ and the same space of candidates.
    /// </summary>
    public Reported<int> BestByEbic =>
        Fits.Any(fit => !Nesting.SameItems(fit.Model, Fits[0].Model))
            ? Reported<int>.Not("EBIC counts no item parameters, and the fits differ in Q or the item models")
        : Fits.Any(fit =>
            fit.Settings.Gamma != Fits[0].Settings.Gamma
            || (fit.Settings.Gamma > 0 && Math.Abs(fit.LogSpaceSize - Fits[0].LogSpaceSize) > 1e-9)
        )
            ? Reported<int>.Not("the fits differ in γ or in the space of their candidates")
        : Reported<int>.Of(Best(fit => fit.Ebic));

    /// <summary>
    /// Compares two or more fits. A fit does not hold its responses, so only their numbers of persons and items and
    /// their total weight can be checked here; the shell's <c>FitComparison</c> checks the responses themselves.
    /// </summary>
    public static Comparison Of(IEnumerable<Fit> fits)
    {
        var all = ValueList.From(fits);
        Require.That(all.Count >= 2, nameof(fits), "Give at least two fits.");
        Refusal.Unless(
            all.All(fit =>
                fit.Persons == all[0].Persons
                && fit.Model.Q.ItemCount == all[0].Model.Q.ItemCount
                && Math.Abs(fit.SampleSize - all[0].SampleSize) <= 1e-9 * fit.SampleSize
            ),
            nameof(fits),
            "The fits must be of the same responses, but their persons, weights or items differ."
        );
        return new(all);
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Comparison: {Fits.Count} fits, {Tests.Count} nested pairs";

    private static LikelihoodRatioTest Test(ValueList<Fit> fits, int restricted, int general)
    {
        var (small, large) = (fits[restricted], fits[general]);
        var (statistic, df) = (
            2 * (large.LogLikelihood - small.LogLikelihood),
            large.ParameterCount - small.ParameterCount
        );
        return new(
            restricted,
            general,
            statistic,
            df,
            statistic >= -Slack
                ? Reported<double>.Of(ChiSquare.UpperTail(Math.Max(statistic, 0), df))
                : Reported<double>.Not(
                    "the larger fit has the lower likelihood, so it missed its maximum; give it more starts"
                ),
            small.Model.Patterns.Count < large.Model.Patterns.Count,
            small.Settings.Method != SelectionMethod.None || large.Settings.Method != SelectionMethod.None
        );
    }

    private int Best(Func<Fit, double> criterion) =>
        Enumerable.Range(0, Fits.Count).MinBy(index => criterion(Fits[index]));
}
