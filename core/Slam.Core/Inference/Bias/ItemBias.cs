namespace Slam.Core;

/// <summary>Whether persons with the same attributes find an item harder in one group than in another.</summary>
/// <param name="Statistic">The score statistic, which is chi-square without bias. Under a survey design it is scaled to that mean.</param>
/// <param name="DegreesOfFreedom">The item's parameters that were compared, over the groups.</param>
/// <param name="P">The chance of a larger statistic without bias.</param>
/// <param name="AdjustedP">P with Holm's adjustment for the number of items.</param>
/// <param name="Effect">The common log odds ratio of a right answer between the two groups that differ most; not negative.</param>
/// <param name="Gap">The mean absolute difference in their chances, in which opposite biases do not cancel.</param>
/// <param name="Favoured">The index of the one of them that finds the item easier.</param>
/// <param name="Disfavoured">The index of the other.</param>
public sealed record ItemBias(
    double Statistic,
    int DegreesOfFreedom,
    double P,
    double AdjustedP,
    double Effect,
    double Gap,
    int Favoured,
    int Disfavoured
)
{
    /// <summary>The chance that any unbiased item of a test is flagged.</summary>
    internal const double Level = 0.05;

    /// <summary>Whether the adjusted p-value is below 0.05.</summary>
    public bool IsFlagged => AdjustedP < Level;

    /// <summary>The test of every item of a fit with groups, on the responses that it was fitted to.</summary>
    public static ValueList<Reported<ItemBias>> Of(Fit fit, Responses responses, BlockMap? map = null)
    {
        Refusal.Unless(fit.IsGrouped(), nameof(fit), "Bias is tested between groups, and the fit has fewer than two.");
        return BiasSearch.Run(new(fit, responses, map)).Items;
    }
}
