using static System.FormattableString;

namespace Slam.Core;

/// <summary>Fits as the tool does: a list of patterns or a network, and the prerequisites that the data support.</summary>
public static class PopulationSelection
{
    // A short list is easier to read than a network. A longer one tends to be the head of a population with a long tail.
    private const int ShortList = 16;

    // Against a short list, the network must lead by this much log-likelihood a person, after the penalties.
    private const double CloseCall = 0.05;

    // However few the persons, it must lead by this much EBIC.
    private const double LeastLead = 20;

    // A full network gains less than this on a rough one that trails a short list, and four times it on a long one.
    private const double Hopeless = -0.15;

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
        Fit Estimate(Responses some) => Choose(some, measurement, settings, map, progress);
        var fit = settings.Careless ? Carelessness.Fit(responses, Estimate, map) : Estimate(responses);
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
        Challenges.Run(ParameterSampler.Averaged(fit, responses, map), fit.Attentive(responses, map), map, progress);

    /// <summary>Why no list should be searched for, if none should.</summary>
    internal static string? AgainstList(Responses responses, Lazy<PopulationProbe> probe) =>
        IsLog(responses)
            ? "each person answered a small part of many items, as in a log, which shows too little of a whole pattern"
        : probe.Value.ClearLeadOfNetwork() is { } lead ? Led(probe.Value, "a rough network", lead)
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
        Fit List() => PatternSelection.Again(responses, measurement, settings, map, progress).WithIgnoredOptions();
        Fit Network() => NetworkSelection.Fit(responses, measurement, settings, map, progress).WithIgnoredOptions();
        var probe = new Lazy<PopulationProbe>(() => new(responses, measurement, settings, map));
        if (wantsNetwork || wantsList)
        {
            return wantsNetwork ? Network() : Checked(List(), responses, probe);
        }

        // Up to four attributes, a short list holds any population.
        if (
            measurement.Q.AttributeCount <= 4
            && responses.InformativePersons().Sum(responses.Weight) < 100
            && !IsLog(responses)
        )
        {
            return Explained(List(), "The population is a list: the patterns are few, and so are the persons.");
        }

        progress?.Invoke(new("choosing the population", 0, 1));
        if (AgainstList(responses, probe) is { } reason)
        {
            return Explained(Network(), $"The population is a network: {reason}.");
        }

        // A rough network misses edges, and persons then seem to crowd. The whole one costs far less than a long list would.
        var network = probe.Value.NetworkLeads ? Network() : null;
        if (network is not null && probe.Value.ClearLeadOfNetwork(network.Network.Value.Model) is { } lead)
        {
            return Explained(network, $"The population is a network: {Led(probe.Value, "it", lead)}.");
        }

        if (network is not null && probe.Value.FairLeadOfNetwork(network.Network.Value.Model) is { } fair)
        {
            return Explained(
                network,
                Invariant(
                    $"The population is a network: it led a quickly searched list by {fair:F2} a person in penalised log-likelihood, and single patterns add nothing to it."
                )
            );
        }

        var list = List();
        var (isShort, behind) = (
            list.Model.Patterns.Count <= ShortList,
            probe.Value.LeadOver(list.Model, list.LogSpaceSize)
        );
        if (network is null && behind < (isShort ? 1 : 4) * Hopeless)
        {
            return Explained(
                list,
                Invariant(
                    $"The population is a list: on {probe.Value.Persons} persons it led a rough network by {-behind:F2} a person in penalised log-likelihood."
                )
            );
        }

        network ??= Network();
        var both = Invariant($"the list's EBIC is {list.Ebic:F1} and the network's {network.Ebic:F1}");
        var needed = Math.Max(isShort ? 2 * CloseCall * list.SampleSize : 0, LeastLead);
        var close = Invariant($", which is too close a call to leave the list: that takes a lead of {needed:F0}");
        return list.Ebic - network.Ebic > needed
            ? Explained(network, $"The population is a network: {both}.")
            : Explained(list, $"The population is a list: {both}{(network.Ebic < list.Ebic ? close : "")}.");
    }

    private static string Led(PopulationProbe probe, string network, double lead) =>
        Invariant(
            $"on {probe.Persons} persons {network} led a rough list by {lead:F2} a person in penalised log-likelihood, and the persons do not crowd around single patterns"
        );

    /// <summary>Whether each person answered under a tenth of very many items, or under a quarter of many that each had few answers.</summary>
    internal static bool IsLog(Responses responses)
    {
        var (items, persons, answers) = (responses.ItemCount, 0, 0L);
        for (var person = 0; items > 50 && responses.HasMissing && person < responses.PersonCount; person++)
        {
            var count = responses.AnswerCount(person);
            (persons, answers) = (persons + Math.Sign(count), answers + count);
        }

        return answers < (items > 500 ? 0.1 : 0) * items * persons
            || (answers < 0.25 * items * persons && answers < 50L * items);
    }

    private static Fit Explained(Fit fit, string reason) =>
        fit with
        {
            Route = [reason, .. fit.Route],
            PopulationChoice = reason,
        };

    // A list of all patterns holds any population, and a short one with many persons to each was not straining to grow.
    internal static Fit Checked(Fit list, Responses responses, Lazy<PopulationProbe> probe)
    {
        var count = list.Model.Patterns.Count;
        var isAmple =
            list.Settings.AllowedPatterns.Count == 0
            && (
                (list.Settings.Method == SelectionMethod.None && list.Screened.Count == 0)
                || (count <= ShortList && list.Persons >= 40 * count)
            );
        return
            !isAmple
            && (IsLog(responses) || probe.Value.LeadOver(list.Model, list.LogSpaceSize) > 3 * CloseCall)
            && AgainstList(responses, probe) is { } reason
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
