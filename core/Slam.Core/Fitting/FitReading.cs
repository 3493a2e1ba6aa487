namespace Slam.Core;

/// <summary>Figures that follow from a fit's items and from its path.</summary>
internal static class FitReading
{
    /// <summary>A set whose EBIC is less than this above the fit's is about as good.</summary>
    public const double RivalGap = 6;

    /// <summary>A group's chance of a right answer; null where the data do not determine it.</summary>
    public static double? Chance(this Fit fit, int item, int group) =>
        fit.Estimable[item][group] ? fit.Model.Items.Flat[fit.Model.Measurement.Offsets[item] + group] : null;

    /// <summary>The chance with none of the item's attributes.</summary>
    public static double? LowChance(this Fit fit, int item) => fit.Chance(item, 0);

    /// <summary>The chance with all of the item's attributes.</summary>
    public static double? HighChance(this Fit fit, int item) => fit.Chance(item, fit.Estimable[item].Count - 1);

    /// <summary>How much the item's attributes add to the chance of a right answer.</summary>
    public static double? Discrimination(this Fit fit, int item) => fit.HighChance(item) - fit.LowChance(item);

    /// <summary>The first of these points with the lowest EBIC.</summary>
    public static PathPoint Lowest(this IEnumerable<PathPoint> path) => path.MinBy(point => point.Ebic)!;

    /// <summary>The point of the path whose tuning value is nearest to this one.</summary>
    public static PathPoint PointNearest(this Fit fit, double tuning) =>
        fit.Path.MinBy(point => Math.Abs(point.Tuning - tuning))!;

    /// <summary>How many other sets on the path are about as good as the selected one, or better.</summary>
    public static int Rivals(this Fit fit) =>
        fit
            .Path.Where(point => point.Patterns != fit.Model.Patterns && point.Ebic < fit.Ebic + RivalGap)
            .DistinctBy(point => point.Patterns)
            .Count();
}
