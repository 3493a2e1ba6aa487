using System.CommandLine;
using System.Text.Json;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Time, peak memory and recovery of <c>slam fit</c> from CSV as one dimension grows.</summary>
internal sealed class ScalingBenchmark : BenchmarkCommand
{
    private static readonly Series[] All =
    [
        new(
            "persons",
            "N grows: the paper's design, ten patterns, one with a share of 0.1%.",
            [100_000, 300_000, 1_000_000, 3_000_000, 10_000_000],
            n => SimulationDesign.TwoParameter(20, n, 0.2).WithRareShare(0.001)
        ),
        new("attributes", "K grows: a random Q, 20 patterns.", [125, 250, 500, 1000], k =>
            Twenty(QDesign.Random(k, 3000))
        ),
        new("items", "J grows: a random Q, 20 patterns.", [375, 750, 1500, 3000, 6000], j =>
            Twenty(QDesign.Random(100, j))
        ),
        new("both", "K and J grow: the paper's design, 20 patterns.", [125, 250, 500, 1000], k =>
            Twenty(QDesign.TwoParameter(k))
        ),
    ];

    private readonly Option<string[]> series;
    private readonly Option<int> steps;

    public ScalingBenchmark()
        : base("scaling", "Time, peak memory and patterns found as N, K and J grow. Needs 2 GB of temporary space.")
    {
        series = AddOption<string[]>("--series", "What grows.", [.. All.Select(each => each.Name)]);
        series.AcceptOnlyFromAmong([.. All.Select(each => each.Name)]);
        steps = AddOption(
            "--steps",
            "How many sizes of each series to run, from the smallest.",
            All.Max(each => each.Sizes.Length)
        );
    }

    protected override void Run(Bench bench)
    {
        foreach (var (_, title, sizes, designOf) in All.Where(each => bench.Get(series).Contains(each.Name)))
        {
            Start(
                $"{title} Noise 0.2, `--select auto`, the whole process from CSV, one run. "
                    + "A power of 1 is linear growth since the row above.",
                "N",
                "K",
                "J",
                "Seconds",
                "Power",
                "Peak MB",
                "Power",
                "True patterns found",
                "False patterns"
            );
            (int Size, ProcessRun Run)? above = null;
            foreach (var size in sizes.Take(bench.Get(steps)))
            {
                var design = designOf(size);
                var (run, recovery) = Fit(bench, design);
                string Power(Func<ProcessRun, double> cost) =>
                    above is var (smaller, before)
                        ? MarkdownTable.Power(cost(run) / cost(before), (double)size / smaller)
                        : "-";
                Row(
                    $"{design.Persons:N0}",
                    $"{design.Q.AttributeCount:N0}",
                    $"{design.Q.ItemCount:N0}",
                    Figure(run.Seconds),
                    Power(each => each.Seconds),
                    Figure(run.Megabytes),
                    Power(each => each.Megabytes),
                    $"{recovery.Found} of {recovery.TrueClasses}",
                    $"{recovery.SelectedClasses - recovery.Found}"
                );
                above = (size, run);
            }
        }
    }

    private static SimulationDesign Twenty(QDesign q) =>
        SimulationDesign.From(q).WithPersons(3000).WithPatternCount(20);

    private static (ProcessRun Run, PatternRecovery Recovery) Fit(Bench bench, SimulationDesign design)
    {
        var (files, folder) = (SimulationFiles.FromDesign(design, new(FitSettings.Default.Seed)), bench.PathOf("data"));
        using (var map = new ParallelBlockMap())
        using (var output = OutputFolder.Open(folder, [], []))
        {
            files.WriteTo(output, map);
            output.Commit();
        }

        var run = bench.Slam(["fit", .. Bench.DataIn(folder), "--json", "--quiet"]);
        Directory.Delete(folder, recursive: true);
        JsonElement[] selected = [.. run.Json.GetProperty("patterns").EnumerateArray()];
        var estimate = SlamModel.From(
            files.Truth.Items,
            selected.Select(entry => AttributePattern.Parse(entry.GetProperty("pattern").GetString()!)),
            selected.Select(entry => entry.GetProperty("proportion").GetDouble())
        );
        return (run, PatternRecovery.Of(files.Truth, estimate));
    }

    private sealed record Series(string Name, string Title, int[] Sizes, Func<int, SimulationDesign> Design);
}
