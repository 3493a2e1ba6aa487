namespace Slam.Core;

/// <summary>What a fit records of the survey design of its responses.</summary>
internal static class SurveyFit
{
    private const int FewDegreesOfFreedom = 30;

    // Persons times squared parameters.
    private const double MostWork = 1e11;

    /// <summary>The fit with the design's summary and warnings, whatever its population.</summary>
    public static Fit Under(this Fit fit, Responses responses) =>
        responses.Survey is { Summary: var summary }
            ? fit with
            {
                Survey = summary,
                Warnings = [.. fit.Warnings, .. Warnings(summary)],
            }
            : fit;

    /// <summary>A list's fit with what its likelihood-ratio tests need, so that they can be made without the data.</summary>
    public static Fit WithEffectiveParameters(this Fit fit, Responses responses, BlockMap? map)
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
        if (count > InferenceLimits.Parameters || (double)fit.Persons * count * count > MostWork)
        {
            return fit;
        }

        var gradients = new Gradients(new(fit.Model, responses, map));
        var trace = gradients.Information().Trace(gradients.Covariance(survey));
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
