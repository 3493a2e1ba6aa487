namespace Slam.Core;

/// <summary>Fits as the tool does: a list of patterns or a network, and the prerequisites that the data support.</summary>
public static class PopulationSelection
{
    /// <summary>A model that trails by this much log-likelihood a person gets no second try. A list is then warned of.</summary>
    internal const double Rout = 0.5;

    private const string InALog =
        "each person answered a small part of many items, as in a log, which shows too little of a whole pattern";

    /// <summary>Fits the population that the settings name, or chooses one and says why in the fit's route.</summary>
    /// <param name="responses">One column for each row of Q, in its order.</param>
    /// <param name="measurement">The test.</param>
    /// <param name="settings">How to fit; by default everything is chosen automatically.</param>
    /// <param name="map">How blocks of work are run; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told how far the fit has come, on the calling thread.</param>
    /// <exception cref="LimitExceededException">A list was asked for, and there are too many candidates for these settings.</exception>
    public static Fit Fit(
        Responses responses,
        MeasurementModel measurement,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        (settings, map) = (settings ?? FitSettings.Default, map ?? BlockMap.Sequential);
        Refusal.Unless(
            !(settings.FollowsOrder && OccasionSelection.Applies(responses, settings)),
            nameof(settings),
            "Occasions (Responses.WithOccasions) and knowledge tracing (FitSettings.OverTime) are two models of learning. Leave out one or the other."
        );
        if (settings.FollowsOrder)
        {
            return TraceSelection.Fit(responses, measurement, settings.WithOverTime(), map, progress);
        }

        Refusal.Unless(
            !responses.HasLog,
            nameof(responses),
            "Only a fit over time (FitSettings.OverTime) counts every attempt of a log. For the first attempts alone, use Responses.WithoutLog."
        );
        settings = Refits.WithPopulationOfStart(settings);
        measurement = Refits.Holding(responses, measurement, settings);
        if (OccasionSelection.Applies(responses, settings))
        {
            return OccasionSelection.Fit(responses, measurement, settings, map, progress);
        }

        Fit Estimate(Responses some) => Choose(some, measurement, settings, map, progress);
        var fit = Carelessness.Fit(responses, settings, Estimate, map);
        return Finished(fit, responses, map, progress);
    }

    /// <summary>A fit with its orders and its mastery tested, and challenged, on the responses that it was fitted to.</summary>
    public static Fit WithPrerequisites(Fit fit, Responses responses, BlockMap? map = null)
    {
        responses.RequireItems(fit.Model.Q);
        map ??= BlockMap.Sequential;
        return Challenges.Run(fit, fit.Attentive(responses, map), map);
    }

    /// <summary>An estimate with all that the default route adds to it: the parameters' uncertainty, and the challenges.</summary>
    internal static Fit Finished(Fit fit, Responses responses, BlockMap map, Action<FitProgress>? progress) =>
        Challenges.Run(
            Refits.Ended(ParameterSampler.Averaged(fit, responses, map), responses, map),
            fit.Attentive(responses, map),
            map,
            progress
        );

    /// <summary>Why no list can hold these persons, if none can.</summary>
    internal static string? AgainstList(
        Responses responses,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map
    ) =>
        IsLog(responses) ? InALog
        : new PopulationRace(responses, test, settings, map).Heats() is { Lead: > Rout } result ? result.Reason
        : null;

    /// <summary>The fit, before its orders are tested.</summary>
    internal static Fit Choose(
        Responses responses,
        MeasurementModel measurement,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        responses.RequireItems(measurement.Q);
        responses.RequireInOrder(measurement.Q);
        GroupSelection.RequireAnswers(responses);
        var wantsList = settings.Population == PopulationKind.Patterns || settings.AsksForList;
        var wantsNetwork = settings.AsksForNetwork;
        Require.That(
            !(wantsList && wantsNetwork),
            nameof(settings),
            "A network, which the general ability needs, takes no selection method, grid, screening or list of patterns. Leave out one or the other."
        );
        Fit Of(bool isNetwork) =>
            (
                isNetwork
                    ? NetworkSelection.Fit(responses, measurement, settings, map, progress)
                    : PatternSelection.Again(responses, measurement, settings, map, progress, confirms: !wantsList)
            )
                .WithIgnoredOptions()
                .WithRoutedItems(responses);
        if (wantsNetwork || wantsList)
        {
            return wantsNetwork ? Of(isNetwork: true) : Checked(Of(isNetwork: false), responses, measurement, map);
        }

        progress?.Invoke(new("choosing the population", 0, 1));
        var result = IsLog(responses)
            ? new(NetworkWins: true, InALog)
            : new PopulationRace(responses, measurement, settings, map).Run();
        var (fit, reason) = (
            Of(result.NetworkWins),
            $"The population is a {(result.NetworkWins ? "network" : "list")}: {result.Reason}."
        );
        return fit with { Route = [reason, .. fit.Route], PopulationChoice = reason };
    }

    /// <summary>Whether each person answered under a tenth of very many items, or under a quarter of many that each had few answers.</summary>
    internal static bool IsLog(Responses responses)
    {
        var (items, persons, answers) = (responses.ItemCount, 0.0, 0.0);
        for (var person = 0; items > 50 && responses.HasMissing && person < responses.PersonCount; person++)
        {
            var (count, weight) = (responses.AnswerCount(person), responses.Weight(person));
            (persons, answers) = (persons + (weight * Math.Sign(count)), answers + (weight * count));
        }

        return answers < (items > 500 ? 0.1 : 0) * items * persons
            || (answers < 0.25 * items * persons && answers < 50L * items);
    }

    // A list of all patterns holds any population, and a short one with many persons to each was not straining to grow.
    internal static Fit Checked(Fit list, Responses responses, MeasurementModel test, BlockMap map)
    {
        var count = list.Model.Patterns.Count;
        var isAmple =
            list.Settings.AllowedPatterns.Count == 0
            && (
                (list.Settings.Method == SelectionMethod.None && list.Screened.Count == 0)
                || (count <= 16 && list.SampleSize >= 40 * count)
            );
        return !isAmple && AgainstList(responses, test, list.Settings, map) is { } reason
            ? list with
            {
                Warnings =
                [
                    .. list.Warnings,
                    new(
                        "too-many-patterns",
                        $"A list cannot hold this population: {reason}. The list's stated accuracy is too high, and its hierarchy may show false orders. Fit a network (PopulationKind.Network)."
                    ),
                ],
            }
            : list;
    }
}
