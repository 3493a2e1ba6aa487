using Slam.Core;

namespace Slam.Shell;

// The members that compute an analysis. The record itself is in Output, which saves and opens it.
public sealed partial record Analysis
{
    /// <summary>What <c>slam fit</c> computes.</summary>
    /// <param name="data">The answers and their Q-matrix.</param>
    /// <param name="measurement">The test, on the data's Q; by default DINA.</param>
    /// <param name="settings">How to select; by default automatically.</param>
    /// <param name="map">
    /// How blocks of work are run; by default on all processors. The result does not depend on it.
    /// </param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <exception cref="LimitExceededException">There are too many candidates for these settings.</exception>
    public static Analysis Run(
        Dataset data,
        MeasurementModel? measurement = null,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        measurement ??= MeasurementModel.From(data.Q, ItemModel.Dina);
        Require.That(measurement.Q == data.Q, nameof(measurement), "Must be built on the data's Q.");
        using var threads = new ParallelBlockMap();
        return FromFit(PatternSelection.Fit(data.Responses, measurement, settings, map ?? threads, progress)) with
        {
            InputHash = data.InputHash,
            ResponsesHash = data.ResponsesHash,
            InputWarnings = data.Warnings,
            DesignColumns = data.DesignColumns,
        };
    }

    /// <summary>The analysis of a fit whose data are not at hand.</summary>
    public static Analysis FromFit(Fit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var test = fit.Model.Measurement;
        var report = Core.Identifiability.Check(test, fit.Model.Patterns, Core.Identifiability.QuickSteps(test));
        return new() { Fit = fit, Identifiability = report };
    }

    /// <summary>This analysis with a bootstrap of its selection, as by <c>--bootstrap</c>.</summary>
    /// <param name="data">The data that were fitted.</param>
    /// <param name="resamples">B, from 1 to 100,000.</param>
    /// <param name="map">Runs the resamples; by default on all processors. The result does not depend on it.</param>
    /// <param name="progress">Told when a resample starts, from any thread.</param>
    public Analysis WithBootstrap(
        Dataset data,
        int resamples,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Require.That(
            data.Q == Fit.Model.Q && (InputHash.Length == 0 || InputHash == data.InputHash),
            nameof(data),
            "Must be the data that were fitted."
        );
        using var threads = new ParallelBlockMap();
        var bootstrap = Core.Bootstrap.Run(data.Responses, Fit, resamples, map ?? threads, progress);
        return this with { Bootstrap = Reported<Bootstrap>.Of(bootstrap) };
    }
}
