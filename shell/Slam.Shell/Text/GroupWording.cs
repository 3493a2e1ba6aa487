using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Groups and bias in words, the same in the summary and the report.</summary>
internal static class GroupWording
{
    public const string Effects =
        "The effect is the log odds ratio of a right answer between persons of the two groups who have the same attributes; "
        + "from about 0.43 it is commonly called moderate, and from 0.64 large. The gap is the mean difference in their chances.";

    public const string Method =
        "Each item is tested against items that are not flagged themselves, and its p is adjusted for the number of items. "
        + "A flag says that the item works differently; whether that is unfair is a matter of its content.";

    public static string Overview(Fit fit) =>
        $"{Count(fit.Groups.Count, "group")} share the items"
        + (fit.Settings.FreedItems.Count > 0 ? $", but for {Items(fit, fit.Settings.FreedItems)}" : "")
        + $". Each has its own {ModelText.Of(fit).InGroup}. "
        + "Patterns, prerequisites and items that name no group describe everybody together.";

    public static string Flags(Fit fit, GroupDiagnosis diagnosis)
    {
        var (flagged, tested) = (diagnosis.Flagged, diagnosis.Bias.Count(bias => bias.IsAvailable));
        int[] shared = [.. flagged.Where(j => !fit.IsFreed(j))];
        return tested == 0
            ? $"No item was tested for bias: {diagnosis.Bias[0].Reason}."
            : (
                flagged.Count == 0
                    ? $"None of the {Count(tested, "tested item")} is flagged for bias."
                    : $"Flagged for bias: {Items(fit, flagged)}, of {Count(tested, "tested item")}."
            )
                + (
                    shared.Length > 0 ? " While the groups share a biased item, their mastery and scores are distorted."
                    : flagged.Count > 0 ? " The fit allows for that."
                    : ""
                )
                + (
                    diagnosis.HasBiasedAnchors
                        ? " So many items of one attribute differ that the answers cannot say which are the fair ones."
                        : ""
                );
    }

    /// <summary>The option that frees the flagged items too; empty if they are all free.</summary>
    public static string Remedy(Fit fit, GroupDiagnosis diagnosis) =>
        diagnosis.Flagged.All(fit.IsFreed) || diagnosis.HasBiasedAnchors
            ? ""
            : "To give each group its own parameters for them, fit again with --free \""
                + string.Join(
                    ',',
                    diagnosis.Flagged.Union(fit.Settings.FreedItems).Order().Select(j => fit.Model.Q.ItemNames[j])
                )
                + "\".";

    /// <summary>The favoured group, and the other where there are several.</summary>
    public static string Favours(Fit fit, ItemBias bias) =>
        Shorten(fit.Groups[bias.Favoured].Name, 40)
        + (fit.Groups.Count > 2 ? $" over {Shorten(fit.Groups[bias.Disfavoured].Name, 40)}" : "");

    private static string Items(Fit fit, IEnumerable<int> items) =>
        List(items.Select(j => fit.Model.Q.ItemNames[j]), 12);
}
