using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>How well the populations predict held-out answers, and what the general ability costs where it is not needed.</summary>
internal sealed class HeldOutBenchmark : BenchmarkCommand
{
    private const int Folds = 5;

    private static readonly string[] Parts = ["real", "calibration", "cost"];
    private static readonly string[] Models = ["patterns", "network", "general-ability", "one-ability"];

    private static readonly (PopulationShape Shape, int Attributes, int Persons)[] Designs =
    [
        (PopulationShape.Ability, 8, 1000),
        (PopulationShape.Ability, 15, 1000),
        (PopulationShape.Graph, 15, 1000),
        (PopulationShape.Abilities, 15, 1000),
        (PopulationShape.Ability, 30, 2000),
        (PopulationShape.Graph, 30, 2000),
    ];

    private readonly Option<string[]> parts;
    private readonly Option<string> data;
    private readonly Option<string[]> sets;
    private readonly Option<int> designs;
    private readonly Option<int> seed;
    private readonly Option<int> threads;

    public HeldOutBenchmark()
        : base(
            "held-out",
            "Prediction on the real sets, calibration on simulations, and the cost of the general ability. --runs sets the replications."
        )
    {
        parts = AddOption("--parts", "Which tables.", Parts);
        parts.AcceptOnlyFromAmong(Parts);
        data = AddOption(
            "--data",
            "The folder of the real data sets.",
            Environment.GetEnvironmentVariable("SLAM_REFERENCE_DATA") ?? ""
        );
        sets = AddOption<string[]>("--sets", "Which of them.", ["fractions", "timss2003", "timss2007", "ecpe", "ipip"]);
        designs = AddOption("--designs", "How many simulated designs to run, from the smallest.", Designs.Length);
        seed = AddOption("--seed", "Of the folds, the fits and the simulated data.", 1);
        threads = AddOption("--threads", "0 is one a processor.", 0);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap(bench.Get(threads));
        var settings = FitSettings.Default with { Seed = bench.Get(seed) };
        foreach (var part in bench.Get(parts))
        {
            Action<Bench, FitSettings, BlockMap> table = part switch
            {
                "real" => Real,
                "calibration" => Calibration,
                _ => Cost,
            };
            table(bench, settings, map);
        }
    }

    private static string Label(PopulationDesign design) =>
        $"{Names.Of(design.Shape)}, K = {design.Q.AttributeCount}, N = {design.Persons:N0}";

    private static double Accuracy(Fit fit, NetworkSimulation truth, BlockMap map) =>
        Classifier
            .FromFit(fit)
            .Classify(truth.Responses, map)
            .Persons.Zip(truth.Patterns)
            .Average(person =>
                person.First.Mastery.Index().Average(k => k.Item > 0.5 == person.Second.Has(k.Index) ? 1 : 0)
            );

    private void Real(Bench bench, FitSettings settings, BlockMap map)
    {
        Start(
            $"AUC / log-loss over {Folds} folds of the answers, DINA. The lead is the general ability's in AUC over one ability, ± its "
                + "standard error. The gap is its largest between a tenth's predicted and observed rate.",
            ["Data", "Default", .. Models, "Lead", "Gap", "By chance"]
        );
        foreach (var name in bench.Get(sets))
        {
            var folder = Path.Combine(bench.Get(data), name);
            var read = DatasetReader.Read(Path.Combine(folder, "responses.csv"), Path.Combine(folder, "q.csv"));
            var set = read.IsSuccess
                ? read.Value
                : throw new BenchmarkException($"{read.Error} Name the folder of the real data sets with --data.");
            Fit Fit(FitSettings chosen) =>
                PopulationSelection.Fit(set.Responses, MeasurementModel.From(set.Q, ItemModel.Dina), chosen, map);
            var results = CrossValidation.Run(set.Responses, Fit(settings.WithGeneralAbility(true)), Folds, map).Models;
            string Cell(string model) =>
                results.FirstOrDefault(result => result.Model == model)?.Quality is { } quality
                    ? $"{quality.Auc.Value:F4} / {quality.LogLoss:F3}"
                    : "-";
            Row([
                name,
                Names.Of(Fit(settings).Population),
                .. Models.Select(Cell),
                $"{-results[^1].Difference.Auc:+0.0000;-0.0000} ± {results[^1].Difference.AucError:F4}",
                $"{results[0].Quality.CalibrationGap:F3}",
                $"{results[0].Quality.CalibrationGapByChance:F3}",
            ]);
        }
    }

    private void Calibration(Bench bench, FitSettings settings, BlockMap map)
    {
        Start(
            $"The largest gap between a tenth's predicted and observed rate, over one held-out fifth of the answers in each of {bench.Runs} DINA data sets.",
            "Design",
            "Held out",
            "Default",
            "General ability",
            "By chance"
        );
        foreach (var (design, draws) in Simulations(bench))
        {
            PredictionQuality Quality(FitSettings chosen)
            {
                var (chances, outcomes) = (new List<double>(), new List<bool>());
                foreach (var drawn in draws)
                {
                    var dealt = new AnswerFolds(drawn.Persons.Responses, Folds, new(chosen.Seed));
                    var (kept, held) = (dealt.Without(0), dealt.In(0));
                    var fit = PopulationSelection.Fit(kept, drawn.Items.Measurement, chosen, map);
                    chances.AddRange(Predictor.FromFit(fit).Predict(kept, held.Select(dealt.Pair), map));
                    outcomes.AddRange(held.Select(answer => dealt.Right[answer]));
                }

                return PredictionQuality.Of(chances, outcomes);
            }

            var (plain, general) = (Quality(settings), Quality(settings.WithGeneralAbility(true)));
            Row(
                Label(design),
                $"{plain.Count:N0}",
                $"{plain.CalibrationGap:F3}",
                $"{general.CalibrationGap:F3}",
                $"{plain.CalibrationGapByChance:F3}"
            );
        }
    }

    private void Cost(Bench bench, FitSettings settings, BlockMap map)
    {
        Start(
            $"The share of the persons' attributes that are classified rightly, in {bench.Runs} DINA data sets; the cost ± its standard error.",
            "Design",
            "Network",
            "General ability",
            "Cost"
        );
        foreach (var (design, draws) in Simulations(bench))
        {
            double[] Accuracies(FitSettings chosen) =>
                [
                    .. draws.Select(drawn =>
                        Accuracy(
                            PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement, chosen, map),
                            drawn.Persons,
                            map
                        )
                    ),
                ];
            var (plain, general) = (
                Accuracies(settings.WithPopulation(PopulationKind.Network)),
                Accuracies(settings.WithGeneralAbility(true))
            );
            var cost = MonteCarloMean.Of(plain.Zip(general, (without, with) => without - with));
            Row(
                Label(design),
                $"{plain.Average():F4}",
                $"{general.Average():F4}",
                $"{cost.Mean:F4} ± {cost.StandardError:F4}"
            );
        }
    }

    private IEnumerable<(PopulationDesign Design, PopulationSimulation[] Draws)> Simulations(Bench bench) =>
        Designs
            .Take(bench.Get(designs))
            .Select(size => PopulationDesign.From(size.Shape, size.Attributes, size.Persons))
            .Select(
                (design, index) =>
                    (
                        design,
                        Enumerable
                            .Range(0, bench.Runs)
                            .Select(run => design.Draw(new RandomKey(bench.Get(seed)).Split(index).Split(run)))
                            .ToArray()
                    )
            );
}
