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

    private const int MostClasses = 1024;

    // A selection that keeps this share of the classes gives no ground to think that the others are empty.
    private const double Dense = 0.2;

    /// <summary>A list estimated again on these patterns, of which its own must be the first.</summary>
    public static SlamModel Refit(
        SlamModel model,
        ValueList<AttributePattern> patterns,
        Responses responses,
        BlockMap map
    )
    {
        // EM never revives a share of zero, which a fit from the start would be free to use.
        var start = new SlamModel(
            model.Items,
            patterns,
            [.. patterns.Select((_, l) => (0.9 * model.Proportions.ElementAtOrDefault(l)) + (0.1 / patterns.Count))]
        );
        var first = Estimator.Em.Init(Sample.From(responses), start, map);
        return Estimator.Em.Run(first, new() { Tolerance = 5e-5, MaxIterations = 300 }, map).State.Model;
    }

    public static Doubts Of(Checks checks)
    {
        var (fit, stated) = (checks.Fit, checks.Stated);
        if (fit.IsGrouped())
        {
            return InGroups(checks);
        }

        var lost = Unselected(checks) is { } wider
            ? Optimism.Excess(checks.Model, wider, checks.Responses)
            : new double[stated.Length];
        var (accuracy, isBlurred) = (checks.Corrected, checks.HasErrors && IsBlurred(checks));
        var (optimism, doubt) = (stated.Zip(accuracy.Figures, (before, after) => before - after).Max(), lost.Max());
        var pairs = checks.PairsOfAnswers / fit.ParameterCount;
        var dropped = Invariant(
            $"the patterns that were not selected may exist, and would lower the accuracy by {100 * doubt:F0} points; fit without selection"
        );
        const string Blurred = "the answers tell the patterns apart too weakly for a sample of this size";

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
        return new(ofItems, ofShares, () => Least(checks, lost) with { Withheld = withheld });
    }

    // Blurred or dropped patterns show in everybody's answers to the shared items, which follow the mixture of the groups.
    private static Doubts InGroups(Checks checks)
    {
        var fit = checks.Fit;
        var everybody = new Checks(
            fit with
            {
                Groups = [],
                Settings = fit.Settings.WithFreedItems([]),
                ParameterCount = fit.ParameterCount - ((fit.Groups.Count - 1) * (fit.Model.Patterns.Count - 1)),
            },
            fit.SharedAnswers(checks.Responses),
            checks.Map,
            checks.Effort.Deferral
        );
        var pooled = everybody.Doubts.Accuracy();
        return everybody.Doubts with
        {
            Accuracy = () =>
                pooled.Withheld.Length > 0
                    ? ClassificationAccuracy.From(fit.Mastery(), checks.Stated) with
                    {
                        Withheld = pooled.Withheld,
                    }
                    : Least(checks, [.. everybody.Stated.Zip(pooled.Figures, (before, after) => before - after)]),
        };
    }

    // The other loss holds the optimism too, so the larger of the two counts and not their sum.
    private static ClassificationAccuracy Least(Checks checks, double[] lost) =>
        ClassificationAccuracy.From(
            checks.Fit.Mastery(),
            [
                .. checks
                    .Stated.Zip(checks.Corrected.Figures, lost)
                    .Select(one => one.Third > 0 ? Math.Min(one.Second, one.First - one.Third) : one.Second),
            ]
        ) with
        {
            Withheld = checks.Corrected.Withheld,
        };

    // The list with the classes that its selection left out, which may exist and be too hard to see. Null if there are none
    // or too many, and if the selection is sparse and they gain no more likelihood than chance would give them.
    private static FittedList? Unselected(Checks checks)
    {
        var (model, settings, responses, map) = (checks.Fit.Model, checks.Fit.Settings, checks.Responses, checks.Map);
        var limit = (int)
            Math.Min(
                MostClasses,
                checks.Effort.Times(Effort.WiderModel, (double)responses.PersonCount * model.Q.ItemCount)
            );
        var kept = model.Patterns.Count;
        var classes =
            settings.Method == SelectionMethod.None || limit <= kept
                ? null
                : new PatternSpace(model.Measurement, settings.AllowedPatterns, settings.Prerequisites).Classes(limit);
        if (classes is null || classes.Count <= kept)
        {
            return null;
        }

        var wider = new FittedList(
            Refit(model, [.. model.Patterns.Union(classes)], responses, map)
                .ForClasses(settings.AllowedPatterns, settings.Prerequisites)
        );
        double Of(FittedModel own) => own.Evidence(responses, checks.Effort, map).LogLikelihood;
        return kept >= Dense * classes.Count || 2 * (Of(wider) - Of(checks.Model)) > classes.Count - kept
            ? wider
            : null;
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
