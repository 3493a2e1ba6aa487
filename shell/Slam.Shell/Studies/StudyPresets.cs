using Slam.Core;

namespace Slam.Shell;

/// <summary>Ready-made studies: those of Gu and Xu (2019), and designs beyond the paper's.</summary>
public static class StudyPresets
{
    private const string WeakPenalty = "pem:grid=-0.2/-0.4/-0.6/-0.8/-1";

    private static readonly string[] Compared = ["threshold", "pem", "fpvem", "auto"];

    private static readonly (string Name, string Description, Func<Study> Make)[] Presets =
    [
        ("table1", "The paper's Table 1: DINA items, ten patterns.", () => Of(PaperTables.TwoParameter(), Compared)),
        ("table2", "The paper's Table 2: GDINA items, ten patterns.", () => Of(PaperTables.AllEffect(), Compared)),
        ("vem", "Plain VEM selects too many patterns, and FP-VEM does not.", () =>
            Of(Dina(0.2, [10], [500, 1000]), ["vem", "fpvem"])
        ),
        ("screening", "Screening with and without Gibbs exploration (M = 3), and its variational variant.", () =>
            Of(
                PaperTables.TwoParameter().Where(cell => cell.Design.Q.AttributeCount > 10),
                ["pem", "pem:explore=3", "pem:screen=variational", "fpvem", "fpvem:explore=3"]
            )
        ),
        ("rho", "Sensitivity to the threshold, from 1/(50N) to 15/(2N).", () =>
            Of(
                Dina(0.2, [10], [150]),
                Varied(Compared[..3], "rho", [0.02, .. Enumerable.Range(0, 8).Select(i => i + 0.5)])
            )
        ),
        ("floor", "Sensitivity of PEM to its floor c, from 0.001 to 0.1.", () =>
            Of(
                Dina(0.2, [10], [150, 500]),
                Varied(["pem"], "c", [0.001, 0.005, .. Enumerable.Range(1, 10).Select(i => i / 100.0)])
            )
        ),
        ("rmse", "The error of the proportions as N grows.", () =>
            Of(Dina(0.2, [10], [150, 300, 600, 900, 1200]), ["pem", "auto"])
        ),
        ("consistency", "Recovery and screening as N grows, with lambda in [-1, 0) for contrast.", () =>
            Of(Dina(0.2, [10, 15], [150, 300, 600, 1200, 2400, 4800]), [WeakPenalty, "pem", "auto"])
                .WithReplications(100)
        ),
        ("k100", "100 attributes, 300 items, 20 patterns.", () => Large(100, 1000).WithReplications(50)),
        ("k1000", "1,000 attributes, 3,000 items, 20 patterns.", () => Large(1000, 3000).WithReplications(5)),
        ("variations", "One change at a time to the paper's design at K = 20, N = 1,000 and noise 0.2.", () =>
            Of(FurtherDesigns.Variations(), ["pem", "auto"]).WithReplications(50)
        ),
        ("hard", "The paper's design at K = 20, N = 500 and noise 0.2, made harder in one way at a time.", () =>
            Of(FurtherDesigns.Hard(), ["auto"]).WithReplications(50)
        ),
        ("hierarchies", "The default on all 13 or 17 patterns that a hierarchy of 12 attributes allows.", () =>
            ByDefault(FurtherDesigns.WholeHierarchies())
        ),
        ("networks", "Thousands of patterns: one ability at K = 8, 15 and 30, and graphs at K = 15 and 30.", () =>
            ByDefault(PopulationDesigns.Networks())
        ),
        ("networks-k100", "Graphs of 100 attributes.", () => ByDefault(PopulationDesigns.Large()).WithReplications(5)),
        ("networks-gdina", "One ability and a graph at K = 15, with GDINA items.", () =>
            ByDefault(PopulationDesigns.Gdina())
        ),
        ("networks-missing", "The designs of networks, with half of the answers missing.", () =>
            ByDefault(PopulationDesigns.HalfMissing())
        ),
        ("no-hierarchy", "False prerequisites on short tests, in a population that has none.", () =>
            ByDefault(PopulationDesigns.ShortTests())
        ),
        ("neither", "Populations that are no list and no network: several abilities, and clusters.", () =>
            ByDefault(PopulationDesigns.Neither())
        ),
        ("one-ability", "Answers from one ability and no attributes, at K = 4, 8 and 15.", () =>
            ByDefault(PopulationDesigns.OneAbility())
        ),
        ("wrong-models", "False prerequisites where the answers break the fitted model, in one way at a time.", () =>
            ByDefault(PopulationDesigns.WrongModels())
        ),
        ("few-patterns", "The prerequisites among 12 and 20 patterns of a hierarchy, at K = 12.", () =>
            ByDefault(PopulationDesigns.FewPatterns())
        ),
        ("learn-q", "Learning Q at K = 4 with 18 items.", () =>
            Learning(LearningDesigns.Small(), "learn").WithReplications(100)
        ),
        ("learn-q-large", "Learning Q at K = 10, 25 and 50.", () => Learning(LearningDesigns.Large(), "learn")),
        ("learn-q-models", "Learning Q at K = 5 under GDINA, under DINO and with missing answers.", () =>
            Learning(LearningDesigns.Models(), "learn")
        ),
        ("learn-q-paper", "Learning Q on the paper's design: K = 15 and ten patterns.", () =>
            Learning(Dina(0.2, [15], [1000]).Select(cell => cell with { Published = [] }), "learn")
        ),
        ("learn-q-hard", "Learning Q at K = 6 and N = 2,000, made harder in one way at a time.", () =>
            Learning(LearningDesigns.Hard(), "learn").WithReplications(10)
        ),
        ("learn-k", "Choosing the number of attributes, from 3 to 10.", () =>
            Learning(LearningDesigns.Sizes(), "learn-k").WithReplications(10)
        ),
        ("revise-q", "Revising the true Q, and one with a tenth of its entries flipped.", () =>
            Learning(LearningDesigns.Revisions(), "revise", "repair").WithReplications(40)
        ),
    ];

    /// <summary>The presets' names.</summary>
    public static ValueList<string> Names { get; } = [.. Presets.Select(preset => preset.Name)];

    /// <summary>The preset with this name, in any case.</summary>
    public static Study Named(string name)
    {
        var preset = Array.Find(Presets, preset => preset.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        Require.That(preset.Make is not null, nameof(name), $"'{name}' is not one of {string.Join(", ", Names)}.");
        var study = preset.Make();
        return Study
            .From(preset.Name, study.Cells, study.Methods)
            .WithDescription(preset.Description)
            .WithReplications(study.Replications);
    }

    private static Study Of(IEnumerable<StudyCell> cells, IEnumerable<string> methods) =>
        Study.From("", cells, methods.Select(StudyMethod.Parse));

    private static Study ByDefault(IEnumerable<StudyCell> cells) => Of(cells, ["default"]).WithReplications(20);

    private static Study Learning(IEnumerable<StudyCell> cells, params string[] methods) =>
        Of(cells, methods).WithReplications(20);

    private static IEnumerable<StudyCell> Dina(double noise, int[] attributes, int[] persons) =>
        from k in attributes
        from n in persons
        select PaperTables.Cell(SimulationDesign.TwoParameter(k, n, noise));

    private static IEnumerable<string> Varied(string[] methods, string setting, double[] values) =>
        from method in methods
        from value in values
        select $"{method}:{setting}={OutputText.Number(value)}";

    private static Study Large(int attributes, int persons) =>
        Of([PaperTables.Cell(SimulationDesign.TwoParameter(attributes, persons, 0.2).WithPatternCount(20))], ["auto"]);
}
