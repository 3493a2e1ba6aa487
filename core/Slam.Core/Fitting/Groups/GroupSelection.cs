namespace Slam.Core;

/// <summary>
/// From responses with groups to a fit. Patterns are selected on everybody, since a pattern of any group is one of theirs;
/// a network's graph is learned for each group.
/// </summary>
internal static class GroupSelection
{
    /// <summary>Whether a fit of these responses has anything to do with groups.</summary>
    public static bool Applies(Responses responses, FitSettings settings) =>
        responses.Groups.Names.Count > 0 || settings.FreedItems.Count > 0;

    /// <param name="responses">The answers, with their groups.</param>
    /// <param name="test">The test.</param>
    /// <param name="settings">How to fit.</param>
    /// <param name="map">Runs the blocks.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="plain">Fits one population of the wanted kind.</param>
    /// <param name="apart">Goes on from everybody's fit to each group's own population.</param>
    public static Fit Fit(
        Responses responses,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress,
        Func<Responses, MeasurementModel, FitSettings, BlockMap, Action<FitProgress>?, Fit> plain,
        Func<GroupEstimation, Fit, Fit> apart
    )
    {
        Check(responses, test, settings);
        var (groups, shared) = (responses.ByGroup(), settings.WithFreedItems([]));
        if (groups.Length <= 1)
        {
            var only = plain(responses.WithoutGroups(), test, shared, map, progress);
            return only with { Groups = [only.AsGroup(groups[0].Name, groups[0].Responses.ShareRight())] };
        }

        var estimation = new GroupEstimation(groups, test, settings, map);
        var all = plain(GroupedResponses.Stack(estimation.Answers), estimation.Copies.Split, shared, map, progress);
        progress?.Invoke(new("groups", 0, 1));
        var fit = apart(estimation, all);
        fit = fit with
        {
            // The stacked answers have lost their survey design, whose weights need no warning about their scale.
            Warnings =
            [
                .. all.Warnings.Where(warning =>
                    warning.Code != NetworkSelection.Unsettled
                    && (responses.Survey is null || warning.Code != "weight-scale")
                ),
                .. fit.Warnings.Where(warning => warning.Code == NetworkSelection.Unsettled),
                .. Warnings(fit, all),
            ],
        };
        return fit.Under(responses);
    }

    /// <summary>Refuses a group in which nobody counts. A resample or a fold may lose a group, and goes on without it.</summary>
    public static void RequireAnswers(Responses responses)
    {
        var groups = responses.Groups;
        var answering = groups.Members.Where((_, person) => responses.IsInformative(person));
        string[] empty = [.. groups.Members.Except(answering).Select(group => groups.Names[group])];
        Refusal.Unless(
            empty.Length == 0,
            nameof(responses),
            $"Nobody in the group {Warning.Listing(empty)} has both an answer and a positive weight. Leave those persons out, or put them in another group."
        );
    }

    private static void Check(Responses responses, MeasurementModel test, FitSettings settings)
    {
        var (q, freed, count) = (test.Q, settings.FreedItems, responses.Groups.Names.Count);
        Require.That(freed.All(j => j < q.ItemCount), nameof(settings), $"Free only Q's {q.ItemCount} items.");
        Refusal.Unless(
            freed.Count == 0 || count > 1,
            nameof(settings),
            "Items can be freed (FitSettings.FreedItems) only among two or more groups (Responses.WithGroups)."
        );

        Refusal.Unless(
            Enumerable.Range(0, responses.PersonCount).Any(responses.IsInformative),
            nameof(responses),
            "At least one person with a positive weight must have an answer."
        );
        string[] adrift =
        [
            .. q.AttributeNames.Where((_, k) => q.ItemsOfAttribute[k] is [_, ..] items && items.All(freed.Contains)),
        ];
        Refusal.Unless(
            adrift.Length == 0,
            nameof(settings),
            $"Every item of {Warning.Listing(adrift)} is freed, so nothing would tie its meaning in one group to that in another. Keep some of them shared."
        );
    }

    private static IEnumerable<Warning> Warnings(Fit fit, Fit everybody)
    {
        if (!fit.Converged && everybody.Converged)
        {
            yield return new(
                "no-convergence",
                "The groups' estimates were still moving at the end. Allow more iterations (StoppingRule.MaxIterations)."
            );
        }

        foreach (var warning in fit.SmallGroups(_ => true))
        {
            yield return warning;
        }

        string[] gaps =
        [
            .. fit.Groups.SelectMany(group =>
                group.Unmeasured.Select(k => $"{fit.Model.Q.AttributeNames[k]} in {group.Name}")
            ),
        ];
        if (gaps.Length > 0)
        {
            yield return new(
                "unmeasured-in-group",
                $"No answer to a shared item bears on {Warning.Listing(gaps)}, so that mastery is undetermined."
            );
        }
    }
}
