using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// Withholds those of a list's standard errors that do not keep their promise. They take the estimates to
/// be near the truth, which fails when the answers blur the patterns or the selection has dropped some that exist. The
/// limits are where simulated intervals begin to cover less than 92%.
/// </summary>
internal static class Soundness
{
    // How many times a share's variance may be that of a count of known patterns.
    private const double MostInflation = 6;

    // With blurred patterns, each parameter needs this many pairs of answers.
    private const double PairsForItems = 1.5;

    // The most persons that may lie outside the list for the shares' errors to stand; the items' bear twice as many.
    private const double MostOmitted = 0.03;

    // A share of fewer persons is near its boundary, which says nothing about the others.
    private const double LeastPersons = 5;

    public static Doubts Of(Checks checks)
    {
        const string Blurred = "the answers tell the patterns apart too weakly for a sample of this size";
        var (pooled, omitted) = (checks.Fit.IsGrouped() ? Pooled(checks) : checks, Omitted(checks));
        var isBlurred = pooled.HasErrors && IsBlurred(pooled);
        var dropped = Invariant(
            $"the patterns that were not selected may exist, and hold {100 * omitted:F0}% of the persons; fit without selection"
        );
        return new(
            omitted > 2 * MostOmitted ? dropped
                : isBlurred
                && (
                    pooled.PairsOfAnswers < PairsForItems * pooled.Fit.ParameterCount
                    || PromisedAccuracy.IsOptimistic(checks, checks.Accuracy)
                )
                    ? Blurred
                : "",
            omitted > MostOmitted ? dropped
                : isBlurred ? Blurred
                : ""
        );
    }

    // Blurred patterns show in everybody's answers to the shared items, which follow the mixture of the groups.
    private static Checks Pooled(Checks checks)
    {
        var fit = checks.Fit;
        return new(
            fit with
            {
                Groups = [],
                Draws = [],
                CarelessClass = null,
                Settings = fit.Settings.WithFreedItems([]),
                ParameterCount = fit.ParameterCount - ((fit.Groups.Count - 1) * (fit.Model.Patterns.Count - 1)),
            },
            fit.SharedAnswers(checks.Responses),
            checks.Map,
            checks.Effort.Deferral
        );
    }

    // The share that the draws of the parameters give to patterns that the selection left out.
    private static double Omitted(Checks checks)
    {
        var listed = checks.Fit.Model.Patterns.ToHashSet();
        double Outside(ParameterDraw draw) =>
            draw.Patterns.Zip(draw.Structure).Where(one => !listed.Contains(one.First)).Sum(one => one.Second);
        return checks.Draws.Zip(checks.Sums, (draws, sums) => draws.Average(Outside) * sums.SampleSize).Sum()
            / checks.SampleSize;
    }

    // A design's clusters widen the errors without blurring anything, so they are left out for a second look.
    private static bool IsBlurred(Checks checks)
    {
        var (responses, shares) = (checks.Responses, checks.Fit.Model.Proportions);
        bool IsInflated(double share, Reported<double> error) =>
            error.Match(
                value => checks.SampleSize * value * value > MostInflation * share * (1 - share),
                _ => share * checks.SampleSize >= LeastPersons
            );
        bool ForMostPersons(StandardErrors some) =>
            some.Probabilities.Any(item => item.Any(error => error.IsAvailable))
            && shares.Zip(some.Proportions).Where(one => IsInflated(one.First, one.Second)).Sum(one => one.First) > 0.5;
        int[] Everybody() => [.. Enumerable.Range(0, responses.PersonCount)];
        return shares.Count > 1
            && ForMostPersons(checks.Plain.Of(0, [1], shares.Count))
            && (
                responses.ComplexSurvey is not { } survey
                || ForMostPersons(
                    StandardErrors.Of(checks.Fit.Model, responses.Gather(Everybody(), survey.Weights), checks.Map)
                )
            );
    }
}
