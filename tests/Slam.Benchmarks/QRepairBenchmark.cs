using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Benchmarks;

/// <summary>
/// How many errors planted in Q one round of validation repairs, and how many right items it changes.
/// </summary>
internal sealed class QRepairBenchmark : BenchmarkCommand
{
    private readonly Option<int> replications;
    private readonly Option<long> seed;

    public QRepairBenchmark()
        : base("q-repair", "How often Q validation repairs planted errors, by simulation.")
    {
        replications = AddOption("--replications", "Data sets for each row.", 60);
        seed = AddOption("--seed", "The seed of the data sets and the errors.", 1L);
    }

    protected override void Run(Bench bench)
    {
        var twice = QDesign.TwoParameter(5).Draw(default).Rows;
        var full = SimulationDesign
            .From(QDesign.FromMatrix(QMatrix.FromPatterns([.. twice, .. twice])))
            .WithPersons(2000)
            .WithNoise(0.1)
            .WithPatternCount(32);
        (SimulationDesign Design, SelectionMethod Method)[] rows =
        [
            .. ItemModel.All.Select(model => (full.WithModel(model), SelectionMethod.None)),
            (SimulationDesign.TwoParameter(10, 2000, 0.1), SelectionMethod.Auto),
            (SimulationDesign.AllEffect(10, 2000), SelectionMethod.Auto),
            (SimulationDesign.TwoParameter(30, 2000, 0.1), SelectionMethod.Auto),
        ];
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, N = 2,000, noise 0.1, a tenth of the items wrong, "
                + $"seed {bench.Get(seed)}.",
            "Model",
            "K",
            "Items",
            "Patterns",
            "Errors found",
            "Errors repaired",
            "Right items changed"
        );
        foreach (var (row, (design, method)) in rows.Index())
        {
            var key = new RandomKey(bench.Get(seed)).Split(row);
            var items = map.Map(bench.Get(replications), r => Replicate(design, method, key.Split(r)))
                .SelectMany(all => all)
                .ToArray();
            MarkdownTable.Row(
                $"{design.Model}",
                $"{design.Q.AttributeCount}",
                $"{design.Q.ItemCount}",
                method == SelectionMethod.None ? "all 32" : "10, selected",
                CalibrationBenchmark.Rate(items.Where(item => item.Planted).Select(item => item.Changed)),
                CalibrationBenchmark.Rate(items.Where(item => item.Planted).Select(item => item.Right)),
                CalibrationBenchmark.Rate(items.Where(item => !item.Planted).Select(item => item.Changed))
            );
        }
    }

    private static (bool Planted, bool Changed, bool Right)[] Replicate(
        SimulationDesign design,
        SelectionMethod method,
        RandomKey key
    )
    {
        var simulation = design.Draw(key.Split(0));
        var (truth, random) = (simulation.Model, key.Split(1).Stream());
        var rows = truth.Q.Rows.ToArray();

        // No data can tell apart two q-vectors that sort the true patterns into the same groups. Nor can they refute
        // any q-vector of an item on which all true patterns do equally well.
        ValueList<int> Groups(AttributePattern row)
        {
            List<int> groups =
            [
                .. truth.Patterns.Select(pattern => design.Model.GroupOf(pattern.Words, row.Attributes.Items)),
            ];
            return [.. groups.Select(group => groups.IndexOf(group))];
        }

        for (var planted = 0; planted < rows.Length / 10; )
        {
            var j = random.NextInt(rows.Length);
            var wrong = Spoiled(truth.Q.Rows[j], planted % 3, ref random);
            if (
                rows[j] == truth.Q.Rows[j]
                && wrong.Count > 0
                && Groups(wrong) != Groups(rows[j])
                && Groups(rows[j]).Max() > 0
            )
            {
                (rows[j], planted) = (wrong, planted + 1);
            }
        }

        var measurement = MeasurementModel.From(QMatrix.FromPatterns(rows), design.Model);
        var fit = PatternSelection.Fit(simulation.Responses, measurement, FitSettings.Default.WithMethod(method));
        return
        [
            .. QSuggestion
                .Of(fit.Model, simulation.Responses)
                .Zip(truth.Q.Rows, (item, right) =>
                    (item.Current != right, item.IsChange, Groups(item.Suggested) == Groups(right))
                ),
        ];
    }

    // The three kinds of error: an attribute too few, one too many, and one in place of another.
    private static AttributePattern Spoiled(AttributePattern row, int kind, ref RandomStream random)
    {
        var (present, absent) = (row.Attributes, row.Complement().Attributes);
        var (dropped, added) = (present[random.NextInt(present.Count)], absent[random.NextInt(absent.Count)]);
        return row.With(dropped, kind == 1).With(added, kind > 0);
    }
}
