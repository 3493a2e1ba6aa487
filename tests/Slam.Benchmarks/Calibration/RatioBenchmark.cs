using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.TrueSample;

namespace Slam.Benchmarks;

/// <summary>How often a likelihood-ratio test rejects a smaller model that is true.</summary>
internal sealed class RatioBenchmark : BenchmarkCommand
{
    // The fewest that allow p = 0.05. The test's size does not depend on their number.
    private const int Resamples = 19;

    private readonly Option<int> replications;
    private readonly Option<long> seed;
    private readonly Option<string[]> only;
    private readonly Option<bool> bootstrap;

    public RatioBenchmark()
        : base("ratio-tests", "The size of the likelihood-ratio tests, by simulation.")
    {
        replications = AddOption("--replications", "Data sets for each row.", 400);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
        only = AddOption<string[]>("--only", "The rows whose names hold one of these texts.", [""]);
        bootstrap = AddOption("--bootstrap", "Bootstrap the tests that need it, which takes 20 times as long.", false);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, seed {bench.Get(seed)}.",
            ["Design", "Plain chi-square rejects", "Slam rejects", "Slam gives a p"]
        );
        foreach (var (index, row) in Rows().Index().Where(row => bench.Get(only).Any(row.Item.Name.Contains)))
        {
            var key = new RandomKey(bench.Get(seed)).Split(index);
            var tests = map.Map(bench.Get(replications), r => row.Test(key.Split(r), bench.Get(bootstrap)))
                .OfType<LikelihoodRatioTest>();
            MarkdownTable.Row(
                row.Name,
                CalibrationBenchmark.Rate(
                    tests.Select(test =>
                        ChiSquare.UpperTail(Math.Max(test.Statistic, 0), test.DegreesOfFreedom) <= 0.05
                    )
                ),
                CalibrationBenchmark.Rate(tests.Select(test => test.P.OrNull() <= 0.05)),
                CalibrationBenchmark.Rate(tests.Select(test => test.P.IsAvailable))
            );
        }
    }

    private static Row[] Rows()
    {
        var (dina, small) = (
            Design(ThreeAttributes, ItemModel.Dina, 2000),
            Design(ThreeAttributes, ItemModel.Dina, 500)
        );
        Prerequisite[] line = [new(0, 1), new(1, 2)];
        var none = FitSettings.Default.WithMethod(SelectionMethod.None);
        var without = EquivalenceClasses.Representatives(ThreeAttributes).Where(pattern => !pattern.Has(2));
        var (absent, few) = (small.WithPatternCount(0).WithPatterns(without), none.WithAllowedPatterns(without));
        return
        [
            new("complete", dina.Draw, none, ItemModel.Gdina),
            new("incomplete Q", Design(Incomplete, ItemModel.Dina, 2000).Draw, none, ItemModel.Gdina),
            new("booklets", key => InBooklets(dina.Draw(key)), none, ItemModel.Gdina),
            new("80% missing", dina.WithMissingRate(0.8).Draw, none, ItemModel.Gdina),
            new("N = 150", dina.WithPersons(150).Draw, none, ItemModel.Gdina),
            new("survey", key => InSchools(dina, key), none, ItemModel.Gdina),
            new("full monotonicity", small.Draw, none, ItemModel.Gdina, Monotonicity.Full),
            new(
                "a linear hierarchy",
                small.WithPatternCount(0).WithPrerequisites(line).Draw,
                none.WithPrerequisites(line),
                ItemModel.Dina
            ),
            new("an absent attribute", absent.Draw, few, ItemModel.Dina, Monotonicity.None),
        ];
    }

    /// <summary>DINA with the true settings, against a model with all patterns.</summary>
    private sealed record Row(
        string Name,
        Func<RandomKey, Simulation> Draw,
        FitSettings Settings,
        ItemModel General,
        Monotonicity? Order = null
    )
    {
        public LikelihoodRatioTest? Test(RandomKey key, bool bootstrap)
        {
            var truth = Draw(key);
            Fit Under(ItemModel model, FitSettings settings)
            {
                var test = MeasurementModel.From(truth.Model.Q, model);
                return PatternSelection.Fit(
                    truth.Responses,
                    test.WithMonotonicity(Order ?? test.Monotonicity),
                    settings.WithSeed(key.Seed)
                );
            }

            var comparison = Comparison.Of([
                Under(ItemModel.Dina, Settings),
                Under(General, FitSettings.Default.WithMethod(SelectionMethod.None)),
            ]);
            return (
                bootstrap ? comparison.WithBootstrap(truth.Responses, Resamples) : comparison
            ).Tests.SingleOrDefault();
        }
    }
}
