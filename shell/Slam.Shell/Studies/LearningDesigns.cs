using Slam.Core;

namespace Slam.Shell;

/// <summary>Designs for learning Q. Unless a cell says otherwise, the attributes are thresholded normals that correlate 0.25.</summary>
internal static class LearningDesigns
{
    public static IEnumerable<StudyCell> Small() => [Cell(Four(500)), Cell(Four(1000))];

    public static IEnumerable<StudyCell> Large() =>
        [
            Cell(Blocks(10)),
            Cell(Blocks(25).WithNoise(0.15, 0)),
            Cell(Blocks(50).WithNoise(0.15, 0) with { Persons = 3000 }),
        ];

    public static IEnumerable<StudyCell> Sizes() =>
        Enumerable.Range(3, 8).Select(attributes => Cell(Blocks(attributes)));

    public static IEnumerable<StudyCell> Revisions() => [Cell(Four(1000)), Cell(Blocks(10))];

    public static IEnumerable<StudyCell> Models() =>
        [
            Named("gdina", Blocks(5).WithModel(ItemModel.Gdina)),
            Named("dino", Blocks(5).WithModel(ItemModel.Dino)),
            Named("dina-30%-missing", Blocks(5).WithMissingRate(0.3)),
        ];

    public static IEnumerable<StudyCell> Hard()
    {
        var usual = Blocks(6);

        double[] correlations = [0.8, 0.9, 0.95, 0.98];
        double[] noises = [0.25, 0.3, 0.35];

        // On a ring, each item requires an attribute and the one or two that follow it, with or without a gap.
        PopulationDesign Ring(int following) =>
            usual with
            {
                Q = QDesign.FromMatrix(
                    QMatrix.FromPatterns(
                        Enumerable
                            .Range(0, 24)
                            .Select(j =>
                                AttributePattern.FromAttributes(
                                    6,
                                    Enumerable.Range(j + 1 + (j / 12), following).Append(j).Select(k => k % 6)
                                )
                            )
                    )
                ),
            };
        return
        [
            .. correlations.Select(value =>
                Named($"correlation-{OutputText.Number(value)}", usual.WithCorrelation(value))
            ),
            .. noises.Select(value => Named($"noise-{OutputText.Number(value)}", usual.WithNoise(value, 0))),
            Named("only-pairs", Ring(1)),
            Named("only-triples", Ring(2)),
            Named("hierarchy", usual with { Shape = PopulationShape.Graph }),
        ];
    }

    private static PopulationDesign Blocks(int attributes) =>
        new PopulationDesign(PopulationShape.Normal, QDesign.TwoBlocks(attributes), 2000).WithNoise(0.2, 0);

    // Two identity blocks, the six pairs and the four triples.
    private static PopulationDesign Four(int persons)
    {
        var rows = "1000 0100 0010 0001 1000 0100 0010 0001 1100 1010 1001 0110 0101 0011 1110 1101 1011 0111";
        return Blocks(4) with
        {
            Q = QDesign.FromMatrix(QMatrix.FromPatterns(rows.Split(' ').Select(AttributePattern.Parse))),
            Persons = persons,
        };
    }

    private static StudyCell Named(string name, PopulationDesign design) =>
        StudyCell.FromPopulation([new("design", name)], design);

    private static StudyCell Cell(PopulationDesign design) =>
        StudyCell.FromPopulation(
            [
                new("K", $"{design.Q.AttributeCount}"),
                new("N", $"{design.Persons}"),
                new("noise", OutputText.Number(design.Noise)),
            ],
            design
        );
}
