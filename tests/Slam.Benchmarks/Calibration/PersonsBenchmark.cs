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
        persons = AddOption(
            "--persons",
            "A row has as many data sets as hold this many persons, and at least two.",
            1000
        );
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    protected override void Run(Bench bench)
    {
        MarkdownTable.Start(
            $"Seed {bench.Get(seed)}.",
            [
                "Design",
                "Data sets",
                "Right",
                "Promised",
                "Beyond 99%",
                "Of those, wrong",
                "New: right",
                "Promised",
                "Wrong",
                "Averaged",
                "Warned",
            ]
        );
        foreach (var (index, row) in Rows().Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var (key, count) = (
                new RandomKey(bench.Get(seed)).Split(index),
                Math.Max(2, bench.Get(persons) / row.Persons)
            );
            double[][] runs = [.. Enumerable.Range(0, count).Select(r => row.Run(key.Split(r)))];
            double Mean(int figure) => runs.Average(run => run[figure]);
            MarkdownTable.Row(
                row.Name,
                Invariant($"{count}"),
                Invariant($"{Mean(0):F3}"),
                Invariant($"{Mean(1):F3}"),
                Invariant($"{100 * Mean(2):F0}%"),
                Invariant($"{100 * Mean(3) / Mean(2):F1}%"),
                Invariant($"{Mean(4):F3}"),
                Invariant($"{Mean(5):F3}"),
                Invariant($"{100 * Mean(7) / Mean(6):F1}%"),
                Invariant($"{Mean(8) * count:F0}"),
                Invariant($"{Mean(9) * count:F0}")
            );
        }
    }

    // The challenges change no probability.
    private static FitSettings Unchallenged => FitSettings.Default.WithChallenges(false);

    private static IEnumerable<Row> Rows() =>
        [
            .. from size in (int[])[25, 60, 150, 1000]
            from count in (int[])[4, 15]
            from model in (ItemModel[])[ItemModel.Dina, ItemModel.Gdina]
            from isFew in (bool[])[true, false]
            select new Row($"N = {size}, K = {count}, {model}, {(isFew ? "few" : "many")}", size, count, model, isFew),
            new("a class of 25, noisy items", 25, 4, ItemModel.Dina, Noise: 0.21, Spread: 0.11),
            new("a class of 25, noisy items, --plug-in", 25, 4, ItemModel.Dina, Noise: 0.21, Spread: 0.11)
            {
                Settings = Unchallenged with { PlugIn = true },
            },
            .. from count in (int[])[4, 15]
            from share in (double[])[0, 0.1]
            from isFitted in (bool[])[false, true]
            select new Row(
                $"careless {100 * share}%, K = {count}, {(isFitted ? "--careless" : "default")}",
                1000,
                count,
                ItemModel.Dina,
                Careless: share
            )
            {
                Settings = isFitted ? Unchallenged with { Careless = true } : FitSettings.Default,
            },
            new("limit: 300 answers a parameter, K = 4, dina", 900, 4, ItemModel.Dina, Noise: 0.25),
            new("limit: 300 answers a parameter, K = 4, gdina", 1450, 4, ItemModel.Gdina, Noise: 0.25),
            new("limit: 300 answers a parameter, K = 15, few", 700, 15, ItemModel.Dina, IsFew: true, Noise: 0.25),
            new("limit: 300 answers a parameter, K = 15, many", 800, 15, ItemModel.Dina, Noise: 0.25),
            new("limit: a log of 320,000 answers to 20,000 items", 4000, 30, ItemModel.Dina, Noise: 0.25)
            {
                Items = 20_000,
                Missing = 0.996,
            },
            new("limit: 200 classes of 25", 5000, 8, ItemModel.Dina, Noise: 0.25) { GroupSize = 25 },
            new("incomplete Q, gdina, N = 200", 200, 5, ItemModel.Gdina) { Q = TrueSample.Incomplete },
            new("incomplete Q, gdina, N = 2000", 2000, 5, ItemModel.Gdina) { Q = TrueSample.Incomplete },
            new("incomplete Q, gdina, N = 20000", 20_000, 5, ItemModel.Gdina) { Q = TrueSample.Incomplete },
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
        private const int Newcomers = 100;

        public FitSettings Settings { get; init; } = Unchallenged;

        public QMatrix? Q { get; init; }

        public int Items { get; init; }

        public double Missing { get; init; }

        public int GroupSize { get; init; }

        // The figures of the fitted persons and of new ones; whether the fit was averaged, and whether it named careless persons.
        public double[] Run(RandomKey key)
        {
            var (items, truth) = Draw(key);
            var (random, all) = (key.Split(9).Stream(), truth.Responses);
            if (Careless > 0)
            {
                all = Responses.FromRows([
                    .. Enumerable
                        .Range(0, all.PersonCount)
                        .Select(i =>
                            Array.ConvertAll(all.Row(i), answer =>
                                i % 100 < 100 * Careless ? random.NextInt(2) : answer
                            )
                        ),
                ]);
            }

            all =
                GroupSize > 0
                    ? all.WithGroups(
                        Enumerable.Range(0, all.PersonCount).Select(i => Invariant($"{i % (Persons / GroupSize)}"))
                    )
                    : all;
            var fitted = all.SelectPersons(Enumerable.Range(0, Persons));
            var fit = PopulationSelection.Fit(fitted, items.Measurement.WithMonotonicity(Monotonicity.Full), Settings);
            var classifier = Classifier.FromFit(fit);
            return
            [
                .. Figures(classifier.Classify(fitted), truth.Patterns),
                .. Figures(
                    classifier.Classify(all.SelectPersons(Enumerable.Range(Persons, Newcomers))),
                    truth.Patterns.Skip(Persons)
                ),
                fit.IsAveraged ? 1 : 0,
                fit.Warnings.Count(warning => warning.Code == "careless-persons"),
            ];
        }

        // The shares that are right, promised, beyond 99%, and that and wrong.
        private static double[] Figures(Classification stated, IEnumerable<AttributePattern> truth)
        {
            var cells = stated
                .Persons.Zip(truth, (person, real) =>
                    person.Mastery.Select(
                        (chance, k) => (Sure: Math.Max(chance, 1 - chance), IsRight: chance > 0.5 == real.Has(k))
                    )
                )
                .SelectMany(own => own)
                .ToArray();
            return
            [
                cells.Average(cell => cell.IsRight ? 1.0 : 0),
                cells.Average(cell => cell.Sure),
                cells.Average(cell => cell.Sure > 0.99 ? 1.0 : 0),
                cells.Average(cell => cell is { Sure: > 0.99, IsRight: false } ? 1.0 : 0),
            ];
        }

        private (ItemParameters Items, NetworkSimulation Persons) Draw(RandomKey key)
        {
            if (!IsFew)
            {
                var q =
                    Q is not null ? QDesign.FromMatrix(Q)
                    : Items > 0 ? QDesign.Random(Attributes, Items, 2)
                    : QDesign.Anchored(Attributes);
                var drawn = new PopulationDesign(PopulationShape.Ability, q, Persons + Newcomers)
                    .WithModel(Model)
                    .WithNoise(Noise, Spread)
                    .WithMissingRate(Missing)
                    .Draw(key);
                return (drawn.Items, drawn.Persons);
            }

            var model = SimulationDesign
                .From(QDesign.Anchored(Attributes))
                .WithModel(Model)
                .WithNoise(Noise)
                .WithNoiseSpread(Spread)
                .WithPatternCount(Attributes > 4 ? 10 : 5)
                .DrawModel(key);
            return (model.Items, FittedModel.Of(model).Simulate(0, Persons + Newcomers, key.Split(8)));
        }
    }
}
