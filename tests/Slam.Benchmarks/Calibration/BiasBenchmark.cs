using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.CalibrationBenchmark;

namespace Slam.Benchmarks;

/// <summary>How often fair items are flagged and biased ones found, among groups that differ in mastery.</summary>
internal sealed class BiasBenchmark : BenchmarkCommand
{
    private static readonly Design Plain = new("DINA", ItemModel.Dina, [1000, 1000]);

    private static readonly Design[] Designs =
    [
        Plain with
        {
            Name = "DINA, no bias",
            Biased = 0,
        },
        Plain,
        new("GDINA, no bias", ItemModel.Gdina, [1000, 1000]) { Biased = 0 },
        new("GDINA", ItemModel.Gdina, [1000, 1000]),
        new("GDINA, 1,000 and 100 persons", ItemModel.Gdina, [1000, 100]),
        new("DINA, 4 groups of 250", ItemModel.Dina, [250, 250, 250, 250]),
        Plain with
        {
            Name = "DINA, 4 items biased",
            Biased = 4,
        },
        Plain with
        {
            Name = "DINA, 80 clusters that differ in items",
            HasClusters = true,
        },
        Plain with
        {
            Name = "DINA, networks",
            IsNetwork = true,
        },
    ];

    private readonly Option<int> replications;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;

    public BiasBenchmark()
        : base("bias", "The size and power of the tests of item bias, by simulation.")
    {
        replications = AddOption(
            "--replications",
            "Data sets for each of the first four rows; the others get half, and networks a tenth.",
            150
        );
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"Seed {bench.Get(seed)}. In brackets: how many figures were given.",
            [
                "Design",
                "Data sets",
                "Some fair item flagged",
                "Biased items found",
                "Mean effect",
                "Differences covered",
            ]
        );
        foreach (var (index, design) in Designs.Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var key = new RandomKey(bench.Get(seed)).Split(index);
            var count = Math.Max(
                1,
                bench.Get(replications)
                    / (
                        design.IsNetwork ? 10
                        : index < 4 ? 1
                        : 2
                    )
            );
            var trials = map.Map(count, r => design.Try(key.Split(r)));
            var biased = trials.SelectMany(trial => trial.Biased).ToArray();
            MarkdownTable.Row(
                design.Name,
                $"{count}",
                Rate(trials.Select(trial => trial.FlagsFair)),
                biased.Length == 0
                    ? "-"
                    : Rate(biased.Select(bias => bias is { IsAvailable: true, Value.IsFlagged: true })),
                MarkdownTable.Figure(
                    biased.Where(bias => bias.IsAvailable).Select(bias => bias.Value.Effect).DefaultIfEmpty().Average()
                ),
                Rate(trials.SelectMany(trial => trial.Covered))
            );
        }
    }

    private sealed record Trial(bool FlagsFair, Reported<ItemBias>[] Biased, bool?[] Covered);

    /// <summary>
    /// Twenty items on four attributes, with guesses and slips from 0.1 to 0.25. The last group is the weakest by one standard
    /// deviation of a general ability, and some random items are harder for it by one logit.
    /// </summary>
    private sealed record Design(string Name, ItemModel Model, int[] Sizes)
    {
        private const int Attributes = 4;
        private const int ClusterSize = 25;

        private static readonly QMatrix Q = QMatrix.FromPatterns(
            "1000 0100 0010 0001 1000 0100 0010 0001 1000 0100 0010 0001 1100 1010 1001 0110 0101 0011 1110 0111"
                .Split(' ')
                .Select(AttributePattern.Parse)
        );

        public int Biased { get; init; } = 2;

        public bool IsNetwork { get; init; }

        public bool HasClusters { get; init; }

        public Trial Try(RandomKey key)
        {
            var (test, items) = (MeasurementModel.From(Q, Model), Enumerable.Range(0, Q.ItemCount));
            double[] draws = [.. key.Split(-1).Uniforms().Take(3 * Q.ItemCount)];
            int[] biased = [.. items.OrderBy(j => draws[3 * j]).Take(Biased)];
            Network Population(int g) =>
                Network.From(
                    Enumerable
                        .Range(0, Attributes)
                        .Select(k => NetworkNode.Root(1.2 - (0.3 * k) - (1.2 * g / (Sizes.Length - 1)), 1.2))
                );
            Responses Draw(int g, int persons, RandomKey own)
            {
                // Each cluster has its own easiness of each item, with a standard deviation of 0.35 logits.
                double[] shifts =
                [
                    .. own.Split(-1).Uniforms().Take(Q.ItemCount).Select(u => HasClusters ? 1.2 * (u - 0.5) : 0),
                ];
                double[] Chances(int j) =>
                    [
                        .. ItemParameters
                            .FromRange(test, 0.1 + (0.15 * draws[(3 * j) + 1]), 0.9 - (0.15 * draws[(3 * j) + 2]))
                            .Probabilities(j)
                            .Select(chance =>
                                Logistic.Chance(
                                    Logistic.LogOdds(chance)
                                        + shifts[j]
                                        - (g == Sizes.Length - 1 && biased.Contains(j) ? 1 : 0)
                                )
                            ),
                    ];
                var model = NetworkModel.From(
                    ItemParameters.FromProbabilities(test, items.Select(Chances)),
                    Population(g)
                );
                return NetworkSimulation.Draw(model, persons, own).Responses;
            }

            int[] members = [.. Sizes.SelectMany((size, g) => Enumerable.Repeat(g, size))];
            var responses = GroupedResponses
                .Stack([
                    .. HasClusters
                        ? members
                            .Chunk(ClusterSize)
                            .Select((cluster, c) => Draw(cluster[0], cluster.Length, key.Split(c)))
                        : Sizes.Select((size, g) => Draw(g, size, key.Split(g))),
                ])
                .WithGroups(members.Select(g => $"{g}"));
            responses = HasClusters
                ? responses.WithDesign(SurveyDesign.None.WithClusters(members.Select((_, i) => i / ClusterSize)))
                : responses;
            var fit = IsNetwork
                ? NetworkSelection.Fit(responses, test, FitSettings.Default, BlockMap.Sequential, null)
                : PatternSelection.Fit(responses, test, FitSettings.Default.WithMethod(SelectionMethod.None));
            var bias = ItemBias.Of(fit, responses);

            // The differences are those that a user gets who frees what is flagged.
            int[] flagged = [.. items.Where(j => bias[j] is { IsAvailable: true, Value.IsFlagged: true })];
            var freed =
                flagged.Length == 0
                    ? fit
                    : fit.Fitted.Refit(
                        fit with
                        {
                            Settings = fit.Settings.WithFreedItems(flagged),
                        },
                        fit.PartsOf(responses),
                        BlockMap.Sequential
                    );
            bool Covers(MasteryDifference one) =>
                Math.Abs(
                    one.Difference
                        - Population(one.Group).Mastery()[one.Attribute]
                        + Population(one.Reference).Mastery()[one.Attribute]
                )
                <= 1.96 * one.StandardError.Value;
            var differences = new GroupErrors(new(freed, responses, null)).With([]).Differences;
            return new(
                flagged.Except(biased).Any(),
                [.. biased.Select(j => bias[j])],
                [.. differences.Select(one => one.StandardError.IsAvailable ? Covers(one) : (bool?)null)]
            );
        }
    }
}
