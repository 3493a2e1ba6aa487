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
