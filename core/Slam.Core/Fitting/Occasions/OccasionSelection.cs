using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// From responses over occasions to a fit. The rows are first fitted as one population, which gives the patterns or the graph, a start
/// and the challenges. Then the transitions are estimated together with the items.
/// </summary>
internal static class OccasionSelection
{
    public const string Name = "occasions";

    public const string NeedsGivenTest =
        "A fit over occasions (Responses.WithOccasions) needs a given Q and given item models, and takes no bootstrap or cross-validation. Settle those on the rows of one occasion first.";

    public const int MostPatterns = 64;

    // Maximum likelihood on every pair of patterns is chosen only with this many persons to each pair, and in all.
    private const int PersonsAPair = 3;
    private const int LeastPersons = 200;

    /// <summary>The refusal of whatever takes every row for a person of one population.</summary>
    public static ArgumentException WithoutRows() =>
        Refusal.Of(
            "fit",
            "This needs independent persons of one population, and a fit over occasions has several rows of each. "
                + $"The fit itself holds the errors of its transitions and the tests of drift. {SeriesPosterior.AloneRemedy}"
        );

    public static bool Applies(Responses responses, FitSettings settings) =>
        responses.Occasions.AreSeveral || settings.DriftingItems.Count > 0;

    public static Fit Fit(
        Responses responses,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        Check(responses, test, settings);
        var panel = new Panel(responses, test, settings.DriftingItems);
        var (rows, alone) = (responses.WithoutOccasions().WithoutGroups(), settings with { DriftingItems = [] });
        var (pooled, isFree, reason) = Pooled(panel, rows, alone, map, progress);
        var estimates = isFree
            ? new FreeEstimator(panel, pooled.Model, map).Run(settings, progress)
            : new TransitionSampler(panel, map).Run(
                pooled.Model.Items,
                pooled.Fitted.Graph([.. settings.Prerequisites]),
                settings,
                progress
            );

        // The challenges take rows for independent persons, so they hear one row of each, from every occasion in turn.
        int[] heard = [.. panel.Rows.Select((own, i) => own[i % own.Length])];
        pooled = Challenges.Run(Refits.Ended(pooled, rows, map), rows.Gather(heard, null), map, progress);
        progress?.Invoke(new("item drift", 0, 1));
        return new OccasionFindings(panel, pooled, estimates, settings with { Start = null }, map).Fit(reason);
    }

    private static (Fit Pooled, bool IsFree, string Reason) Pooled(
        Panel panel,
        Responses rows,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var test = panel.Copies.Test;
        var followed = panel
            .Groups.SelectMany((_, g) => panel.Names.Skip(1).Select((_, t) => panel.Followed(g, t)))
            .Min();
        var classes = new PatternSpace(test, settings.AllowedPatterns, settings.Prerequisites)
            .Classes(MostPatterns)
            ?.Count;
        Fit Of(FitSettings own) => PopulationSelection.Choose(rows, test, own, map, progress);
        bool IsAmple(int patterns) =>
            patterns <= MostPatterns && followed >= Math.Max(LeastPersons, PersonsAPair * patterns * patterns);
        (Fit, bool, string) Free(Fit list) =>
            (list, true, Invariant($"The transitions are free between {list.Model.Patterns.Count} patterns."));
        (Fit, bool, string) ByAttribute(Fit network, string why) =>
            (
                network,
                false,
                $"Each attribute is gained and lost by itself, given a general ability and its prerequisites: {why}."
            );
        var asNetwork = settings with { Population = PopulationKind.Network };
        if (settings.AsksForNetwork)
        {
            return ByAttribute(Of(settings), "a network was asked for");
        }

        if (settings.AsksForList || settings.Population != PopulationKind.Auto)
        {
            var list = settings.Method != SelectionMethod.None || classes is not null ? Of(settings) : null;
            Refusal.Unless(
                list?.Model.Patterns.Count <= MostPatterns,
                nameof(settings),
                $"Transitions between patterns are free only for up to {MostPatterns} of them. Leave out the options that ask for a list, or fit a network (PopulationKind.Network)."
            );
            return Free(list!);
        }

        // Where all patterns can be afforded, selecting some would only bend the errors.
        var few = Invariant(
            $"{followed} persons{(panel.Groups.Length > 1 ? " in a group" : "")} at successive occasions are too few for free transitions between all patterns"
        );
        if (classes is { } count && IsAmple(count))
        {
            return Free(Of(settings.WithMethod(SelectionMethod.None)));
        }

        var chosen = followed < LeastPersons || classes <= 16 ? Of(asNetwork) : Of(settings);
        return chosen.Fitted.Kind == asNetwork.Population ? ByAttribute(chosen, few)
            : IsAmple(chosen.Model.Patterns.Count) ? Free(chosen)
            : ByAttribute(Of(asNetwork), few);
    }

    private static void Check(Responses responses, MeasurementModel test, FitSettings settings)
    {
        responses.RequireItems(test.Q);
        GroupSelection.RequireAnswers(responses);
        Require.That(
            settings.DriftingItems.All(j => j < test.Q.ItemCount),
            nameof(settings),
            $"Only Q's {test.Q.ItemCount} items can drift."
        );
        Refusal.Unless(
            responses.Occasions.AreSeveral,
            nameof(settings),
            "Items can drift (FitSettings.DriftingItems) only between two or more occasions (Responses.WithOccasions)."
        );
        (bool IsGiven, string Name)[] others =
        [
            (responses.Survey is not null || responses.Weights is not null, "weights or a survey design"),
            (settings.GeneralAbility, "items that depend on the general ability (FitSettings.GeneralAbility)"),
            (settings.Careless, "a careless class (FitSettings.Careless)"),
            (
                settings.FreedItems.Count > 0,
                "items that are freed by group (FitSettings.FreedItems); FitSettings.DriftingItems frees them by occasion"
            ),
            (
                settings.DriftingItems.Any(test.IsHeld),
                "an item that both drifts (FitSettings.DriftingItems) and is held (FitSettings.HoldItems)"
            ),
        ];
        foreach (var (isGiven, name) in others)
        {
            Refusal.Unless(
                !isGiven,
                nameof(settings),
                $"A fit over occasions (Responses.WithOccasions) cannot have {name}."
            );
        }
    }
}
