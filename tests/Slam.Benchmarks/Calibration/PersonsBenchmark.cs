using System.CommandLine;
using Slam.Core;
using static System.FormattableString;

namespace Slam.Benchmarks;

/// <summary>Fits as the tool does, and holds each person's probabilities against their true attributes.</summary>
internal sealed class PersonsBenchmark : BenchmarkCommand
{
    private readonly Option<int> persons;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;

    public PersonsBenchmark()
        : base("persons", "Whether persons' probabilities hold, by simulation.")
    {
        persons = AddOption("--persons", "A row has as many data sets as hold this many persons, and at least two.", 1000);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    protected override void Run(Bench bench)
    {
        MarkdownTable.Start($"Seed {bench.Get(seed)}.", ["Design", "Data sets", "Right", "Promised", "Beyond 99%", "Of those, wrong", "Warned"]);
        foreach (var (index, row) in Rows().Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var (key, count) = (new RandomKey(bench.Get(seed)).Split(index), Math.Max(2, bench.Get(persons) / row.Persons));
            double[][] runs = [.. Enumerable.Range(0, count).Select(r => row.Run(key.Split(r)))];
            double Mean(int figure) => runs.Average(run => run[figure]);
            MarkdownTable.Row(
                row.Name,
                Invariant($"{count}"),
                Invariant($"{Mean(0):F3}"),
                Invariant($"{Mean(1):F3}"),
                Invariant($"{100 * Mean(2):F0}%"),
                Invariant($"{100 * Mean(3) / Mean(2):F1}%"),
                Invariant($"{Mean(4) * count:F0}")
            );
        }
    }

    private static IEnumerable<Row> Rows() =>
        [
            .. from size in (int[])[25, 60, 150, 1000]
            from count in (int[])[4, 15]
            from model in (ItemModel[])[ItemModel.Dina, ItemModel.Gdina]
            from isFew in (bool[])[true, false]
            select new Row($"N = {size}, K = {count}, {model}, {(isFew ? "few" : "many")}", size, count, model, isFew),
            new("a class of 25, noisy items", 25, 4, ItemModel.Dina, Noise: 0.21, Spread: 0.11),
            new("a class of 25, noisy items, --plug-in", 25, 4, ItemModel.Dina, Noise: 0.21, Spread: 0.11) { Settings = new() { PlugIn = true } },
            .. from count in (int[])[4, 15]
            from share in (double[])[0, 0.1]
            from isFitted in (bool[])[false, true]
            select new Row($"careless {100 * share}%, K = {count}, {(isFitted ? "--careless" : "default")}", 1000, count, ItemModel.Dina, Careless: share)
            {
                Settings = new() { Careless = isFitted },
            },
        ];

    private sealed record Row(
        string Name,
        int Persons,
        int Attributes,
        ItemModel Model,
        bool IsFew = false,
        double Noise = 0.15,
        double Spread = 0.05,
        double Careless = 0
    )
    {
        public FitSettings Settings { get; init; } = FitSettings.Default;

        // The shares that are right, promised, beyond 99%, and that and wrong; and whether careless persons were named.
        public double[] Run(RandomKey key)
        {
            var (items, truth) = Draw(key);
            var random = key.Split(9).Stream();
            var responses = Responses.FromRows([
                .. Enumerable
                    .Range(0, Persons)
                    .Select(i => Array.ConvertAll(truth.Responses.Row(i), answer => i < Careless * Persons ? random.NextInt(2) : answer)),
            ]);
            var fit = PopulationSelection.Fit(responses, items.Measurement.WithMonotonicity(Monotonicity.Full), Settings);
            var cells = Classifier
                .FromFit(fit)
                .Classify(responses)
                .Persons.SelectMany(
                    (person, i) =>
                        person.Mastery.Select((chance, k) => (Sure: Math.Max(chance, 1 - chance), IsRight: chance > 0.5 == truth.Patterns[i].Has(k)))
                )
                .ToArray();
            return
            [
                cells.Average(cell => cell.IsRight ? 1.0 : 0),
                cells.Average(cell => cell.Sure),
                cells.Average(cell => cell.Sure > 0.99 ? 1.0 : 0),
                cells.Average(cell => cell is { Sure: > 0.99, IsRight: false } ? 1.0 : 0),
                fit.Warnings.Count(warning => warning.Code == "careless-persons"),
            ];
        }

        private (ItemParameters Items, NetworkSimulation Persons) Draw(RandomKey key)
        {
            if (!IsFew)
            {
                var drawn = PopulationDesign.From(PopulationShape.Ability, Attributes, Persons).WithModel(Model).WithNoise(Noise, Spread).Draw(key);
                return (drawn.Items, drawn.Persons);
            }

            var model = SimulationDesign
                .From(QDesign.Anchored(Attributes))
                .WithModel(Model)
                .WithNoise(Noise)
                .WithNoiseSpread(Spread)
                .WithPatternCount(Attributes > 4 ? 10 : 5)
                .DrawModel(key);
            return (model.Items, FittedModel.Of(model).Simulate(0, Persons, key.Split(8)));
        }
    }
}
