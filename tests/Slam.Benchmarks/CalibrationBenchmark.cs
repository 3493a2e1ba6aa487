using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Benchmarks;

/// <summary>Whether the intervals and the M2 test keep their nominal rates when the model is true.</summary>
internal sealed class CalibrationBenchmark : BenchmarkCommand
{
    private readonly Option<int> replications;
    private readonly Option<long> seed;

    public CalibrationBenchmark()
        : base("calibration", "Coverage of 95% intervals and the size of the M2 test, by simulation.")
    {
        replications = AddOption("--replications", "Data sets for each row.", 1000);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
    }

    protected override void Run(Bench bench)
    {
        var full = SimulationDesign.From(QDesign.FromMatrix(ThreeAttributes())).WithPersons(2000).WithNoiseSpread(0.05);
        var sparse = SimulationDesign.TwoParameter(8, 2000, 0.1);
        (string Name, SimulationDesign Design, SelectionMethod Method, bool Booklets)[] rows =
        [
            .. ItemModel.All.Select(model => ($"{model}", full.WithModel(model), SelectionMethod.None, false)),
            ("gdina, 20% missing", full.WithModel(ItemModel.Gdina).WithMissingRate(0.2), SelectionMethod.None, false),
            ("dina, two booklets", full, SelectionMethod.None, true),
            ("dina, 10 of 256 patterns, selected", sparse, SelectionMethod.Auto, false),
        ];
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, N = 2,000, seed {bench.Get(seed)}.",
            "Design",
            "Probabilities covered",
            "Effects covered",
            "Proportions covered",
            "M2 rejects at 5%",
            "Not available"
        );
        foreach (var (row, (name, design, method, booklets)) in rows.Index())
        {
            var key = new RandomKey(bench.Get(seed)).Split(row);
            var results = map.Map(bench.Get(replications), r => Replicate(design.Draw(key.Split(r)), method, booklets));
            var columns = Enumerable.Range(0, 4).Select(c => results.SelectMany(result => result[c])).ToArray();
            MarkdownTable.Row([
                name,
                .. columns.Select(outcomes => Rate(outcomes.OfType<bool>())),
                Rate(columns.SelectMany(outcomes => outcomes).Select(outcome => outcome is null)),
            ]);
        }
    }

    internal static string Rate(IEnumerable<bool> outcomes) =>
        FormattableString.Invariant($"{outcomes.Average(outcome => outcome ? 100.0 : 0):F1}%");

    // Each attribute alone three times, each pair twice, and all three together.
    private static QMatrix ThreeAttributes() =>
        QMatrix.FromPatterns(
            "100 010 001 100 010 001 100 010 001 110 101 011 110 101 011 111".Split(' ').Select(AttributePattern.Parse)
        );

    private static bool?[][] Replicate(Simulation simulation, SelectionMethod method, bool booklets)
    {
        var (truth, responses) = (simulation.Model, booklets ? InBooklets(simulation.Responses) : simulation.Responses);
        var fit = PatternSelection.Fit(responses, truth.Measurement, FitSettings.Default.WithMethod(method));
        var errors = StandardErrors.Of(fit.Model, responses);
        var m2 = ModelFit.Of(fit.Model, responses).M2;
        var items = Enumerable.Range(0, truth.Q.ItemCount);
        static bool? Covers(double value, double estimate, Reported<double> error) =>
            error.IsAvailable ? Math.Abs(estimate - value) <= 1.959964 * error.Value : null;
        return
        [
            [
                .. items.SelectMany(j =>
                    errors
                        .Probabilities[j]
                        .Select(
                            (error, group) =>
                                Covers(
                                    truth.Items.Probabilities(j)[group],
                                    fit.Model.Items.Probabilities(j)[group],
                                    error
                                )
                        )
                ),
            ],
            [
                .. items
                    .SelectMany(j => Effects(fit with { Model = truth }, j).Zip(Effects(fit, j), errors.Effects[j]))
                    .Select(effect => Covers(effect.First, effect.Second, effect.Third)),
            ],
            // A true pattern that was not selected has no interval, which counts as a miss.
            [
                .. truth
                    .Patterns.Select(fit.Model.Patterns.IndexOf)
                    .Zip(truth.Proportions, (l, share) =>
                        l >= 0 ? Covers(share, fit.Model.Proportions[l], errors.Proportions[l]) : false
                    ),
            ],
            [m2.IsAvailable ? m2.Value.P < 0.05 : null],
        ];
    }

    private static IEnumerable<double> Effects(Fit fit, int item) =>
        ItemEffect.Of(fit, item).Select(effect => effect.Estimate.OrNull() ?? double.NaN);

    // Half of the persons never see the first three items, and the others never see the next three.
    private static Responses InBooklets(Responses responses) =>
        Responses.FromRows(
            Enumerable
                .Range(0, responses.PersonCount)
                .Select(i =>
                    responses.Row(i).Select((answer, j) => j / 3 == i % 2 ? Responses.Missing : answer).ToArray()
                )
        );
}
