using System.CommandLine;
using System.Diagnostics;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>The verdicts and the time of <c>slam check</c>, and the cost of the check inside every fit.</summary>
internal sealed class IdentifiabilityBenchmark : BenchmarkCommand
{
    private static readonly string[] Verdicts = ["conditionsAB", "conditionC", "genericAB", "genericQ"];

    private readonly Option<string> data;

    public IdentifiabilityBenchmark()
        : base("identifiability", "Verdicts and time of slam check on selected sets and on the paper's design.") =>
        data = AddOption(
            "--data",
            "The folder of the real data sets; they are left out without it.",
            Environment.GetEnvironmentVariable("SLAM_REFERENCE_DATA") ?? ""
        );

    protected override void Run(Bench bench)
    {
        Start(
            $"`slam check --json`, the whole process with its advice, median of {bench.Runs} runs. The last column is "
                + "the check that a fit makes, timed in this process after a first call.",
            "Q",
            "Model",
            "Patterns",
            "A, B",
            "C",
            "A*, B*",
            "A**, B**",
            "Conclusion",
            "Seconds",
            "In a fit, ms"
        );
        foreach (var name in bench.Get(data).Length == 0 ? [] : (string[])["fractions", "timss2003"])
        {
            var folder = Path.Combine(bench.Get(data), name);
            foreach (var (model, select) in new[] { ("dina", "auto"), ("gdina", "auto"), ("dina", "none") })
            {
                var fit = bench.Slam([
                    "fit",
                    .. Bench.DataIn(folder),
                    "--model",
                    model,
                    "--select",
                    select,
                    "--json",
                    "--quiet",
                ]);
                var selected = fit
                    .Json.GetProperty("patterns")
                    .EnumerateArray()
                    .Select(entry => AttributePattern.Parse(entry.GetProperty("pattern").GetString()!));
                Measure(bench, name, DatasetReader.ReadQ(Path.Combine(folder, "q.csv")).Value.Q, model, [.. selected]);
            }
        }

        foreach (var (attributes, count) in new[] { (20, 10), (100, 10), (100, 0), (1000, 20) })
        {
            var design = SimulationDesign.From(QDesign.TwoParameter(attributes)).WithPatternCount(Math.Max(count, 1));
            var truth = design.DrawModel(new(FitSettings.Default.Seed));
            foreach (var model in (string[])["dina", "gdina"])
            {
                Measure(bench, $"paper, K = {attributes:N0}", truth.Q, model, count == 0 ? null : truth.Patterns);
            }
        }
    }

    private static void Measure(
        Bench bench,
        string name,
        QMatrix q,
        string model,
        ValueList<AttributePattern>? patterns
    )
    {
        var (qFile, patternFile) = (bench.PathOf("q.csv"), bench.PathOf("patterns.txt"));
        File.WriteAllLines(qFile, q.Rows.Select(row => string.Join(',', row.ToArray())));
        File.WriteAllLines(patternFile, (patterns ?? []).Select(pattern => pattern.ToString()));
        string[] listed = patterns is null ? [] : ["--patterns", patternFile];
        var run = bench.Median(["check", "--q", qFile, "--model", model, "--json", "--quiet", .. listed]);
        var test = MeasurementModel.From(q, ItemModel.Parse(model));
        Row([
            name,
            model,
            patterns is null ? "all" : $"{patterns.Count:N0}",
            .. Verdicts.Select(condition => run.Json.GetProperty(condition).GetProperty("verdict").GetString()!),
            run.Json.GetProperty("conclusion").GetString()!,
            Figure(run.Seconds),
            Figure(patterns is null ? double.NaN : QuickMilliseconds(test, patterns, bench.Runs)),
        ]);
    }

    private static double QuickMilliseconds(MeasurementModel test, ValueList<AttributePattern> patterns, int runs) =>
        Enumerable
            .Range(0, runs + 1)
            .Select(_ =>
            {
                var start = Stopwatch.GetTimestamp();
                Identifiability.Check(test, patterns, Identifiability.QuickSteps(test));
                return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            })
            .ToArray()
            .Skip(1)
            .Order()
            .ElementAt(runs / 2);
}
