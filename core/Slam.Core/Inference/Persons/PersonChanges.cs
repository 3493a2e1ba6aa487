namespace Slam.Core;

/// <summary>Gives a row's gain and loss where the fit states that change, and the person's own answers bear on it.</summary>
/// <param name="Names">The fit's occasions; none if it has none.</param>
/// <param name="Everybody">Its transitions.</param>
/// <param name="Groups">Those of its groups.</param>
internal sealed record PersonChanges(
    ValueList<string> Names,
    ValueList<AttributeTransition> Everybody,
    ValueList<(string Name, ValueList<AttributeTransition> Transitions)> Groups
)
{
    public static PersonChanges None { get; } = new([], [], []);

    public static PersonChanges From(Fit fit) =>
        fit.Transitions.Count == 0
            ? None
            : new(fit.Occasions, fit.Transitions, [.. fit.Groups.Select(group => (group.Name, group.Transitions))]);

    /// <summary>What a reader of these rows' scores must know.</summary>
    public static IEnumerable<Warning> Warnings(Fit fit, Responses responses)
    {
        var (changes, occasions, names) = (From(fit), responses.Occasions, fit.Model.Q.AttributeNames);
        if (!changes.AppliesTo(occasions))
        {
            yield break;
        }

        foreach (var warning in fit.Warnings.Where(warning => warning.Code == "item-drift"))
        {
            yield return warning;
        }

        bool IsAbsent(int row) =>
            responses.AnswerCount(row) == 0
            || (changes.Place(occasions, row) is > 0 and var t && changes.Answers(occasions, row, t - 1).IsEmpty);
        if (Enumerable.Range(0, responses.PersonCount).Count(IsAbsent) is > 0 and var absent)
        {
            yield return new(
                "absent-persons",
                FormattableString.Invariant(
                    $"In {absent} of {responses.PersonCount} rows the person has no answers at that occasion or at the one before, so no gain or loss is given. "
                )
                    + "The mastery of a row without answers is only a forecast, from the person's other occasions and from other persons."
            );
        }

        var doubted = fit
            .Transitions.Concat(changes.Groups.SelectMany(group => group.Transitions))
            .ToLookup(own => own.Status, own => names[own.Attribute]);
        if (doubted.Contains(MasteryStatus.Undetermined))
        {
            yield return new(
                "withheld-change",
                $"Where the fit gives no gain or loss of {Warning.Listing(doubted[MasteryStatus.Undetermined].Distinct())}, no person has any either. Its transitions say why."
            );
        }

        if (doubted.Contains(MasteryStatus.Unsettled) && fit.IsChallenged())
        {
            yield return new(
                "unsettled-change",
                $"The fit does not settle every change in {Warning.Listing(doubted[MasteryStatus.Unsettled].Distinct())}, so persons' gain and loss are as doubtful. Its transitions say why."
            );
        }
    }

    /// <summary>Null unless both the fit and the rows have occasions.</summary>
    public Classification.RowChange? Of(IPosterior posterior, QMatrix q, Responses responses, int row)
    {
        var (occasions, groups, count) = (responses.Occasions, responses.Groups, q.AttributeCount);
        if (!AppliesTo(occasions))
        {
            return null;
        }

        var (t, gained, lost) = (Place(occasions, row), new double[count], new double[count]);
        if (!posterior.Change(gained, lost))
        {
            return new(Names[t], [], []);
        }

        var stated = Groups
            .Where(group => groups.Names.Count > 0 && group.Name == groups.Names[groups.Members[row]])
            .Select(group => group.Transitions)
            .FirstOrDefault(own => own.Count > 0, Everybody);
        int[] before = [.. Answers(occasions, row, t - 1)],
            after = [.. Answers(occasions, row, t)];
        string Obstacle(int k) =>
            stated[((t - 1) * count) + k] is { Status: MasteryStatus.Undetermined } own ? own.Reason
            : !before.Any(code => q.Rows[code >> 1].Has(k)) ? $"the person answered no item of it at {Names[t - 1]}"
            : !after.Any(code => q.Rows[code >> 1].Has(k)) ? $"the person answered no item of it at {Names[t]}"
            : "";
        string[] obstacles = [.. Enumerable.Range(0, count).Select(Obstacle)];
        ValueList<Reported<double>> Given(double[] chances) =>
            [
                .. chances.Zip(obstacles, (chance, why) =>
                    why.Length > 0 ? Reported<double>.Not(why) : Reported<double>.Of(chance)
                ),
            ];
        return new(Names[t], Given(gained), Given(lost));
    }

    private bool AppliesTo(Occasions occasions) => Names.Count > 0 && occasions.Names.Count > 0;

    private int Place(Occasions occasions, int row) => Names.IndexOf(occasions.Names[occasions.Members[row]]);

    private ReadOnlySpan<int> Answers(Occasions occasions, int row, int t) =>
        occasions.Names.IndexOf(Names[t]) is >= 0 and var own ? occasions.AnswersAt(row, own) : [];
}
