namespace Slam.Core;

/// <summary>The likelihood-ratio test of two nested fits, by the chi-square or by a parametric bootstrap.</summary>
internal static class RatioTest
{
    // Two runs that stop within their tolerance of the same maximum can differ by this much.
    private const double Slack = 0.1;

    // An upper bound is too rough to be of use above this.
    private const double Decisive = 0.001;

    // Each data set is held person by person.
    private const int MostPersons = 10_000_000;

    public static LikelihoodRatioTest Of(ValueList<Fit> fits, int restricted, int general)
    {
        var (small, large) = (fits[restricted], fits[general]);
        var (statistic, df) = (
            2 * (large.LogLikelihood - small.LogLikelihood),
            large.ParameterCount - small.ParameterCount
        );
        var (law, obstacle) = Law(small.Survey, large.Survey, df);
        obstacle = GroupNesting.Obstacle(large) is [_, ..] ofGroups ? ofGroups : obstacle;
        obstacle =
            statistic < -Slack
                ? "the larger fit has the lower likelihood, so it missed its maximum; give it more starts"
                : obstacle;
        var (p, isBound) =
            obstacle.Length > 0
                ? (Reported<double>.Not(obstacle), false)
                : Tail(small, large, law, Math.Max(statistic, 0));
        return new(
            restricted,
            general,
            statistic,
            df,
            p,
            small.Model.Patterns.Count < large.Model.Patterns.Count
                || GroupNesting.IsOnBoundary(small, large)
                || Nesting.TiesOrderedCombinations(small.Model, large.Model),
            small.Settings.Method != SelectionMethod.None || large.Settings.Method != SelectionMethod.None
        )
        {
            HasGroups = large.IsGrouped(),
            DesignEffect = law.Mean / df,
            IsUpperBound = isBound,
        };
    }

    /// <summary>Whether a bootstrap could give this test a p-value, or a better one.</summary>
    public static bool WantsBootstrap(LikelihoodRatioTest test, Fit small) =>
        (!test.P.IsAvailable || test.OnBoundary)
        && test is { Statistic: >= -Slack, Resamples: 0, HasGroups: false }
        && small is { Survey: null, SampleSize: <= MostPersons };

    public static LikelihoodRatioTest Bootstrapped(
        LikelihoodRatioTest test,
        ValueList<Fit> fits,
        Responses responses,
        int resamples,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var (small, large) = (fits[test.Restricted], fits[test.General]);
        if (!WantsBootstrap(test, small))
        {
            return test;
        }

        var replicas = new Replicas(Nesting.Reordered(responses, fits[0].Model.Q, small.Model.Q), small.Model.Q.Steps);
        var key = new RandomKey(small.Settings.Seed).Split(long.MinValue + 2);
        var statistics = map.Map(resamples, index =>
        {
            progress?.Invoke(new("bootstrap", index, resamples));
            var drawn = replicas.Draw(small.Fitted, key.Split(index));
            double Refit(Fit fit)
            {
                var own = Nesting.Reordered(drawn, small.Model.Q, fit.Model.Q);
                return ItemModelSelection
                    .Again(fit, fit.Model.Measurement, own, map, items =>
                        fit.Fitted.Estimate(own, items, fit.Settings, map)
                    )
                    .LogLikelihood;
            }

            return 2 * (Refit(large) - Refit(small));
        });
        var beyond = statistics.Count(statistic => Math.Max(statistic, 0) >= test.Statistic - Slack);
        return test with
        {
            P = Reported<double>.Of((beyond + 1.0) / (resamples + 1)),
            Resamples = resamples,
            IsUpperBound = false,
        };
    }

    // The larger fit gains less over the smaller than over the truth, and that gain has about as many degrees of freedom
    // as it has parameters. A search among patterns can gain more.
    private static (Reported<double> P, bool IsBound) Tail(Fit small, Fit large, NullLaw law, double statistic)
    {
        var searched =
            large.Settings.Method != SelectionMethod.None && small.Model.Patterns.Count < large.Model.Patterns.Count;
        var irregular = searched
            ? "the larger fit's extra patterns were chosen for their likelihood"
            : Regularity.Obstacle(small, large);
        var bound = new NullLaw(
            law.Mean / law.Df * large.ParameterCount,
            large.ParameterCount,
            law.Contrasts
        ).UpperTail(statistic);
        return irregular.Length == 0 ? (Reported<double>.Of(law.UpperTail(statistic)), false)
            : !searched && bound < Decisive ? (Reported<double>.Of(bound), true)
            : (Reported<double>.Not($"the chi-square does not hold, as {irregular}"), false);
    }

    // Rao and Scott's first-order correction: the mean design effect of the parameters that the larger fit adds is the
    // difference of the two fits' sums (Satorra and Bentler, 2001). It is not taken to be below that of the weights.
    private static (NullLaw Law, string Obstacle) Law(SurveySummary? small, SurveySummary? large, int df)
    {
        if (small is null || large is null)
        {
            return (NullLaw.Exact(df), "");
        }

        var mean = Math.Max(large.EffectiveParameters - small.EffectiveParameters, df / large.ClusterEffect);
        return (
            new(mean, df, large.DegreesOfFreedom),
            Math.Min(small.EffectiveParameters, large.EffectiveParameters) > 0
                ? large.Shortage
                : "the fits are too large for the design effects of their parameters"
        );
    }
}
