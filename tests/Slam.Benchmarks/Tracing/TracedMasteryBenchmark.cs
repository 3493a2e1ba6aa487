using System.CommandLine;
using Slam.Core;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Whether the mastery that knowledge tracing states is the real rate, on learners whose skills are known.</summary>
internal sealed class TracedMasteryBenchmark : BenchmarkCommand
{
    private static readonly LogDesign Usual = LogDesign.Default.WithQ(LogDesign.UsualQ(20));

    // A wrong Q is fitted with one skill of every fifth item replaced.
    private static readonly (string Name, LogDesign Design, bool IsQWrong)[] All =
    [
        ("usual", Usual, false),
        ("no-ability", Usual.WithAbility(0, 0).WithForgetting(0), false),
        ("strong-ability", Usual.WithAbility(2, 0.05), false),
        ("fast-drift", Usual.WithAbility(1, 0.2), false),
        ("fast-forgetting", Usual.WithForgetting(0.1), false),
        ("short", Usual.WithSize(4000, 20), false),
        ("200-learners", Usual.WithSize(200, 80), false),
        ("25-learners", Usual.WithSize(25, 80), false),
        ("wrong-q", Usual, true),
    ];

    private readonly Option<string[]> rows;
    private readonly Option<int> seed;

    public TracedMasteryBenchmark()
        : base("traced-mastery", "The calibration of mastery under knowledge tracing.")
    {
        rows = AddRows(All.Select(row => row.Name));
        seed = AddOption("--seed", "Of the first log.", 1);
    }

    protected override void Run(Bench bench)
    {
        Start(
            $"The fitted learners' stated mastery after their last attempt, against the truth, pooled over at least {bench.Runs} logs and 1,000 learners. "
                + "The gaps are the largest in a tenth of the statements, and in a tenth of the scale.",
            "Design",
            "Gap by rank",
            "Gap by scale",
            "Right",
            "Promised",
            "Settled",
            "Largest error of a settled share"
        );
        foreach (var (name, design, isQWrong) in All.Where(row => bench.Get(rows).Contains(row.Name)))
        {
            var (stated, errors, skills) = (new List<(double Chance, bool Holds)>(), new List<double>(), 0);
            for (var run = 0; run < Math.Max(bench.Runs, 1000 / design.Persons); run++)
            {
                var drawn = LogSimulation.FromDesign(design, new(bench.Get(seed) + run));
                var q = isQWrong
                    ? QMatrix.FromPatterns(drawn.Q.Rows.Select((row, j) => j % 5 == 0 ? Replaced(row, j) : row))
                    : drawn.Q;
                var fit = PopulationSelection.Fit(
                    drawn.Responses,
                    MeasurementModel.From(q, ItemModel.Dina),
                    FitSettings.Default.WithOverTime()
                );
                var persons = Classifier.FromFit(fit).Classify(drawn.Responses).Persons;
                stated.AddRange(
                    persons
                        .Zip(drawn.Patterns)
                        .SelectMany(one => one.First.Mastery.Select((chance, k) => (chance, one.Second.Has(k))))
                );
                errors.AddRange(
                    fit.MasteryFindings()
                        .Index()
                        .Where(k => k.Item.Status == MasteryStatus.Settled)
                        .Select(k =>
                            Math.Abs(k.Item.Share - drawn.Patterns.Average(pattern => pattern.Has(k.Index) ? 1.0 : 0))
                        )
                );
                skills += q.AttributeCount;
            }

            var byScale = stated
                .GroupBy(one => Math.Min(9, (int)(10 * one.Chance)))
                .Max(bin => Math.Abs(bin.Average(one => one.Chance - (one.Holds ? 1 : 0))));
            Row(
                name,
                $"{PredictionQuality.Of(stated.Select(one => one.Chance), stated.Select(one => one.Holds)).CalibrationGap:F3}",
                $"{byScale:F3}",
                $"{stated.Average(one => one.Chance > 0.5 == one.Holds ? 1.0 : 0):F3}",
                $"{stated.Average(one => Math.Max(one.Chance, 1 - one.Chance)):F3}",
                $"{100.0 * errors.Count / skills:F0}%",
                errors.Count > 0 ? $"{errors.Max():F3}" : "-"
            );
        }
    }

    private static AttributePattern Replaced(AttributePattern row, int item) =>
        row.With(row.Attributes[0], false).With((row.Attributes[0] + 4 + (item % 7)) % row.Length, true);
}
