namespace Slam.Core;

/// <summary>What follows from a fit's groups.</summary>
internal static class GroupReading
{
    /// <summary>Whether there are groups to tell apart. A fit of one group is an ordinary fit.</summary>
    public static bool IsGrouped(this Fit fit) => fit.Groups.Count > 1;

    public static bool IsFreed(this Fit fit, int item) => fit.IsGrouped() && fit.Settings.FreedItems.Contains(item);

    /// <summary>The groups that inference goes through. A fit without groups is one group.</summary>
    public static ValueList<GroupFit> Parts(this Fit fit) => fit.IsGrouped() ? fit.Groups : [fit.AsGroup("", 0)];

    /// <summary>A group's part as a fit of its own, for everything that knows one population.</summary>
    public static Fit Of(this Fit fit, GroupFit group) =>
        fit with
        {
            Groups = [],
            Draws = [],
            PopulationChoice = null,
            JudgedMastery = [],
            Model = group.Model,
            Network = group.Network,
            Estimable = group.Estimable,
            Transitions = group.Transitions,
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

    public static bool IsSmall(this Fit fit, GroupFit group) =>
        fit.IsGrouped() && group.SampleSize < fit.Fitted.LeastGroupSize;

    /// <summary>The responses as the fit knows them: with its groups, or with none if it has none to tell apart.</summary>
    public static Responses Matched(this Fit fit, Responses responses)
    {
        if (fit.IsGrouped())
        {
            var placeOf = Places([.. fit.Groups.Select(group => group.Name)], responses);
            BlockMap.Sequential.Run(responses.PersonCount, person => placeOf(person));
        }

        return fit.IsGrouped() ? responses : responses.WithoutGroups();
    }

    /// <summary>The answers of each of the fit's <see cref="Parts"/>, in their order. Every group must have some.</summary>
    public static Responses[] PartsOf(this Fit fit, Responses responses)
    {
        if (!fit.IsGrouped())
        {
            return [responses];
        }

        var parts = fit.Matched(responses).ByGroup().ToDictionary();
        var absent = fit.Groups.Select(group => group.Name).Except(parts.Keys).ToArray();
        Refusal.Unless(
            absent.Length == 0,
            nameof(responses),
            $"The responses have no answers from the fit's group {Warning.Listing(absent)}. Give the responses that were fitted."
        );
        return [.. fit.Groups.Select(group => parts[group.Name])];
    }

    /// <summary>The answers to the items that all groups share, without the groups.</summary>
    public static Responses SharedAnswers(this Fit fit, Responses responses) =>
        responses.Renumbered(responses.ItemCount, j => fit.IsFreed(j) ? -1 : j);

    /// <summary>The inverse of <see cref="PartsOf"/>.</summary>
    public static Responses Joined(this Fit fit, Responses[] parts) =>
        parts is [var only]
            ? only
            : GroupedResponses
                .Stack(parts)
                .WithGroups(fit.Groups.SelectMany((group, g) => Enumerable.Repeat(group.Name, parts[g].PersonCount)));

    /// <summary>Each person's place among these names, or 0 if there are none; −1 for one of another group, who may have no answers.</summary>
    public static Func<int, int> Places(ValueList<string> names, Responses responses)
    {
        var groups = responses.Groups;
        Refusal.Unless(
            groups.Names.Count > 0 || names.Count <= 1,
            nameof(responses),
            $"The fit has groups ({Warning.Listing(names)}), so each person's group is needed. Give it (Responses.WithGroups)."
        );
        int[] places = [.. groups.Names.Select(names.IndexOf)];
        bool IsUnknown(int person) => places[groups.Members.Items[person]] < 0 && responses.AnswerCount(person) > 0;
        int Refused()
        {
            var unknown = groups
                .Members.Where((_, person) => IsUnknown(person))
                .Distinct()
                .Select(g => groups.Names[g]);
            throw Refusal.Of(
                nameof(responses),
                $"The fit has no group {Warning.Listing(unknown)}; it has {Warning.Listing(names)}. Check the spelling."
            );
        }

        return names.Count * places.Length == 0
            ? _ => 0
            : person => IsUnknown(person) ? Refused() : places[groups.Members.Items[person]];
    }

    /// <summary>The groups' mastery, weighted by their sizes.</summary>
    public static ValueList<AttributeMastery> Mastery(ValueList<GroupFit> groups)
    {
        var (all, total) = (groups.Select(group => group.Mastery()).ToArray(), groups.Sum(group => group.SampleSize));
        double Mean(int k, Func<AttributeMastery, double> part) =>
            Math.Min(1, groups.Zip(all, (group, own) => group.SampleSize / total * part(own[k])).Sum());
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
                        $"A group needs {fit.Fitted.LeastGroupSize} persons for a population of its own, and these have fewer: {listing}. "
                    )
                        + "Their mastery is rough and has no standard error, and their persons are scored with the help of everybody's population. "
                        + "Check the spelling of the names, or merge such a group with another."
                ),
            ];
    }
}
