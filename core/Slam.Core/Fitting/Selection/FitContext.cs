namespace Slam.Core;

/// <summary>What every stage of one fit shares.</summary>
internal sealed record FitContext(
    Sample Sample,
    PatternSpace Space,
    FitSettings Settings,
    RandomKey Key,
    BlockMap Map,
    Action<FitProgress>? Progress
)
{
    public MeasurementModel Measurement => Space.Measurement;

    /// <summary>What the settings' start says of this test; null without one.</summary>
    public StartValues? Start => Settings.Start is { } fit ? new(fit, Measurement) : null;

    public void Report(string stage, int done, int total) => Progress?.Invoke(new(stage, done, total));

    public EstimatorResult Run(Estimator estimator, SlamModel start) =>
        estimator.Run(estimator.Init(Sample, start, Map), Settings.Stopping, Map);

    /// <summary>
    /// Takes a converged fit on towards a finer tolerance while that is cheap. Along a flat ridge EM takes tiny steps
    /// well before the top, which hardly changes the likelihood but shows in small proportions.
    /// </summary>
    public EstimatorResult Polish(EstimatorResult result) => Polish(result, Settings, Map);

    /// <inheritdoc cref="Polish(EstimatorResult)"/>
    public static EstimatorResult Polish(EstimatorResult result, FitSettings settings, BlockMap map)
    {
        var stopping = settings.Stopping;
        var (state, rows) = (result.State, result.State.Parts.Sum(part => part.Sample.Rows.PersonCount));
        var affordable = settings.Budget.Times(
            Effort.Polish,
            (double)rows * Math.Max(16, state.Potentials.Count) * state.Sample.Rows.ItemCount
        );
        var iterations = (int)Math.Min(affordable, stopping.MaxIterations - state.Iteration);
        var finer = Math.Max(stopping.Tolerance / 1000, 1e-13);
        return result.StopReason != StopReason.Converged || iterations < 10
            ? result
            : result with
            {
                State = state.Estimator.Run(state, new() { Tolerance = finer, MaxIterations = iterations }, map).State,
            };
    }
}
