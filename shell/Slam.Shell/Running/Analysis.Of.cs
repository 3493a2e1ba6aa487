using Slam.Core;

namespace Slam.Shell;

// The front door: what the tool computes, and what it prints. The tool and the F# layer come in here too.
public sealed partial record Analysis
{
    /// <summary>Exactly what <c>slam fit</c> computes.</summary>
    /// <param name="data">The answers and their Q-matrix.</param>
    /// <param name="request">The options; by default the tool's.</param>
    /// <param name="map">How blocks of work are run; by default on all processors. The result does not depend on it.</param>
    /// <param name="progress">Told how far the work has come, from any thread.</param>
    public static Analysis Of(
        Dataset data,
        AnalysisRequest? request = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        request ??= AnalysisRequest.Default;
        var (rows, settings) = (data.Q.ItemCount, request.Settings.WithImpliedPopulation());
        int[] open = [.. request.ChosenItems ?? Enumerable.Range(0, rows)];
        ItemModel[] models =
            settings.Start is { } start && !request.NamesModels
                ? [.. start.ModelsFor(data.Q)]
                : [.. request.Models is [var one] ? Enumerable.Repeat(one, rows) : request.Models];
        Array.ForEach(open, item => models[Require.Index(item, models.Length)] = ItemModel.Gdina);
        var order = request.Monotonicity ?? settings.UsualMonotonicity;
        var test = MeasurementModel.FromModels(data.Q, models).WithMonotonicity(order);
        var learned = request.Learning?.WithModel(models[0]).WithMonotonicity(order);
        var isGiven = learned is null && !request.RevisesQ;
        Refusal.Unless(settings.Start is null || open.Length == 0, nameof(request), Refits.KeepsModels);
        Refusal.Unless(!settings.HoldItems || request.Folds == 0, nameof(request), Refits.NoValidation);
        Refusal.Unless(
            !data.Responses.Occasions.AreSeveral || (isGiven && open.Length + request.Resamples + request.Folds == 0),
            nameof(request),
            OccasionSelection.NeedsGivenTest
        );
        Refusal.Unless(isGiven || open.Length == 0, nameof(request), ItemModelSelection.NeedsGivenQ);
        Refusal.Unless(
            learned is null || models.All(learned.Model.Equals),
            nameof(request),
            "AnalysisRequest.WithLearnedQ learns Q under one model for all items. Give a single one; AnalysisRequest.WithRevisedQ takes several."
        );
        Refusal.Unless(
            !settings.Careless || request.Resamples + request.Folds == 0,
            nameof(request),
            "FitSettings.Careless takes no bootstrap or cross-validation. Leave out one or the other."
        );
        Refusal.Unless(
            !settings.FollowsOrder || (isGiven && open.Length == 0),
            nameof(request),
            "A fit over time (FitSettings.OverTime) needs a given Q, and takes no item model but DINA. Leave out one or the other."
        );
        Refusal.Unless(
            !settings.FollowsOrder || request.Resamples == 0,
            nameof(request),
            Core.Bootstrap.WithoutPatterns
        );
        var analysis =
            isGiven
                ? RunAuto(
                    data,
                    test,
                    open.Length > 0 ? settings.WithChallenges(false).WithPlugIn() : settings,
                    map,
                    progress
                )
            : learned is null ? ReviseQ(data, test, settings, map, progress)
            : LearnQ(data, learned, settings, map, progress);
        if (open.Length > 0)
        {
            // Only the fit under the chosen models is challenged.
            analysis = analysis with { Fit = analysis.Fit with { Settings = settings } };
            analysis = analysis.WithSimplestModels(data, open, map, progress);
        }

        analysis = request.Resamples > 0 ? analysis.WithBootstrap(data, request.Resamples, map, progress) : analysis;
        return request.Folds > 0 ? analysis.WithCrossValidation(data, request.Folds, map, progress) : analysis;
    }

    /// <summary>The text that <c>slam fit</c> prints; with <paramref name="all"/>, every pattern, prerequisite and item.</summary>
    public string Summary(bool all = false)
    {
        using var text = new MemoryStream();
        var page = new Page(text);
        FitSummary.Write(page, this, [], all);
        FitSummary.WriteWarnings(page, Warnings);
        return System.Text.Encoding.UTF8.GetString(text.ToArray());
    }
}
