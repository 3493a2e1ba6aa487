using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A fit with what a reader needs to judge and repeat it: what <c>fit.json</c> holds. Immutable; equal by content.
/// </summary>
public sealed record Analysis
{
    /// <summary>The selected model.</summary>
    public required Fit Fit { get; init; }

    /// <summary>The check of the selected set, within <see cref="Core.Identifiability.QuickSteps"/>.</summary>
    public required IdentifiabilityReport Identifiability { get; init; }

    /// <summary>The hash of the answers, weights and Q that were fitted; empty if it is not known.</summary>
    public string InputHash { get; init; } = "";

    /// <summary>
    /// The hash of the answers and weights alone, shared by fits under other Q-matrices; empty if not known.
    /// </summary>
    public string ResponsesHash { get; init; } = "";

    /// <summary>The version of Slam that computed the fit.</summary>
    public string SoftwareVersion { get; init; } = Software.Version;

    /// <summary>How often each pattern and prerequisite is selected, after <see cref="WithBootstrap"/>.</summary>
    public Reported<Bootstrap> Bootstrap { get; init; } = BootstrapJson.None;

    /// <summary>The warnings about the data.</summary>
    public ValueList<Warning> InputWarnings { get; init; } = [];

    /// <summary>The warnings about the data, then those of the fit.</summary>
    public ValueList<Warning> Warnings => [.. InputWarnings, .. Fit.Warnings];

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

    /// <summary>A one-line summary.</summary>
    public override string ToString() => Fit.ToString();
}
