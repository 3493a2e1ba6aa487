namespace Slam.Core;

/// <summary>A likelihood-ratio test of one fit against a larger one that contains it.</summary>
/// <param name="Restricted">The index of the smaller fit.</param>
/// <param name="General">The index of the larger fit.</param>
/// <param name="Statistic">Twice the gain in log-likelihood.</param>
/// <param name="DegreesOfFreedom">The difference in parameters.</param>
/// <param name="P">The p-value; not available where the chi-square does not hold, until a bootstrap gives one.</param>
/// <param name="OnBoundary">
/// Whether the smaller fit sets proportions to zero or ties probabilities that the larger keeps in order. A chi-square
/// P is then too large.
/// </param>
/// <param name="AfterSelection">
/// Whether either fit chose its patterns from the data. A chi-square P then takes them as given.
/// </param>
public sealed record LikelihoodRatioTest(
    int Restricted,
    int General,
    double Statistic,
    int DegreesOfFreedom,
    Reported<double> P,
    bool OnBoundary,
    bool AfterSelection
)
{
    /// <summary>The number of data sets drawn from the smaller fit for P; 0 if P is not from a bootstrap.</summary>
    public int Resamples { get; init; }

    /// <summary>Whether the chi-square does not hold, and P is only a bound that is small enough to decide.</summary>
    public bool IsUpperBound { get; init; }

    /// <summary>What the statistic is divided by before it is held against the chi-square: 1, except in a survey.</summary>
    public double DesignEffect { get; init; } = 1;

    /// <summary>Whether the larger fit has groups, for which there is no bootstrap.</summary>
    internal bool HasGroups { get; init; }
}

/// <summary>Fits of the same responses side by side. Immutable; equal by content.</summary>
public sealed record Comparison
{
    private Comparison(ValueList<Fit> fits) =>
        (Fits, Tests) = (
            fits,
            [
                .. from restricted in Enumerable.Range(0, fits.Count)
                from general in Enumerable.Range(0, fits.Count)
                where
                    fits[restricted].ParameterCount < fits[general].ParameterCount
                    && (fits[restricted].Fitted.WithoutRatioTest + fits[general].Fitted.WithoutRatioTest).Length == 0
                    && Nesting.Holds(fits[restricted].Model, fits[general].Model)
                    && GroupNesting.Holds(fits[restricted], fits[general])
                select RatioTest.Of(fits, restricted, general),
            ]
        );

    /// <summary>The fits, in the order given.</summary>
    public ValueList<Fit> Fits { get; }

    /// <summary>A test for each pair of lists in which one is a special case of the other with fewer parameters.</summary>
    public ValueList<LikelihoodRatioTest> Tests { get; private init; }

    /// <summary>Why some fits have no tests; empty if none is left out.</summary>
    public string Untested =>
        string.Join(
            "; ",
            Fits.Select(fit => fit.Fitted.WithoutRatioTest).Where(reason => reason.Length > 0).Distinct()
        );

    /// <summary>How far the sampler's noise can move the difference of two fits' criteria: two standard errors.</summary>
    public double MonteCarloMargin =>
        4 * Math.Sqrt(Fits.Select(fit => Math.Pow(fit.Fitted.LogLikelihoodError, 2)).OrderDescending().Take(2).Sum());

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
        : Fits.Any(fit => !GroupNesting.Freed(fit).SetEquals(GroupNesting.Freed(Fits[0])))
            ? Reported<int>.Not("EBIC counts no item parameters, and the fits free different items")
        : Fits.Any(fit =>
            fit.Settings.Gamma != Fits[0].Settings.Gamma || (fit.Settings.Gamma > 0 && HasOtherSpace(fit))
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
        var obstacle = all.Max(fit => fit.Fitted.WithoutCriteria)!;
        Refusal.Unless(obstacle.Length == 0, nameof(fits), $"{obstacle}.");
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

    /// <summary>
    /// This comparison with p-values from a parametric bootstrap wherever the chi-square gives none or too large a one.
    /// Both fits are repeated, selection included, on data drawn from the smaller. A survey's tests stay as they are.
    /// </summary>
    /// <param name="responses">The responses that were fitted, with the items in the order of the first fit.</param>
    /// <param name="resamples">The number of data sets for each test, from 19 to 100,000.</param>
    /// <param name="map">Runs the data sets; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told when a data set starts, on the thread that runs it.</param>
    public Comparison WithBootstrap(
        Responses responses,
        int resamples,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Require.InRange(resamples, 19, Bootstrap.MostResamples);
        Require.That(
            Fits[0].HasLogLikelihood(Fits[0].LogLikelihoodOf(responses, map ?? BlockMap.Sequential)),
            nameof(responses),
            "Must be the responses that were fitted, with the same weights and missing answers."
        );
        return this with
        {
            Tests =
            [
                .. Tests.Select(test =>
                    RatioTest.Bootstrapped(test, Fits, responses, resamples, map ?? BlockMap.Sequential, progress)
                ),
            ],
        };
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Comparison: {Fits.Count} fits, {Tests.Count} nested pairs";

    private bool HasOtherSpace(Fit fit) =>
        Fits.Any(other => other.Fitted.LogSpaceSize(other) - fit.Fitted.LogSpaceSize(fit) is > 1e-9 or < -1e-9);

    private int Best(Func<Fit, double> criterion) =>
        Enumerable.Range(0, Fits.Count).MinBy(index => criterion(Fits[index]));
}
