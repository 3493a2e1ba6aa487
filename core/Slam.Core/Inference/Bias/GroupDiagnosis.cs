namespace Slam.Core;

/// <summary>How much more one group masters an attribute than another.</summary>
/// <param name="Attribute">The attribute's index.</param>
/// <param name="Group">The index of one group.</param>
/// <param name="Reference">The index of the group that it is compared with.</param>
/// <param name="Difference">The first group's share less the reference's.</param>
/// <param name="StandardError">Its standard error, which allows for the items that both share.</param>
public sealed record MasteryDifference(
    int Attribute,
    int Group,
    int Reference,
    double Difference,
    Reported<double> StandardError
)
{
    /// <summary>The two-sided p-value of no difference, not adjusted for the number of comparisons.</summary>
    public Reported<double> P { get; init; } = Reported<double>.Not("it was not computed");
}

/// <summary>What a diagnosis adds for a fit with groups. Immutable; equal by content.</summary>
/// <param name="StandardErrors">For each group, those of its <see cref="GroupFit.Model"/>.</param>
/// <param name="MasteryErrors">For each group and attribute, the standard error of its mastery.</param>
/// <param name="Differences">Between every two of up to eight groups; of more, between each and the largest. None where a group is unmeasured.</param>
/// <param name="Bias">Each item's test.</param>
public sealed record GroupDiagnosis(
    ValueList<StandardErrors> StandardErrors,
    ValueList<ValueList<Reported<double>>> MasteryErrors,
    ValueList<MasteryDifference> Differences,
    ValueList<Reported<ItemBias>> Bias
)
{
    /// <summary>Whether more than half of some attribute's items are flagged, so that the answers cannot say which are the fair ones.</summary>
    public bool HasBiasedAnchors { get; init; }

    /// <summary>The indices of the flagged items, as <see cref="FitSettings.WithFreedItems"/> takes them.</summary>
    public ValueList<int> Flagged =>
        [.. Enumerable.Range(0, Bias.Count).Where(j => Bias[j] is { IsAvailable: true, Value.IsFlagged: true })];

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"{MasteryErrors.Count} groups, {Flagged.Count} items flagged for bias";

    internal IEnumerable<Warning> Warnings(Fit fit)
    {
        if (
            Warning.Listing(Flagged.Where(j => !fit.IsFreed(j)).Select(j => fit.Model.Q.ItemNames[j])) is [_, ..] shared
        )
        {
            yield return new(
                "biased-items",
                $"The groups share items that are flagged for bias: {shared}. "
                    + "They distort the groups' mastery and the persons' scores. Revise them, or give each group its own parameters for them (FitSettings.FreedItems)."
            );
        }

        if (HasBiasedAnchors)
        {
            yield return new(
                "biased-anchors",
                "More than half of some attribute's items differ between the groups, so the answers cannot say which of them are the fair ones. "
                    + "Judge by the effects and by the items' content, and do not compare the groups' mastery of that attribute."
            );
        }
    }
}
