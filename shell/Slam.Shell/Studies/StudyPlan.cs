using Slam.Core;

namespace Slam.Shell;

/// <summary>A cell as a results file names it. The design is a signature: equal designs have equal ones.</summary>
internal sealed record PlannedCell(ValueList<StudyFactor> Factors, string Design, ValueList<PublishedResult> Published);

internal sealed record PlannedMethod(string Name, string Settings);

/// <summary>
/// What a results file says of its study: enough to label the statistics and to recognise another study.
/// </summary>
internal sealed record StudyPlan(
    string Name,
    string Description,
    long Seed,
    int Replications,
    ValueList<PlannedCell> Cells,
    ValueList<PlannedMethod> Methods
)
{
    private const string Population = "; population ";

    /// <summary>Whether its trials hold what a reader of version 1 does not know.</summary>
    public bool GoesBeyondLists =>
        Cells.Any(cell => cell.Design.Contains(Population, StringComparison.Ordinal))
        || Methods.Any(method => method.Settings.Contains(":population=", StringComparison.Ordinal));

    public static StudyPlan Of(Study study) =>
        new(
            study.Name,
            study.Description,
            study.Seed,
            study.Replications,
            [.. study.Cells.Select(cell => new PlannedCell(cell.Factors, Signature(cell), cell.Published))],
            [.. study.Methods.Select(method => new PlannedMethod(method.Name, method.Signature()))]
        );

    /// <summary>
    /// Why the other's replications are not this study's, or null. More or fewer of them is no difference.
    /// </summary>
    public string? DifferenceFrom(StudyPlan other) =>
        Name != other.Name ? $"it is {other.Name}, not {Name}"
        : Seed != other.Seed ? FormattableString.Invariant($"its seed is {other.Seed}, not {Seed}")
        : Methods != other.Methods ? $"its methods are {string.Join(", ", other.Methods.Select(m => m.Name))}"
        : !Cells.Select(Identity).SequenceEqual(other.Cells.Select(Identity)) ? "its designs differ"
        : null;

    private static (ValueList<StudyFactor>, string) Identity(PlannedCell cell) => (cell.Factors, cell.Design);

    private static string Signature(StudyCell cell) =>
        Signature(cell.Design)
        + cell.Population.Match(
            design =>
                $"{Population}{Names.Of(design.Shape)} {OutputText.Number(design.Shape == PopulationShape.Normal ? design.Correlation : design.Components)}",
            _ => ""
        )
        + (cell.Departure == Departure.None ? "" : $"; {Names.Of(cell.Departure)}");

    // Settings at rest are left out, so that a new one does not change the signatures in saved results.
    private static string Signature(SimulationDesign design)
    {
        (string Name, double Value)[] numbers =
        [
            ("persons", design.Persons),
            ("noise", design.Noise),
            ("noise-spread", design.NoiseSpread),
            ("missing-rate", design.MissingRate),
            ("pattern-count", design.PatternCount),
            ("neighbours", design.Neighbours),
            ("shared", design.SharedAttributes),
            ("absent", design.AbsentAttributes),
            ("share-ratio", design.ShareRatio == 1 ? 0 : design.ShareRatio),
            ("rare-share", design.RareShare),
        ];
        var lists = string.Join(
            ' ',
            [
                .. design.Q.Draw(default).Rows.Select(row => row.Attributes.ToString()),
                .. design.Patterns.Select(pattern => pattern.ToString()),
                .. design.Shares.Select(OutputText.Number),
                .. design.Prerequisites.Select(edge => $"{edge.Before}>{edge.After}"),
            ]
        );
        return string.Join(
            "; ",
            [
                design.Model.Name,
                design.Q.ToString(),
                .. numbers
                    .Where(number => number.Value != 0)
                    .Select(number => $"{number.Name} {OutputText.Number(number.Value)}"),
                $"lists {Digest(lists):x16}",
            ]
        );
    }

    private static long Digest(string text) =>
        text.Aggregate(default(RandomKey), (key, letter) => key.Split(letter)).Seed;
}
