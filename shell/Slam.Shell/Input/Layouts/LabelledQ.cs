using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A Q-matrix with what its file calls the items, which decides how response columns are matched to it.
/// </summary>
/// <param name="Q">The matrix.</param>
/// <param name="Labels">The file's names or numbers for the items; empty if it has none.</param>
internal sealed record LabelledQ(QMatrix Q, IReadOnlyList<string> Labels)
{
    public NameLookup Lookup { get; } = new(Labels);

    /// <summary>Whether the labels are more than numbers or stand-ins, so that a header must have them.</summary>
    public bool IsNamed { get; init; } = !Labels.All(label => NameText.Number(label) >= 0) && !AreStandIns(Labels);

    /// <summary>A matrix from elsewhere, whose names may be the ones given to unnamed items.</summary>
    public static LabelledQ From(QMatrix q) =>
        NameText.AreCounted(q.ItemNames, "Item") ? new(q, q.ItemNames) { IsNamed = false } : new(q, q.ItemNames);

    /// <summary>Whether these are the names that R and pandas give to columns without any.</summary>
    public static bool AreStandIns(IReadOnlyList<string> names) =>
        NameText.AreCounted(names) || NameText.AreCounted(names, "V") || NameText.AreCounted(names, "X");
}
