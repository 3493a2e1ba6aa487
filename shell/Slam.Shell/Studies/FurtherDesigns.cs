using Slam.Core;

namespace Slam.Shell;

/// <summary>Designs that leave the paper's in one way each.</summary>
internal static class FurtherDesigns
{
    private const int K = 20;

    public static IEnumerable<StudyCell> Variations()
    {
        var paper = SimulationDesign.TwoParameter(K, 1000, 0.2);
        (string Name, SimulationDesign Design)[] designs =
        [
            ("paper", paper),
            ("unequal-shares", paper.WithShareRatio(10)),
            ("rare-pattern", paper.WithRareShare(0.01)),
            ("one-flip-apart", paper.WithNeighbours(5)),
            ("missing-answers", paper.WithMissingRate(0.3)),
            ("random-q", paper.WithQ(QDesign.Random(K, 3 * K))),
            ("no-single-items", paper.WithQ(WithoutSingleItems())),
            ("shared-attributes", paper.WithSharedAttributes(3)),
            ("absent-attributes", paper.WithAbsentAttributes(3)),
            ("chain", paper.WithPrerequisites(Edges(k => k - 1))),
            ("tree", paper.WithPrerequisites(Edges(k => (k - 1) / 2))),
            ("uneven-items", paper.WithNoiseSpread(0.15)),
            ("30-patterns", paper.WithPatternCount(30)),
            .. ItemModel
                .All.Where(model => model != ItemModel.Dina)
                .Select(model => (model.Name, paper.WithModel(model))),
            ("gdina-shared-attributes", paper.WithModel(ItemModel.Gdina).WithSharedAttributes(3)),
        ];
        return designs.Select(design => new StudyCell([new("design", design.Name)], design.Design));
    }

    public static IEnumerable<StudyCell> Hard()
    {
        var paper = SimulationDesign.TwoParameter(K, 500, 0.2);
        return
        [
            .. Ladder("persons", [200, 100, 50], n => paper.WithPersons((int)n)),
            .. Ladder("noise", [0.25, 0.3, 0.35, 0.4], paper.WithNoise),
            .. Ladder("pattern-count", [25, 50, 100], count => paper.WithPatternCount((int)count)),
            .. Ladder("missing-rate", [0.5, 0.7, 0.85], paper.WithMissingRate),
            .. Ladder("share-ratio", [10, 30, 100], paper.WithShareRatio),
            .. Ladder("neighbours", [5, 9], count => paper.WithNeighbours((int)count)),
            .. Ladder("random-items", [40, 30, 20], items => paper.WithQ(QDesign.Random(K, (int)items))),
        ];
    }

    /// <summary>Every pattern that a hierarchy of 12 attributes allows, which a network can all but imitate.</summary>
    public static IEnumerable<StudyCell> WholeHierarchies()
    {
        // Every third attribute needs the two before it, and those need the one before them.
        static int[] Diamond(int k) => k % 3 == 0 ? [k - 2, k - 1] : [k - (k % 3)];
        (string Name, int Patterns, Func<int, int[]> Parents)[] shapes =
        [
            ("chain", 13, k => [k - 1]),
            ("diamonds", 17, Diamond),
        ];
        return from shape in shapes
            from ratio in (double[])[1, 4]
            select new StudyCell(
                [new("hierarchy", shape.Name), new("share-ratio", OutputText.Number(ratio))],
                SimulationDesign
                    .From(QDesign.Anchored(12))
                    .WithPersons(2000)
                    .WithNoise(0.15)
                    .WithNoiseSpread(0.05)
                    .WithPatternCount(shape.Patterns)
                    .WithShareRatio(ratio)
                    .WithPrerequisites(
                        Enumerable.Range(1, 11).SelectMany(shape.Parents, (k, parent) => new Prerequisite(parent, k))
                    )
            );
    }

    private static IEnumerable<StudyCell> Ladder(
        string change,
        double[] values,
        Func<double, SimulationDesign> design
    ) =>
        values.Select(value => new StudyCell(
            [new("change", change), new("to", OutputText.Number(value))],
            design(value)
        ));

    private static IEnumerable<Prerequisite> Edges(Func<int, int> parent) =>
        Enumerable.Range(1, K - 1).Select(k => new Prerequisite(parent(k), k));

    // Each item requires two attributes that lie one, two or three apart on a ring.
    private static QDesign WithoutSingleItems() =>
        QDesign.FromMatrix(
            QMatrix.FromPatterns(
                from gap in Enumerable.Range(1, 3)
                from k in Enumerable.Range(0, K)
                select AttributePattern.FromAttributes(K, [k, (k + gap) % K])
            )
        );
}
