namespace Slam.Core;

/// <summary>
/// One method on one data set. Only a true list has a recovery. Without screening, no candidate is screened and no class
/// covered.
/// </summary>
internal sealed record StudyTrial(PatternRecovery? Recovery, int Screened, int Covered, bool Converged, double Seconds)
{
    /// <summary>Null for a list fitted to a list, as in the paper's studies.</summary>
    public PopulationRecovery? Population { get; init; }

    /// <summary>Only for a fit that learned or revised Q, whose patterns cannot be held against the true ones.</summary>
    public LearningRecovery? Learning { get; init; }

    public static StudyTrial Of(StudyTruth truth, Fit fit, double seconds, BlockMap map)
    {
        if (fit.LearnedQ.IsAvailable)
        {
            return new(null, 0, 0, fit.Converged, seconds) { Learning = LearningRecovery.Of(fit, truth) };
        }

        var trial = truth.List is { } list
            ? new StudyTrial(
                PatternRecovery.Of(list, fit.Model),
                fit.Screened.Count,
                PatternRecovery.Covered(list, fit.Screened),
                fit.Converged,
                seconds
            )
            : new(null, 0, 0, fit.Converged, seconds);
        return truth.List is null || fit.Prerequisites.IsAvailable
            ? trial with
            {
                Population = PopulationRecovery.Of(fit, truth, map),
            }
            : trial;
    }
}

/// <summary>The measures of one method on one design, each over the replications that have it.</summary>
internal sealed class StudyMeasures(StudyTrial[] trials)
{
    public MonteCarloMean TruePositiveRate => Over(trial => trial.Recovery?.TruePositiveRate);

    public MonteCarloMean Precision => Over(trial => trial.Recovery?.Precision);

    public MonteCarloMean Accuracy =>
        Over(trial => trial.Recovery is { } own ? AccuracyOf(own.TruePositiveRate, own.Precision) : null);

    public MonteCarloMean ExactRecovery => Rate(trial => trial.Recovery?.IsExact);

    public MonteCarloMean SelectedSize => Over(trial => trial.Recovery?.SelectedClasses);

    public MonteCarloMean ProportionRmse => Over(trial => trial.Recovery?.MeanSquaredError).Root();

    public MonteCarloMean ScreeningCoverage =>
        Over(trial => trial.Screened > 0 ? (double)trial.Covered / trial.Recovery?.TrueClasses : null);

    public MonteCarloMean SureScreening =>
        Rate(trial => trial.Screened > 0 ? trial.Covered == trial.Recovery?.TrueClasses : null);

    public MonteCarloMean ScreenedSize => Over(trial => trial.Screened > 0 ? trial.Screened : null);

    public MonteCarloMean Convergence => Rate(trial => trial.Converged);

    public MonteCarloMean Seconds => Over(trial => trial.Seconds);

    public MonteCarloMean NetworkChosen => Rate(trial => trial.Population?.IsNetwork);

    public MonteCarloMean AttributeAccuracy => Over(trial => trial.Population?.Accuracy);

    public MonteCarloMean TrueModelAccuracy => Over(trial => trial.Population?.TrueModelAccuracy);

    public MonteCarloMean PromisedAccuracy => Over(trial => trial.Population?.PromisedAccuracy);

    public MonteCarloMean OrdersFound =>
        Over(trial => trial.Population?.Orders is { True: > 0 } own ? (double)own.Found / own.True : null);

    public MonteCarloMean OrderPrecision =>
        Over(trial =>
            trial.Population?.Orders is { True: > 0, Supported: > 0 } own ? (double)own.Found / own.Supported : null
        );

    public MonteCarloMean FalseOrders =>
        Over(trial => trial.Population?.Orders is { } own ? own.Supported - own.Found : null);

    public MonteCarloMean AnyFalseOrder =>
        Rate(trial => trial.Population?.Orders is { } own ? own.Supported > own.Found : null);

    public MonteCarloMean OneAbility => Rate(trial => trial.Population?.Verdicts?.OneAbility);

    public MonteCarloMean Misfit => Rate(trial => trial.Population?.Verdicts?.Misfit);

    public MonteCarloMean Settled => Over(trial => trial.Population?.Verdicts?.Settled);

    public MonteCarloMean WholeQ => Rate(trial => trial.Learning?.IsExact);

    public MonteCarloMean QEntries => Over(trial => trial.Learning?.ShareRight);

    public MonteCarloMean AttributeCount => Rate(trial => trial.Learning?.HasTrueSize);

    public MonteCarloMean SilentlyWrong =>
        Rate(trial => trial.Learning is { } own ? !own.IsExact && !own.ShowsDoubt : null);

    public MonteCarloMean WholeGamma => Rate(trial => trial.Learning?.GammaRight);

    public MonteCarloMean FreeMarked => Over(trial => trial.Learning?.FreeMarked);

    /// <summary>The mean of TPR and 1 − FDR.</summary>
    public static double AccuracyOf(double truePositiveRate, double precision) => (truePositiveRate + precision) / 2;

    private MonteCarloMean Over(Func<StudyTrial, double?> value) =>
        MonteCarloMean.Of(trials.Select(value).OfType<double>());

    private MonteCarloMean Rate(Func<StudyTrial, bool?> holds) =>
        Over(trial => holds(trial) is { } known ? (known ? 1 : 0) : null);
}

/// <summary>A method's mean accuracy and rate of exact recovery on one design.</summary>
internal sealed record DesignResult(string Method, string Design, double Accuracy, double ExactRecovery);

/// <summary>A method's results averaged over the designs, and the design on which it did worst.</summary>
internal sealed record MethodStanding(string Method, double Accuracy, double ExactRecovery, DesignResult Worst)
{
    /// <summary>The most accurate method first.</summary>
    public static MethodStanding[] Rank(IEnumerable<DesignResult> results) =>
        [
            .. results
                .GroupBy(result => result.Method)
                .Select(designs => new MethodStanding(
                    designs.Key,
                    designs.Average(result => result.Accuracy),
                    designs.Average(result => result.ExactRecovery),
                    designs.MinBy(result => result.Accuracy)!
                ))
                .OrderByDescending(standing => standing.Accuracy),
        ];
}
