namespace Slam.Core;

/// <summary>
/// An order is tested on everybody, among whom a small group's exceptions are rare. Yet it is that group's pupils who would be
/// misadvised. Where more of a group master the later attribute than the earlier, at least the difference are exceptions.
/// </summary>
internal static class GroupDissent
{
    public static Objections Of(Fit fit)
    {
        var groups = fit.Groups.Select(group => (group.Name, group.SampleSize, Mastery: group.Mastery())).ToArray();

        // Three standard errors of a difference of two proportions, at their largest, allow for many groups and orders.
        string Doubt(Prerequisite order) =>
            groups
                .Where(group =>
                    group.Mastery[order.After].Least - group.Mastery[order.Before].Most
                    > 3 * Math.Sqrt(0.5 / group.SampleSize)
                )
                .Select(group => $"in the group {group.Name}, more persons master the later attribute than the earlier")
                .FirstOrDefault("");
        return new("the groups") { ToOrders = orders => Array.ConvertAll(orders, Doubt) };
    }
}
