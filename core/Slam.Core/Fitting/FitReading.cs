namespace Slam.Core;

/// <summary>Figures that follow from a fit's items and from its path.</summary>
internal static class FitReading
{
    /// <summary>A set whose EBIC is less than this above the fit's is about as good.</summary>
    public const double RivalGap = 6;

    /// <summary>The share of all persons whom the listed patterns hold: 1 but for a network.</summary>
    public static double ListedShare(this Fit fit) => fit.Fitted.ListedShare;

    /// <summary>Whether it lists any patterns, which a model in which persons learn does not.</summary>
    public static bool ListsPatterns(this Fit fit) => fit.Model.Patterns.Count > 0;

    /// <summary>Whether even the commonest pattern is so rare, under one in 200, that naming patterns tells a reader nothing.</summary>
    public static bool HasOnlyRarePatterns(this Fit fit) =>
        fit.ListedShare() < 1 && fit.ListedShare() * fit.Model.Proportions.DefaultIfEmpty().Max() < 0.005;

    /// <summary>The log-likelihood of any responses under the whole population.</summary>
    public static double LogLikelihoodOf(this Fit fit, Responses responses, BlockMap map) =>
        fit.CarelessClass is { } careless
            ? Carelessness.LogLikelihood(fit, careless, responses, map)
            : fit.Parts()
                .Zip(fit.PartsOf(responses), (group, part) =>
                    group.Fitted.Evidence(part, fit.Settings.Budget, map).LogLikelihood
                )
                .Sum();

    /// <summary>Whether a value is the fit's log-likelihood, but for rounding and the sampler's noise.</summary>
    public static bool HasLogLikelihood(this Fit fit, double value) =>
        Math.Abs(value - fit.LogLikelihood)
        <= (1e-6 * (1 + Math.Abs(fit.LogLikelihood))) + (6 * fit.Fitted.LogLikelihoodError);

    /// <summary>The tested orders of one status; none if the fit tested none.</summary>
    public static IEnumerable<PrerequisiteFinding> Orders(this Fit fit, PrerequisiteStatus status) =>
        fit.Prerequisites.Match(all => all, _ => []).Where(order => order.Status == status);

    /// <summary>A group's chance of a right answer; null where the data do not determine it.</summary>
    public static double? Chance(this Fit fit, int item, int group) =>
        fit.Estimable[item][group] ? fit.Model.Items.Flat[fit.Model.Measurement.Offsets[item] + group] : null;

    /// <summary>The rise of an item's log-odds with the general ability; null if items do not depend on that.</summary>
    public static double? AbilitySlope(this Fit fit, int item) =>
        fit.Fitted.AbilitySlopes is [_, ..] slopes ? slopes[item] : null;

    /// <summary>The chance with none of the item's attributes.</summary>
    public static double? LowChance(this Fit fit, int item) => fit.Chance(item, 0);

    /// <summary>The chance with all of the item's attributes.</summary>
    public static double? HighChance(this Fit fit, int item) => fit.Chance(item, fit.Estimable[item].Count - 1);

    /// <summary>How much the item's attributes add to the chance of a right answer.</summary>
    public static double? Discrimination(this Fit fit, int item) => fit.HighChance(item) - fit.LowChance(item);

    /// <summary>Whether anybody in the fitted data answered an item.</summary>
    public static bool WasAnswered(this Fit fit, int item) => fit.Estimable[item].Contains(true);

    /// <summary>The lowest tenth, the median and the highest tenth of a figure, over the answered items that have it.</summary>
    public static double?[] Deciles(this Fit fit, Func<int, double?> figure)
    {
        double[] all =
        [
            .. Enumerable.Range(0, fit.Model.Q.ItemCount).Where(fit.WasAnswered).Select(figure).OfType<double>(),
        ];
        Array.Sort(all);
        double? At(double share) => all.Length == 0 ? null : all[(int)Math.Round(share * (all.Length - 1))];
        return [At(0.1), At(0.5), At(0.9)];
    }

    /// <summary>Whether the settings put one attribute before another, by prerequisites or by their list.</summary>
    public static Func<int, int, bool> Imposed(this FitSettings settings, int attributes)
    {
        var (order, listed) = (Prerequisites.From(attributes, settings.Prerequisites), settings.AllowedPatterns);
        return (before, after) =>
            order.WithPrerequisites(AttributePattern.FromAttributes(attributes, [after])).Has(before)
            || (
                listed.Count > 0
                && listed.Where(order.Allows).All(pattern => pattern.Has(before) || !pattern.Has(after))
            );
    }

    /// <summary>The first of these points with the lowest EBIC.</summary>
    public static PathPoint Lowest(this IEnumerable<PathPoint> path) => path.MinBy(point => point.Ebic)!;

    /// <summary>The point of the path whose tuning value is nearest to this one.</summary>
    public static PathPoint PointNearest(this Fit fit, double tuning) =>
        fit.Path.MinBy(point => Math.Abs(point.Tuning - tuning))!;

    /// <summary>How many other sets on the path are about as good as the selected one, or better.</summary>
    public static int Rivals(this Fit fit)
    {
        // The path was traced without the groups, so its own best is the measure there.
        var own = fit.IsGrouped() && fit.Path.Count > 0 ? fit.Path.Lowest().Ebic : fit.Ebic;
        return fit
            .Path.Where(point => point.Patterns != fit.Model.Patterns && point.Ebic < own + RivalGap)
            .DistinctBy(point => point.Patterns)
            .Count();
    }
}
