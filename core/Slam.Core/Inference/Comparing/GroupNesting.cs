namespace Slam.Core;

/// <summary>Whether one fit's groups are a special case of another's. A fit without groups gives all the same population.</summary>
internal static class GroupNesting
{
    // Fewer expected persons than this put a group's share of a pattern near zero.
    private const double LeastPersons = 5;

    public static bool Holds(Fit restricted, Fit general) =>
        !restricted.IsGrouped() || (AreAlike(restricted, general) && Freed(restricted).IsSubsetOf(Freed(general)));

    /// <summary>The names of the freed items.</summary>
    public static HashSet<string> Freed(Fit fit) => [.. fit.Settings.FreedItems.Select(j => fit.Model.Q.ItemNames[j])];

    /// <summary>Why the groups keep the ratio from being chi-square; empty if they do not.</summary>
    public static string Obstacle(Fit general) =>
        !general.IsGrouped() ? ""
        : general.Survey is not null ? "the design effects of the groups' parameters are not computed"
        : general.Groups.FirstOrDefault(general.IsSmall) is { } small
            ? $"the group {small.Name} has too few persons for the chi-square"
        : general.Groups.FirstOrDefault(group => group.Unmeasured.Count > 0) is { } blind
            ? $"the answers do not bear on all the parameters of the group {blind.Name}"
        : "";

    /// <summary>Whether the general fit adds shares of which the restricted one expects next to nobody.</summary>
    public static bool IsOnBoundary(Fit restricted, Fit general) =>
        general.IsGrouped()
        && !restricted.IsGrouped()
        && restricted.Model.Proportions.Min() * general.Groups.Min(group => group.SampleSize) < LeastPersons;

    // A fit does not hold its responses, but other groups would hardly have the same sizes and scores.
    private static bool AreAlike(Fit one, Fit other)
    {
        static IEnumerable<GroupFit> Sorted(Fit fit) => fit.Groups.OrderBy(group => (group.Persons, group.ShareRight));
        return one.Groups.Count == other.Groups.Count
            && Sorted(one)
                .Zip(Sorted(other), (a, b) => a.Persons == b.Persons && Math.Abs(a.ShareRight - b.ShareRight) < 1e-9)
                .All(alike => alike);
    }
}
