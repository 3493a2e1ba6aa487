using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// Withholds those of a list's standard errors and accuracies that do not keep their promise. Both take the estimates to
/// be near the truth, which fails when the answers blur the patterns or the selection has dropped some that exist. The
/// limits are where simulated intervals begin to cover less than 92%, or accuracy to be off by more than 0.02.
/// </summary>
internal static class Soundness
{
    // How many times a share's variance may be that of a count of known patterns.
    private const double MostInflation = 6;

    // With blurred patterns, each parameter needs this many pairs of answers. Refits then show only part of the optimism.
    private const double PairsForAccuracy = 5;
    private const double PairsForItems = 1.5;

    // With fewer pairs than this the refits are themselves unsure, so only a slight optimism is believed.
    private const double LeastPairs = 3;
    private const double Slight = 0.02;

    // The most accuracy that a fit may be found to overstate, for each kind of figure to stand.
    private const double MostForShares = 0.03;
    private const double MostForAccuracy = 0.05;
    private const double MostForItems = 0.06;

    // A share of fewer persons is near its boundary, which says nothing about the others.
    private const double LeastPersons = 5;

    /// <summary>The figures that stand. With <paramref name="tooCostly"/>, a long correction is left out for that reason.</summary>
    public static (StandardErrors? Errors, ClassificationAccuracy Accuracy) Of(
        Fit fit,
        ExpectedCounts counts,
        StandardErrors? errors,
        string? tooCostly = null
    )
    {
        var (stated, accuracy) = (counts.Accuracies, Optimism.Corrected(fit, counts, tooCostly));
        double[] corrected = [.. accuracy.Attributes, accuracy.Test, accuracy.Class];
        var lost = Refit.Unselected(fit.Settings, counts) is { } wider
            ? Refit.Excess(counts.Table, wider, counts.Responses)
            : new double[stated.Length];
        var (optimism, doubt) = (stated.Zip(corrected, (before, after) => before - after).Max(), lost.Max());
        var isBlurred = errors is not null && IsBlurred(counts, errors);
        var pairs = Optimism.PairsOfAnswers(counts) / fit.ParameterCount;
        var dropped = Invariant(
            $"the patterns that were not selected may exist, and would lower the accuracy by {100 * doubt:F0} points; fit without selection"
        );
        const string Blurred = "the answers tell the patterns apart too weakly for a sample of this size";

        // The wider model's loss holds the optimism too, so the larger of the two counts and not their sum.
        var least = ClassificationAccuracy.From(
            fit.Model,
            [.. corrected.Select((figure, a) => lost[a] > 0 ? Math.Min(figure, stated[a] - lost[a]) : figure)]
        );
        var withheld =
            doubt > MostForAccuracy ? dropped
            : accuracy.Withheld.Length > 0 ? accuracy.Withheld
            : (isBlurred && pairs < PairsForAccuracy) || (optimism > Slight && pairs < LeastPairs) ? Blurred
            : "";
        var ofItems =
            doubt > MostForItems ? dropped
            : isBlurred && (optimism > MostForItems || pairs < PairsForItems) ? Blurred
            : "";
        var ofShares =
            doubt > MostForShares ? dropped
            : isBlurred ? Blurred
            : "";
        return (
            errors is null
                ? null
                : new(
                    [.. errors.Probabilities.Select(item => Unless(ofItems, item))],
                    [.. errors.Effects.Select(item => Unless(ofItems, item))],
                    Unless(ofShares, errors.Proportions)
                ),
            least with
            {
                Withheld = withheld,
            }
        );
    }

    private static ValueList<Reported<double>> Unless(string reason, ValueList<Reported<double>> errors) =>
        [.. errors.Select(error => reason.Length > 0 && error.IsAvailable ? Reported<double>.Not(reason) : error)];

    // A design's clusters widen the errors without blurring anything, so they are left out for a second look.
    private static bool IsBlurred(ExpectedCounts counts, StandardErrors errors)
    {
        var (responses, shares) = (counts.Responses, counts.Model.Proportions);
        bool IsInflated(double share, Reported<double> error) =>
            error.Match(
                value => counts.SampleSize * value * value > MostInflation * share * (1 - share),
                _ => share * counts.SampleSize >= LeastPersons
            );
        bool ForMostPersons(StandardErrors some) =>
            some.Probabilities.Any(item => item.Any(error => error.IsAvailable))
            && shares.Zip(some.Proportions).Where(one => IsInflated(one.First, one.Second)).Sum(one => one.First) > 0.5;
        int[] Everybody() => [.. Enumerable.Range(0, responses.PersonCount)];
        return shares.Count > 1
            && ForMostPersons(errors)
            && (
                responses.ComplexSurvey is not { } survey
                || ForMostPersons(
                    StandardErrors.Of(counts.Model, responses.Gather(Everybody(), survey.Weights), counts.Map)
                )
            );
    }
}
