using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.CalibrationBenchmark;

namespace Slam.Benchmarks;

/// <summary>Fits GDINA to items of known models, tests them, and chooses.</summary>
internal sealed class ItemModelBenchmark : BenchmarkCommand
{
    private static readonly ItemModel[] Four = [ItemModel.Dina, ItemModel.Dino, ItemModel.Acdm, ItemModel.Gdina];
    private static readonly ItemModel[] Six = [.. Four, ItemModel.Llm, ItemModel.Rrum];

    private readonly Option<int> replications;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;

    public ItemModelBenchmark()
        : base("item-models", "The size of the Wald tests, and how often --model auto is right, by simulation.")
    {
        replications = AddOption("--replications", "Data sets for each list of patterns; a network gets a fifth.", 30);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, seed {bench.Get(seed)}. Only items of several attributes count.",
            [
                "Design",
                "Items",
                "True model rejected at 5%",
                "True model chosen",
                .. Six.Select(model => model.Name),
                "Error, GDINA",
                "Error, chosen",
            ]
        );
        Row[] rows =
        [
            new("four models", 4, 3000, Four),
            new("six models", 4, 3000, Six),
            new("four models, N = 500", 4, 500, Four),
            new("four models, steps", 4, 3000, Four, Steps: true),
            new("four models, network of 12", 12, 3000, Four),
        ];
        foreach (var (index, row) in rows.Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var (key, count) = (
                new RandomKey(bench.Get(seed)).Split(index),
                Math.Max(1, bench.Get(replications) / (row.IsNetwork ? 5 : 1))
            );
            Outcome[] items = [.. map.Map(count, r => row.Run(key.Split(r))).SelectMany(own => own)];
            string Right(IEnumerable<Outcome> some) =>
                some.Any() ? Rate(some.Select(item => item.Chosen == item.Truth)) : "";
            string Error(Func<Outcome, double> square) =>
                FormattableString.Invariant($"{Math.Sqrt(items.Average(square)):F3}");
            MarkdownTable.Row([
                row.Name,
                $"{items.Length}",
                Rate(items.Where(item => item.Truth != ItemModel.Gdina).Select(item => item.Rejected)),
                Right(items),
                .. Six.Select(model => Right(items.Where(item => item.Truth == model))),
                Error(item => item.Before),
                Error(item => item.After),
            ]);
        }
    }

    private sealed record Outcome(ItemModel Truth, ItemModel Chosen, bool? Rejected, double Before, double After);

    private sealed record Row(string Name, int Attributes, int Persons, ItemModel[] Models, bool Steps = false)
    {
        public bool IsNetwork => Attributes > 10;

        public Outcome[] Run(RandomKey key)
        {
            var truth = Items(key.Split(0));
            var q = truth.Measurement.Q;
            var network = TrueSample.Correlated(Attributes);
            var responses = NetworkSimulation.Draw(NetworkModel.From(truth, network), Persons, key.Split(1)).Responses;
            var test = MeasurementModel.From(q, ItemModel.Gdina);
            var general = IsNetwork
                ? PopulationSelection.Fit(responses, test, FitSettings.Default.WithPopulation(PopulationKind.Network))
                : PatternSelection.Fit(responses, test, FitSettings.Default.WithMethod(SelectionMethod.None));
            var (tests, chosen) = (
                ItemModelTest.Of(general, responses),
                ItemModelSelection.Simplify(general, responses)
            );
            double Miss(Fit fit, int j) =>
                Enumerable
                    .Range(0, 1 << q.Rows[j].Count)
                    .Select(group =>
                        AttributePattern.FromAttributes(
                            Attributes,
                            q.RequiredBy(j).Where((_, b) => ((group >> b) & 1) == 1)
                        )
                    )
                    .Average(pattern =>
                        Math.Pow(fit.Model.Items.Probability(j, pattern) - truth.Probability(j, pattern), 2)
                    );
            return
            [
                .. from j in Enumerable.Range(0, q.ItemCount)
                where q.Rows[j].Count > 1
                let model = truth.Measurement.Models[j]
                let own = tests[j].FirstOrDefault(each => each.Model == model)?.Test
                select new Outcome(
                    model,
                    chosen.Model.Measurement.Models[j],
                    own is { IsAvailable: true } ? own.Value.P < 0.05 : null,
                    Miss(general, j),
                    Miss(chosen, j)
                ),
            ];
        }

        private ItemParameters Items(RandomKey key)
        {
            var q = TrueSample.SixForEach(Attributes);
            var rows = q.Rows;
            q = Steps ? q.AsSteps(rows.Select((_, j) => $"I{j - (j % 6 == 4 ? 1 : 0)}")) : q;
            using var draws = key.Uniforms().GetEnumerator();
            double Uniform(double low, double high) => draws.MoveNext() ? low + ((high - low) * draws.Current) : low;
            var test = MeasurementModel.FromModels(q, rows.Select(_ => Models[(int)Uniform(0, Models.Length)]));
            double[] Probabilities(ItemModel model, int j)
            {
                var (low, high, groups) = (Uniform(0.05, 0.25), Uniform(0.75, 0.95), test.GroupCount(j));
                double[] effects = [.. q.RequiredBy(j).Select(_ => Uniform(1, 2))];
                double Between(int group) =>
                    model.IsSaturated
                        ? Uniform(low, high)
                        : model.Link.Invert(
                            double.Lerp(
                                model.Link.Apply(low),
                                model.Link.Apply(high),
                                effects.Where((_, b) => ((group >> b) & 1) == 1).Sum() / effects.Sum()
                            )
                        );
                return [low, .. Enumerable.Range(1, groups - 2).Select(Between), high];
            }

            return ItemParameters.FromProbabilities(test, test.Models.Select(Probabilities));
        }
    }
}
