namespace Slam.Core;

/// <summary>What follows from a fit's groups.</summary>
internal static class GroupReading
{
    private const int LeastPersons = 30;
    private const int PersonsAParameter = 3;

    /// <summary>Whether there are groups to tell apart. A fit of one group is an ordinary fit.</summary>
    public static bool IsGrouped(this Fit fit) => fit.Groups.Count > 1;

    public static bool IsFreed(this Fit fit, int item) => fit.IsGrouped() && fit.Settings.FreedItems.Contains(item);

    /// <summary>A group's part as a fit of its own, for everything that knows one population.</summary>
    public static Fit Of(this Fit fit, GroupFit group) =>
        fit with
        {
            Groups = [],
            Model = group.Model,
            Network = group.Network,
            Estimable = group.Estimable,
            Persons = group.Persons,
            SampleSize = group.SampleSize,
            LogLikelihood = group.LogLikelihood,
            ParameterCount = group.ParameterCount,
        };

    /// <summary>The inverse of <see cref="Of"/>.</summary>
    public static GroupFit AsGroup(this Fit fit, string name, double shareRight) =>
        new()
        {
            Name = name,
            Persons = fit.Persons,
            SampleSize = fit.SampleSize,
            ShareRight = shareRight,
            Model = fit.Model,
            Network = fit.Network,
            Estimable = fit.Estimable,
            LogLikelihood = fit.LogLikelihood,
            ParameterCount = fit.ParameterCount,
        };

    /// <summary>The N below which a group's own population is mostly noise.</summary>
    public static double LeastSize(this Fit fit) =>
        Math.Max(
            LeastPersons,
            PersonsAParameter * (fit.Network.IsAvailable ? 0 : Math.Min(fit.Model.Patterns.Count - 1, 100))
        );

    public static bool IsSmall(this Fit fit, GroupFit group) => fit.IsGrouped() && group.SampleSize < fit.LeastSize();

    /// <summary>
    /// What a group's persons are scored by. A small group's own estimates would rule out patterns that it merely did not
    /// happen to hold, so its shares are filled up to the least size from everybody's, or its network is everybody's. For
    /// the same reason it meets the freed items as everybody does.
    /// </summary>
    public static Fit ForScoring(this Fit fit, GroupFit group)
    {
        if (!fit.IsSmall(group))
        {
            return fit.Of(group);
        }

        var own = group.SampleSize / fit.LeastSize();
        var shares = group.Model.Proportions.Zip(fit.Model.Proportions, (its, all) => double.Lerp(all, its, own));
        return fit with
        {
            Groups = [],
            Model = fit.Network.IsAvailable
                ? fit.Model
                : new(fit.Model.Items, fit.Model.Patterns, [.. shares]) { Spread = fit.Model.Spread },
        };
    }

    /// <summary>The responses as the fit knows them: with its groups, or with none if it has none to tell apart.</summary>
    public static Responses Matched(this Fit fit, Responses responses)
    {
        if (fit.IsGrouped())
        {
            Places([.. fit.Groups.Select(group => group.Name)], responses);
        }

        return fit.IsGrouped() ? responses : responses.WithoutGroups();
    }

    /// <summary>The answers of each of the fit's groups, in its order. Every group must have some.</summary>
    public static Responses[] PartsOf(this Fit fit, Responses responses)
    {
        var parts = fit.Matched(responses).ByGroup().ToDictionary();
        var absent = fit.Groups.Select(group => group.Name).Except(parts.Keys).ToArray();
        Refusal.Unless(
            absent.Length == 0,
            nameof(responses),
            $"The responses have no answers from the fit's group {Warning.Listing(absent)}. Give the responses that were fitted."
        );
        return [.. fit.Groups.Select(group => parts[group.Name])];
    }

    /// <summary>For each of the responses' groups its place among these names; −1 for another group, which may have no answers.</summary>
    public static int[] Places(ValueList<string> names, Responses responses)
    {
        var groups = responses.Groups;
        Refusal.Unless(
            groups.Names.Count > 0 || names.Count == 1,
            nameof(responses),
            $"The fit has groups ({Warning.Listing(names)}), so each person's group is needed. Give it (Responses.WithGroups)."
        );
        int[] places = [.. groups.Names.Select(names.IndexOf)];
        string[] unknown = places.Contains(-1)
            ?
            [
                .. groups
                    .Members.Where((group, person) => places[group] < 0 && responses.AnswerCount(person) > 0)
                    .Distinct()
                    .Select(group => groups.Names[group]),
            ]
            : [];
        Refusal.Unless(
            unknown.Length == 0,
            nameof(responses),
            $"The fit has no group {Warning.Listing(unknown)}; it has {Warning.Listing(names)}. Check the spelling."
        );
        return places;
    }

    /// <summary>The groups' mastery, weighted by their sizes.</summary>
    public static ValueList<AttributeMastery> Mastery(ValueList<GroupFit> groups)
    {
        var (all, total) = (groups.Select(group => group.Mastery()).ToArray(), groups.Sum(group => group.SampleSize));
        double Mean(int k, Func<AttributeMastery, double> part) =>
            Math.Min(1, groups.Zip(all, (group, own) => group.SampleSize * part(own[k])).Sum() / total);
        return
        [
            .. all[0]
                .Select(
                    (_, k) =>
                        new AttributeMastery(
                            Mean(k, own => own.Share),
                            Mean(k, own => own.Least),
                            Mean(k, own => own.Most)
                        )
                ),
        ];
    }

    /// <summary>Each group pays for its own shares or its own network, and all pay once for naming the patterns.</summary>
    public static double Ebic(Fit fit)
    {
        var (list, count) = (new Ebic(fit.SampleSize, fit.LogSpaceSize, fit.Settings.Gamma), fit.Model.Patterns.Count);
        return fit.Network.IsAvailable
            ? (-2 * fit.LogLikelihood)
                + fit.Groups.Sum(group => NetworkFit.Ebic(group.Network.Value.Model, 0, fit.SampleSize, fit.Settings))
            : list.Of(fit.LogLikelihood, count) + ((fit.Groups.Count - 1) * count * list.LogSampleSize);
    }

    /// <summary>The warning that some groups are small, if any is.</summary>
    public static IEnumerable<Warning> SmallGroups(this Fit fit, Func<string, bool> among)
    {
        GroupFit[] small = [.. fit.Groups.Where(group => fit.IsSmall(group) && among(group.Name))];
        var listing = Warning.Listing(
            small.Select(group => FormattableString.Invariant($"{group.Name} ({group.SampleSize:0.#})"))
        );
        return small.Length == 0
            ? []
            :
            [
                new(
                    "small-group",
                    FormattableString.Invariant(
                        $"A group needs {fit.LeastSize()} persons for a population of its own, and these have fewer: {listing}. "
                    )
                        + "Their mastery is rough and has no standard error, and their persons are scored with the help of everybody's population. "
                        + "Check the spelling of the names, or merge such a group with another."
                ),
            ];
    }
}
