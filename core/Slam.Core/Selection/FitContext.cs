namespace Slam.Core;

/// <summary>What every stage of one fit shares.</summary>
internal sealed record FitContext(
    Sample Sample, PatternSpace Space, FitSettings Settings, RandomKey Key, BlockMap Map, Action<FitProgress>? Progress)
{
    public MeasurementModel Measurement => Space.Measurement;

    public void Report(string stage, int done, int total) => Progress?.Invoke(new(stage, done, total));

    public EstimatorResult Run(Estimator estimator, SlamModel start) =>
        estimator.Run(estimator.Init(Sample, start, Map), Settings.Stopping, Map);
}
