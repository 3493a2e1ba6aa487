using Slam.Core;

namespace Slam.Shell;

/// <summary>The designs and figures of Tables 1 and 2 in Gu and Xu (JMLR 20, 2019).</summary>
internal static class PaperTables
{
    private static readonly string[] Methods = ["threshold", "pem", "fpvem"];
    private static readonly double[] Noises = [0.2, 0.1];
    private static readonly int[] Attributes = [10, 15, 20];
    private static readonly int[] Persons = [150, 500, 1000];

    // The tables' rows in order: 1 − FDR of the three methods, then their TPR.
    private static readonly double[][] TwoParameterFigures =
    [
        [0.139, 0.883, 0.896, 0.930, 0.885, 0.895],
        [0.115, 0.995, 0.992, 1.000, 1.000, 0.999],
        [0.100, 1.000, 0.996, 1.000, 1.000, 1.000],
        [0.049, 0.523, 0.544, 0.539, 0.530, 0.543],
        [0.089, 0.924, 0.928, 0.934, 0.930, 0.932],
        [0.078, 0.984, 0.988, 0.991, 0.991, 0.991],
        [0.019, 0.213, 0.264, 0.270, 0.255, 0.271],
        [0.019, 0.609, 0.633, 0.636, 0.641, 0.642],
        [0.038, 0.816, 0.848, 0.864, 0.864, 0.863],
        [0.323, 0.909, 1.000, 1.000, 1.000, 1.000],
        [0.208, 1.000, 1.000, 1.000, 1.000, 1.000],
        [0.167, 1.000, 1.000, 1.000, 1.000, 1.000],
        [0.317, 0.989, 0.974, 0.993, 0.991, 0.992],
        [0.220, 1.000, 0.995, 1.000, 1.000, 1.000],
        [0.205, 1.000, 0.994, 1.000, 1.000, 1.000],
        [0.232, 0.968, 0.941, 0.972, 0.971, 0.970],
        [0.159, 1.000, 0.999, 1.000, 1.000, 1.000],
        [0.146, 1.000, 0.997, 1.000, 1.000, 1.000],
    ];

    private static readonly double[][] AllEffectFigures =
    [
        [0.277, 0.983, 0.953, 0.996, 0.980, 0.974],
        [0.214, 0.988, 0.976, 1.000, 1.000, 1.000],
        [0.193, 0.992, 0.986, 1.000, 1.000, 1.000],
        [0.198, 0.900, 0.893, 0.904, 0.902, 0.902],
        [0.166, 0.999, 0.997, 1.000, 1.000, 1.000],
        [0.134, 1.000, 0.996, 1.000, 1.000, 1.000],
        [0.109, 0.723, 0.741, 0.739, 0.734, 0.743],
        [0.129, 0.980, 0.981, 0.980, 0.982, 0.983],
        [0.104, 1.000, 0.998, 1.000, 1.000, 1.000],
    ];

    public static IEnumerable<StudyCell> TwoParameter() =>
        (
            from noise in Noises
            from k in Attributes
            from n in Persons
            select SimulationDesign.TwoParameter(k, n, noise)
        ).Zip(TwoParameterFigures, (design, row) =>
            Cell(design) with
            {
                Published = [.. Figures(row), .. Explored(design)],
            }
        );

    public static IEnumerable<StudyCell> AllEffect() =>
        (from k in Attributes from n in Persons select SimulationDesign.AllEffect(k, n)).Zip(
            AllEffectFigures,
            (design, row) => Cell(design) with { Published = [.. Figures(row)] }
        );

    public static StudyCell Cell(SimulationDesign design) =>
        new(
            [
                new("noise", OutputText.Number(design.Noise)),
                new("K", $"{design.Q.AttributeCount}"),
                new("N", $"{design.Persons}"),
            ],
            design
        );

    private static IEnumerable<PublishedResult> Figures(double[] row) =>
        Methods.Select((method, m) => new PublishedResult(method, row[m], row[m + Methods.Length]));

    // Section 5 gives these in its text, for screening enhanced by Gibbs exploration.
    private static PublishedResult[] Explored(SimulationDesign design) =>
        (design.Noise, design.Q.AttributeCount, design.Persons) switch
        {
            (0.2, 15, 150) => [new("pem:explore=3", 0.850, 0.860), new("fpvem:explore=3", 0.839, 0.853)],
            (0.2, 20, 150) => [new("pem:explore=3", 0.608, 0.648), new("fpvem:explore=3", 0.620, 0.634)],
            _ => [],
        };
}
