using Slam.Core;

namespace Slam.Shell;

// The members that compute an analysis. The record itself is in Output, which saves and opens it.
public sealed partial record Analysis
{
    /// <summary>The fit of <see cref="Of"/> on a given Q: a list or a network, and the prerequisites that the data support.</summary>
    /// <inheritdoc cref="Run"/>
    public static Analysis RunAuto(
        Dataset data,
        MeasurementModel? measurement = null,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    ) =>
        Judged(data, measurement ?? Usual(data, settings), map, (test, blocks) =>
            PopulationSelection.Fit(data.Responses, test, settings, blocks, progress)
        );

    /// <summary>A list of patterns, as in the paper, unless the settings ask for a network. <see cref="Of"/> chooses as the tool does.</summary>
    /// <param name="data">The answers and their Q-matrix.</param>
    /// <param name="measurement">The test, on the data's Q; by default DINA.</param>
    /// <param name="settings">How to select; by default automatically.</param>
    /// <param name="map">How blocks of work are run; by default on all processors. The result does not depend on it.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <exception cref="LimitExceededException">There are too many candidates for these settings.</exception>
    public static Analysis Run(
        Dataset data,
        MeasurementModel? measurement = null,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    ) =>
        settings is { AsksForNetwork: true } or { Careless: true } or { OverTime: true } or { Start: not null }
            ? RunAuto(data, measurement, settings, map, progress)
            : Judged(data, measurement, map, (test, blocks) =>
                PatternSelection.Fit(data.Responses, test, settings, blocks, progress)
            );

    private static MeasurementModel? Usual(Dataset? data, FitSettings? settings) =>
        data is null
            ? null
            : (
                settings?.Start is { } start
                    ? MeasurementModel.FromModels(data.Q, start.ModelsFor(data.Q))
                    : MeasurementModel.From(data.Q, ItemModel.Dina)
            ).WithMonotonicity((settings ?? FitSettings.Default).UsualMonotonicity);

    private static Analysis Judged(
        Dataset data,
        MeasurementModel? measurement,
        BlockMap? map,
        Func<MeasurementModel, BlockMap, Fit> estimate
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        measurement ??= MeasurementModel.From(data.Q, ItemModel.Dina);
        Require.That(measurement.Q == data.Q, nameof(measurement), "Must be built on the data's Q.");
        using var threads = new ParallelBlockMap();
        var fit = estimate(measurement, map ?? threads);
        data = Under(fit, data);
        var (verdict, hashes) = (default(IdentifiabilityReport), new string[3]);
        Action[] tasks =
        [
            () => verdict = FitVerdict.Of(fit, data.Responses),
            () => hashes[0] = data.ResponsesHash,
            () => hashes[1] = data.CountedHash,
            () => hashes[2] = data.InputHash,
        ];
        (map ?? threads).Run(tasks.Length, task => tasks[task]());
        return new()
        {
            Fit = fit,
            Identifiability = verdict!,
            InputHash = hashes[2],
            ResponsesHash = hashes[0],
            CountedHash = hashes[1],
            InputWarnings = data.Warnings,
            Reading = data.Reading,
            DesignColumns =
                fit.Occasions.Count > 0 ? data.DesignColumns : data.DesignColumns with { Occasions = ("", "") },
        };
    }

    /// <summary>The analysis of a fit whose data are not at hand. It assumes that somebody answered every item.</summary>
    public static Analysis FromFit(Fit fit) => new() { Fit = fit, Identifiability = FitVerdict.Of(fit) };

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
        RequireFitted(data);
        using var threads = new ParallelBlockMap();
        var bootstrap = Core.Bootstrap.Run(data.Responses, Fit, resamples, map ?? threads, progress);
        return this with { Bootstrap = Reported<Bootstrap>.Of(bootstrap) };
    }

    /// <summary>This analysis with a comparison on held-out answers, as by <c>--cross-validate</c>.</summary>
    /// <param name="data">The data that were fitted.</param>
    /// <param name="folds">From 2 to 100.</param>
    /// <param name="map">Runs the fits; by default on all processors. The result does not depend on it.</param>
    /// <param name="progress">Told when a fit starts, from any thread.</param>
    public Analysis WithCrossValidation(
        Dataset data,
        int folds,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        RequireFitted(data);
        using var threads = new ParallelBlockMap();
        var validation = Core.CrossValidation.Run(data.Responses, Fit, folds, map ?? threads, progress);
        return this with { CrossValidation = Reported<CrossValidation>.Of(validation) };
    }

    /// <summary>The analysis with the simplest adequate model for each GDINA item, as <c>--model auto</c> gives it. A bootstrap or cross-validation is dropped.</summary>
    /// <param name="data">The data that were fitted.</param>
    /// <param name="items">The rows of Q to choose for; by default all GDINA and LCDM items.</param>
    /// <param name="map">How blocks of work are run; by default on all processors.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    public Analysis WithSimplestModels(
        Dataset data,
        IEnumerable<int>? items = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        RequireFitted(data);
        return Judged(data, Fit.Model.Measurement, map, (_, blocks) =>
            ItemModelSelection.Simplify(Fit, data.Responses, items, blocks, progress)
        );
    }

    /// <summary>This analysis with items that nobody has answered yet, as by <c>slam add</c>.</summary>
    /// <inheritdoc cref="Core.Fit.WithNewItems"/>
    public Analysis WithNewItems(QMatrix q, ItemModel? model = null)
    {
        var fit = Fit.WithNewItems(q, model);
        return this with
        {
            Fit = fit,
            Identifiability = FitVerdict.WithNewItems(fit, Identifiability, Fit.Model.Q.ItemCount),
            InputHash = "",
            ResponsesHash = "",
            CountedHash = "",
        };
    }

    /// <summary>The data under the Q that a fit learned or revised, if it did.</summary>
    internal static Dataset Under(Fit fit, Dataset data) => fit.LearnedQ.IsAvailable ? data.WithQ(fit.Model.Q) : data;

    private void RequireFitted(Dataset data) =>
        Require.That(
            Under(Fit, data) is var own
                && own.Q == Fit.Model.Q
                && (InputHash.Length == 0 || InputHash == own.InputHash),
            nameof(data),
            "Must be the data that were fitted."
        );
}
