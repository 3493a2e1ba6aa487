using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Time and peak memory of <c>slam fit</c> on populations with too many patterns to list.</summary>
internal sealed class NetworksBenchmark : BenchmarkCommand
{
    private static readonly Work[] Table =
    [
        new("ability", [2000], n => Drawn("ability", 30, n)),
        new("graph", [2000], n => Drawn("graph", 30, n)),
        new("booklet", [4668], n => new Booklets(RandomQ(9, 174, n)), "--sampling-weights", "weight"),
        new("k100", [100_000], n => Drawn("layers", 100, n)),
        new("million", [1_000_000], n => Drawn("ability", 30, n)),
        new("persons", [4000, 16_000, 64_000, 256_000], n => Drawn("ability", 30, n)),
        new("answers", [120, 240, 480, 960], j => RandomQ(30, j, 10_000)),
        new("attributes", [15, 30, 60, 120], k => RandomQ(k, 480, 10_000)),
    ];

    private readonly Option<string[]> rows;

    public NetworksBenchmark()
        : base("networks", "Time and peak memory of the default fit where it takes a network, and how they grow.") =>
        rows = AddRows(Table.Select(work => work.Name));

    protected override void Run(Bench bench)
    {
        Start(
            $"`slam fit --json` with default options; the whole process from CSV, {bench.InTurnMethod}. "
                + "`graph` and `k100` have prerequisites, and the other populations one ability. "
                + "In `booklet` the persons have sampling weights and each answers a seventh of the items. "
                + "A power of 1 is linear growth since the row above.",
            "Row",
            "N",
            "J",
            "K",
            "Chosen",
            "Seconds",
            "Power",
            "Processor (s)",
            "Peak MB",
            "Power"
        );
        foreach (var work in Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            (int Size, ProcessRun Run)? above = null;
            foreach (var size in work.Sizes)
            {
                var data = Bench.DataIn(work.Data(size).Folder(bench));
                var run = bench.InTurn(() => bench.Slam(["fit", .. data, .. work.Options, "--json", "--quiet"]))[0];
                var fit = run.Json;
                string Growth(Func<ProcessRun, double> cost) =>
                    above is var (smaller, before) ? Power(cost(run) / cost(before), (double)size / smaller) : "-";
                Row(
                    work.Name,
                    $"{fit.GetProperty("persons").GetInt32():N0}",
                    $"{fit.GetProperty("items").GetArrayLength()}",
                    $"{fit.GetProperty("attributes").GetArrayLength()}",
                    run.Population,
                    Figure(run.Seconds),
                    Growth(each => each.Seconds),
                    Figure(run.ProcessorSeconds),
                    Figure(run.Megabytes),
                    Growth(each => each.Megabytes)
                );
                above = (size, run);
            }
        }
    }

    private static SimulatedData Drawn(string population, int attributes, int persons) =>
        new($"--population {population} --attributes {attributes} --persons {persons}");

    private static SimulatedData RandomQ(int attributes, int items, int persons) =>
        new($"--population ability --q-design random --attributes {attributes} --items {items} --persons {persons}");

    private sealed record Work(string Name, int[] Sizes, Func<int, DataSet> Data, params string[] Options);
}
