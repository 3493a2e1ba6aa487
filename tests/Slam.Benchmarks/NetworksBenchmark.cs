using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Time and peak memory of <c>slam fit</c> on populations with too many patterns to list.</summary>
internal sealed class NetworksBenchmark : BenchmarkCommand
{
    private static readonly (string Name, string Population, int Attributes, int Persons)[] Table =
    [
        ("ability", "ability", 30, 2000),
        ("graph", "graph", 30, 2000),
        ("k100", "layers", 100, 100_000),
        ("million", "ability", 30, 1_000_000),
    ];

    private readonly Option<string[]> rows;

    public NetworksBenchmark()
        : base("networks", "Time and peak memory of the default fit where it takes a network.")
    {
        rows = AddOption<string[]>("--rows", "The rows to run.", [.. Table.Select(work => work.Name)]);
        rows.AcceptOnlyFromAmong([.. Table.Select(work => work.Name)]);
    }

    protected override void Run(Bench bench)
    {
        Start(
            "`slam fit --json` with default options, 4K items; the whole process from CSV, one run.",
            "Population",
            "K",
            "N",
            "Chosen",
            "Seconds",
            "Processor (s)",
            "Peak MB"
        );
        foreach (var (_, population, k, n) in Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            var folder = bench.Simulate($"--population {population} --attributes {k} --persons {n}");
            var run = bench.Slam(["fit", .. Bench.DataIn(folder), "--json", "--quiet"]);
            Row(
                population,
                $"{k}",
                $"{n:N0}",
                run.Json.GetProperty("population").GetProperty("kind").GetString()!,
                Figure(run.Seconds),
                Figure(run.ProcessorSeconds),
                Figure(run.Megabytes)
            );
        }
    }
}
