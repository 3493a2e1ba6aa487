using Slam.Core;
using static Slam.Core.PopulationShape;

namespace Slam.Shell;

/// <summary>Designs whose populations have too many patterns to list.</summary>
internal static class PopulationDesigns
{
    public static IEnumerable<StudyCell> Networks() =>
        [
            Cell(Ability, 8, 1000),
            Cell(Ability, 15, 1000),
            Cell(Ability, 30, 2000),
            Cell(Graph, 15, 1000),
            Cell(Graph, 30, 2000),
        ];

    public static IEnumerable<StudyCell> Large() => [Cell(Graph, 100, 3000), Cell(Layers, 100, 3000)];

    public static IEnumerable<StudyCell> Gdina() =>
        new[] { Ability, Graph }.Select(shape =>
            Cell(PopulationDesign.From(shape, 15, 1000).WithModel(ItemModel.Gdina))
        );

    public static IEnumerable<StudyCell> HalfMissing() =>
        Networks().Select(cell => Cell(cell.Population.Value.WithMissingRate(0.5)));

    /// <summary>Tests as short as the fractions and TIMSS 2003 data have, on which some attributes have no item of their own.</summary>
    public static IEnumerable<StudyCell> ShortTests() =>
        [Cell(new(Ability, QDesign.Random(8, 20, 4), 536)), Cell(new(Ability, QDesign.Random(13, 23, 4), 757))];

    public static IEnumerable<StudyCell> Neither() =>
        from kind in new[] { (Shape: Abilities, Count: 2), (Shape: Abilities, Count: 5), (Shape: Clusters, Count: 5) }
        from size in new[] { (Attributes: 15, Persons: 1000), (Attributes: 30, Persons: 2000) }
        select Cell(
            PopulationDesign.From(kind.Shape, size.Attributes, size.Persons).WithComponents(kind.Count),
            new StudyFactor("components", $"{kind.Count}")
        );

    public static IEnumerable<StudyCell> OneAbility() =>
        Array.ConvertAll([4, 8, 15], count => Wrong(PopulationDesign.From(Ability, count, 2000), Departure.OneAbility));

    public static IEnumerable<StudyCell> WrongModels() =>
        [
            .. Enum.GetValues<Departure>()
                .Except([Departure.OneAbility, Departure.WeakAttribute])
                .Select(departure => Wrong(PopulationDesign.From(Graph, 15, 2000), departure)),
            Wrong(PopulationDesign.From(Ability, 4, 2000).WithModel(ItemModel.Gdina), Departure.WeakAttribute),
        ];

    /// <summary>A few of the patterns that a tree of prerequisites allows.</summary>
    public static IEnumerable<StudyCell> FewPatterns() => Array.ConvertAll([12, 20], count => StudyCell.From(
                [new("patterns", $"{count}")],
                new()
                {
                    Q = QDesign.Anchored(12),
                    Persons = 2000,
                    Noise = 0.15,
                    NoiseSpread = 0.05,
                    PatternCount = count,
                    Prerequisites = [.. Enumerable.Range(1, 11).Select(k => new Prerequisite((k - 1) / 2, k))],
                }
            ));

    private static StudyCell Wrong(PopulationDesign design, Departure departure) =>
        Cell(design, new StudyFactor("departure", Names.Of(departure))) with
        {
            Departure = departure,
        };

    private static StudyCell Cell(PopulationShape shape, int attributes, int persons) =>
        Cell(PopulationDesign.From(shape, attributes, persons));

    private static StudyCell Cell(PopulationDesign design, params StudyFactor[] others) =>
        StudyCell.FromPopulation(
            [
                new("population", Names.Of(design.Shape)),
                .. others,
                new("K", $"{design.Q.AttributeCount}"),
                new("N", $"{design.Persons}"),
            ],
            design
        );
}
