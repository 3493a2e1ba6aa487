using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.CalibrationBenchmark;

namespace Slam.Benchmarks;

/// <summary>Fits honest persons, then tests them and others who answer at random.</summary>
internal sealed class PersonFitBenchmark : BenchmarkCommand
{
    private const int Persons = 1000;
    private const int Careless = 100;

    private readonly Option<int> replications;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;

    public PersonFitBenchmark()
        : base("person-fit", "The size and power of the person-fit test, by simulation.")
    {
        replications = AddOption("--replications", "Data sets for each row.", 3);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, each of {Persons} honest persons and {Careless} of either other kind, seed {bench.Get(seed)}.",
            ["Design", "Honest, at 5%", "Honest, at 1%", "All answers random, at 5%", "Half of them random, at 5%"]
        );
        Row[] rows =
        [
            new("list, 30 items, noise 0.1", 5, 0.1),
            new("list, 30 items, noise 0.2", 5, 0.2),
            new("list, 18 items", 3, 0.15),
            new("list, 30 items, 30% missing", 5, 0.15, Missing: 0.3),
            new("list, 20 items of 30 steps", 5, 0.15, Steps: true),
            new("network, 72 items", 12, 0.15),
            new("network, general ability, 50% missing", 12, 0.15, Missing: 0.5, Slope: 0.7),
        ];
        foreach (var (index, row) in rows.Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var key = new RandomKey(bench.Get(seed)).Split(index);
            var runs = map.Map(bench.Get(replications), r => row.Run(key.Split(r)));
            string Flagged(int kind, double level) => Rate(runs.SelectMany(run => run[kind]).Select(p => p <= level));
            MarkdownTable.Row(row.Name, Flagged(0, 0.05), Flagged(0, 0.01), Flagged(1, 0.05), Flagged(2, 0.05));
        }
    }

    private sealed record Row(
        string Name,
        int Attributes,
        double Noise,
        double Missing = 0,
        double Slope = 0,
        bool Steps = false
    )
    {
        public double[][] Run(RandomKey key)
        {
            var q = TrueSample.SixForEach(Attributes);
            q = Steps ? q.AsSteps(q.Rows.Select((_, j) => $"I{j - (j % 6 > 3 ? (j % 6) - 3 : 0)}")) : q;
            var test = MeasurementModel.From(q, ItemModel.Dina);
            var truth = NetworkModel.From(
                ItemDraw.Of(test, Noise, 0.05, key.Split(0)),
                TrueSample.Correlated(Attributes)
            );
            truth = Slope > 0 ? truth.WithAbilitySlopes(q.Rows.Select(_ => Slope)) : truth;
            var honest = NetworkSimulation.Draw(truth, Persons, key.Split(1), Missing).Responses;
            var settings = FitSettings.Default.WithPopulation(
                Attributes > 10 ? PopulationKind.Network : PopulationKind.Patterns
            );
            var fit = PopulationSelection.Fit(honest, test, settings.WithGeneralAbility(Slope > 0));

            // Every score of an item is as likely as any other.
            Responses Randomized(double share)
            {
                var others = NetworkSimulation.Draw(truth, Careless, key.Split(2), Missing).Responses;
                return StepAnswers.FromScores(
                    q,
                    Enumerable
                        .Range(0, Careless)
                        .Select(person =>
                            StepAnswers
                                .Scores(q, others, person)
                                .Select(
                                    (score, item) =>
                                    {
                                        var random = key.Split(3).Split(person).Split(item).Stream();
                                        return score < 0 || random.NextDouble() >= share
                                            ? score
                                            : random.NextInt(q.Steps.Counts[item] + 1);
                                    }
                                )
                                .ToArray()
                        )
                );
            }

            return
            [
                .. new[] { honest, Randomized(1), Randomized(0.5) }.Select(persons =>
                    PersonFit.Of(fit, persons, key.Seed).Select(p => p.Value).ToArray()
                ),
            ];
        }
    }
}
