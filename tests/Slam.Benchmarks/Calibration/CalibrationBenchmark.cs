using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.TrueSample;

namespace Slam.Benchmarks;

/// <summary>Whether the accuracy, the intervals and the tests of a diagnosis are what they say when the model is true.</summary>
internal sealed class CalibrationBenchmark : BenchmarkCommand
{
    private readonly Option<int> replications;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;

    public CalibrationBenchmark()
        : base(
            "calibration",
            "Stated against real accuracy, coverage of 95% intervals and false alarms, by simulation."
        )
    {
        replications = AddOption("--replications", "Data sets for each row.", 400);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    internal static string Rate(IEnumerable<bool> outcomes) =>
        FormattableString.Invariant($"{outcomes.Average(outcome => outcome ? 100.0 : 0):F1}%");

    /// <summary>The rate among the figures that were given, and their share unless it rounds to all.</summary>
    internal static string Rate(IEnumerable<bool?> outcomes) =>
        Given([.. outcomes.Select(outcome => outcome is not null)], () => Rate(outcomes.OfType<bool>()));

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, seed {bench.Get(seed)}. In brackets: how many figures were given.",
            [
                "Design",
                "Pattern",
                "Class",
                "Attribute",
                "Probabilities",
                "Effects",
                "Proportions",
                "M2",
                "SRMSR",
                "Worst pair",
            ]
        );
        foreach (
            var (row, (name, method, draw)) in Rows().Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains))
        )
        {
            var key = new RandomKey(bench.Get(seed)).Split(row);
            var all = map.Map(bench.Get(replications), r => new Statements(draw(key.Split(r)), method));
            double[][] excesses = [.. all.Select(one => one.Overstatement).OfType<double[]>()];
            string Worst(Range figures) =>
                excesses.Length == 0
                    ? "withheld"
                    : excesses[0]
                        .Select((_, a) => excesses.Average(one => one[a]))
                        .Take(figures)
                        .MaxBy(Math.Abs)
                        .ToString("+0.000;−0.000;0.000", null);
            MarkdownTable.Row([
                name,
                Given([.. all.Select(one => one.Overstatement is not null)], () => Worst(..1)),
                Worst(1..2),
                Worst(2..),
                .. Enumerable.Range(0, 3).Select(c => Rate(all.SelectMany(one => one.Covered[c]))),
                .. Enumerable.Range(0, 3).Select(c => Rate(all.Select(one => one.Alarms[c]))),
            ]);
        }
    }

    private static string Given(bool[] given, Func<string> figure) =>
        given.Average(one => one ? 100.0 : 0) switch
        {
            0 => "withheld",
            >= 99.5 => figure(),
            var share => FormattableString.Invariant($"{figure()} ({share:F0}%)"),
        };

    private static IEnumerable<(string Name, SelectionMethod Method, Func<RandomKey, Simulation> Draw)> Rows()
    {
        foreach (var model in ItemModel.All)
        {
            yield return ($"complete, {model}", SelectionMethod.None, Design(ThreeAttributes, model, 2000).Draw);
        }

        yield return (
            "10 of 256 patterns, dina, selected",
            SelectionMethod.Auto,
            SimulationDesign.TwoParameter(8, 2000, 0.1).Draw
        );
        (string Name, QMatrix Q, int Persons, Func<SimulationDesign, RandomKey, Simulation> Draw)[] hard =
        [
            ("incomplete Q", Incomplete, 2000, (design, key) => design.Draw(key)),
            ("booklets", ThreeAttributes, 2000, (design, key) => InBooklets(design.Draw(key))),
            ("80% missing", ThreeAttributes, 2000, (design, key) => design.WithMissingRate(0.8).Draw(key)),
            ("N = 150", ThreeAttributes, 150, (design, key) => design.Draw(key)),
            ("survey", ThreeAttributes, 2000, InSchools),
        ];
        foreach (var (name, q, persons, draw) in hard)
        {
            var (dina, gdina) = (Design(q, ItemModel.Dina, persons), Design(q, ItemModel.Gdina, persons));
            yield return ($"{name}, dina", SelectionMethod.None, key => draw(dina, key));
            yield return ($"{name}, dina, selected", SelectionMethod.Auto, key => draw(dina, key));
            yield return ($"{name}, gdina", SelectionMethod.None, key => draw(gdina, key));
        }

        if (Environment.GetEnvironmentVariable("SLAM_REFERENCE_DATA") is [_, ..] folder)
        {
            var design = Design(
                DatasetReader.ReadQ(Path.Combine(folder, "fractions", "q.csv")).Value.Q,
                ItemModel.Dina,
                3000
            );
            yield return ("fractions Q, dina", SelectionMethod.None, design.WithNoise(0.1).Draw);
        }
    }
}
