namespace Slam.Core;

/// <summary>What a fit records of its responses and their survey design.</summary>
internal static class SurveyFit
{
    private const int FewDegreesOfFreedom = 30;

    /// <summary>The fit with the number of answers, and with the design's summary and the warnings that any fit may have.</summary>
    public static Fit Under(this Fit fit, Responses responses) =>
        fit with
        {
            Answers = responses.TotalAnswers(fit.Model.Q.Steps),
            Survey = responses.Survey?.Summary,
            Warnings =
            [
                .. fit.Warnings,
                .. FitWarnings.OfOrder(fit),
                .. responses.Survey is { } survey ? Warnings(survey.Summary) : [],
            ],
        };

    /// <summary>A list's fit with what its likelihood-ratio tests need, so that they can be made without the data.</summary>
    public static Fit WithEffectiveParameters(this Fit fit, Responses responses, BlockMap map)
    {
        if (fit.Survey is not { } summary)
        {
            return fit;
        }

        if (responses.ComplexSurvey is not { } survey)
        {
            return fit with { Survey = summary with { EffectiveParameters = fit.ParameterCount } };
        }

        var count = fit.ParameterCount;
        if (
            count > InferenceLimits.Parameters
            || !fit.Settings.Budget.Affords(Effort.DesignEffects, (double)fit.Persons * count * count)
        )
        {
            return fit;
        }

        var score = new ModelScore(fit.Fitted.Sum(responses, map));
        var trace = ModelScore
            .Information(responses, score.Free.Count, score.Of, map)
            .Trace(survey.Clusters.Covariance(responses, score.Free.Count, score.Of, map));
        return fit with { Survey = summary with { EffectiveParameters = Math.Max(trace, 0) } };
    }

    private static IEnumerable<Warning> Warnings(SurveySummary summary)
    {
        if (summary.SingleClusterStrata > 0)
        {
            yield return new(
                "single-cluster-stratum",
                $"Of the {summary.Strata} strata, {summary.SingleClusterStrata} "
                    + $"{(summary.SingleClusterStrata == 1 ? "has" : "have")} a single cluster. Such a cluster is measured from "
                    + "the whole sample instead of its stratum, which makes standard errors somewhat too large. "
                    + "To avoid that, merge the stratum with a similar one."
            );
        }

        if (summary.DegreesOfFreedom < FewDegreesOfFreedom)
        {
            yield return new(
                "few-clusters",
                summary.Shortage.Length > 0
                    ? $"There will be no standard errors or tests, and the effective N is rough: {summary.Shortage}."
                    : $"The clusters within the strata leave {summary.DegreesOfFreedom} degrees of freedom. "
                        + "Take intervals from Student's t with that many, not from the normal distribution."
            );
        }
    }
}
