namespace Slam.Core;

/// <summary>The simplest account of the answers that nothing richer beats.</summary>
public enum AnswerStructure
{
    /// <summary>Attributes explain the answers better than one ability does.</summary>
    Attributes,

    /// <summary>One continuous ability explains them as well as any attributes that were found.</summary>
    OneAbility,

    /// <summary>The items are unrelated.</summary>
    None,
}

/// <summary>The search for Q at one number of attributes.</summary>
/// <param name="Attributes">The K that was tried.</param>
/// <param name="Criterion">BIC, with the entries of Q and the population's structure charged too. Lower is better.</param>
/// <param name="Starts">How many starts were made.</param>
/// <param name="StartsAgreeing">How many of them ended at the best Q, up to the order of its columns.</param>
public sealed record QTrial(int Attributes, double Criterion, int Starts, int StartsAgreeing);

/// <summary>An entry in which a revised Q differs from the given one.</summary>
/// <param name="Entry">The item and the attribute.</param>
/// <param name="IsAdded">Whether the item now requires the attribute.</param>
/// <param name="Evidence">Twice the log-likelihood that the item would lose if this entry alone were changed back.</param>
public sealed record QChange(QEntry Entry, bool IsAdded, double Evidence);

/// <summary>How a fit's Q was learned or revised, and how far the data determine it.</summary>
public sealed record LearnedQ
{
    /// <summary>An entry with less certainty than this is unsure.</summary>
    public const double Sure = 0.95;

    internal const string Conditional =
        "conditional on Q, which was chosen from the same answers: the uncertainty of that choice is not included";

    /// <summary>What was asked for, without the items' names.</summary>
    public required QRequest Request { get; init; }

    /// <summary>The Q that was revised.</summary>
    public Reported<QMatrix> Given { get; init; } = Reported<QMatrix>.Not("Q was learned from the answers alone");

    /// <summary>What the answers show. Unless that is attributes, or they were to be kept, the fit has a single attribute.</summary>
    public AnswerStructure Structure { get; init; }

    /// <summary>Each K that was tried, in rising order.</summary>
    public ValueList<QTrial> Trials { get; init; } = [];

    /// <summary>The criterion of a model with one ability (2PL) and no attributes.</summary>
    public required double OneAbilityCriterion { get; init; }

    /// <summary>The criterion of unrelated items.</summary>
    public required double NoStructureCriterion { get; init; }

    /// <summary>
    /// For each item and attribute, the chance that the entry is right, among the rows near the item's own and if all other rows
    /// are right. It has three decimals, and is 0.5 for a free entry.
    /// </summary>
    public ValueList<ValueList<double>> Certainty { get; init; } = [];

    /// <summary>For each item, the attributes whose entry differs in some row that fits exactly alike, so that no data could settle it.</summary>
    public ValueList<AttributePattern> Free { get; init; } = [];

    /// <summary>The changes to the given Q.</summary>
    public ValueList<QChange> Changes { get; init; } = [];

    /// <summary>Whether the published conditions for the identifiability of Q itself hold.</summary>
    public QVerdict Identifiability { get; init; } = new(Verdict.Unknown, false, "They were not checked.", []);

    /// <summary>Whether the fit has the attributes that were found, and not one that stands in for them.</summary>
    public bool HasAttributes => Structure == AnswerStructure.Attributes || Request.KeepsAttributes;

    /// <summary>The entries that are not free and whose certainty is below <see cref="Sure"/>, the least sure first.</summary>
    public ValueList<QEntry> UnsureEntries() =>
        [
            .. Certainty
                .SelectMany(
                    (row, j) =>
                        Enumerable
                            .Range(0, row.Count)
                            .Where(k => row[k] < Sure && !Free[j].Has(k))
                            .Select(k => new QEntry(j, k))
                )
                .OrderBy(entry => Certainty[entry.Item][entry.Attribute]),
        ];

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        Given.IsAvailable
            ? $"Revised Q: {Changes.Count} changes"
            : $"Learned Q: {Trials.Count} sizes tried, structure {Structure}";
}
