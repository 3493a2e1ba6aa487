namespace Slam.Core;

/// <summary>One method on one data set. Without screening, no candidate is screened and no class covered.</summary>
internal sealed record StudyTrial(PatternRecovery Recovery, int Screened, int Covered, bool Converged, double Seconds)
{
    public static StudyTrial Of(SlamModel truth, Fit fit, double seconds) =>
        new(
            PatternRecovery.Of(truth, fit.Model),
            fit.Screened.Count,
            PatternRecovery.Covered(truth, fit.Screened),
            fit.Converged,
            seconds
        );
}

/// <summary>The measures of one method on one design, over its replications.</summary>
internal sealed class StudyMeasures(StudyTrial[] trials)
{
    public MonteCarloMean TruePositiveRate => Over(trial => trial.Recovery.TruePositiveRate);

    public MonteCarloMean Precision => Over(trial => trial.Recovery.Precision);

    public MonteCarloMean Accuracy =>
        Over(trial => AccuracyOf(trial.Recovery.TruePositiveRate, trial.Recovery.Precision));

    public MonteCarloMean ExactRecovery => Over(trial => trial.Recovery.IsExact ? 1 : 0);

    public MonteCarloMean SelectedSize => Over(trial => trial.Recovery.SelectedClasses);

    public MonteCarloMean ProportionRmse => Over(trial => trial.Recovery.MeanSquaredError).Root();

    public MonteCarloMean ScreeningCoverage =>
        OverScreened(trial => (double)trial.Covered / trial.Recovery.TrueClasses);

    public MonteCarloMean SureScreening => OverScreened(trial => trial.Covered == trial.Recovery.TrueClasses ? 1 : 0);

    public MonteCarloMean ScreenedSize => OverScreened(trial => trial.Screened);

    public MonteCarloMean Convergence => Over(trial => trial.Converged ? 1 : 0);

    public MonteCarloMean Seconds => Over(trial => trial.Seconds);

    /// <summary>The mean of TPR and 1 − FDR.</summary>
    public static double AccuracyOf(double truePositiveRate, double precision) => (truePositiveRate + precision) / 2;

    private MonteCarloMean Over(Func<StudyTrial, double> value) => MonteCarloMean.Of(trials.Select(value));

    private MonteCarloMean OverScreened(Func<StudyTrial, double> value) =>
        MonteCarloMean.Of(trials.Where(trial => trial.Screened > 0).Select(value));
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
