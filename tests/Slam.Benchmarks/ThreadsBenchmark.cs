using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>One thread against several on the larger fits.</summary>
internal sealed class ThreadsBenchmark : BenchmarkCommand
{
    // A row without a selection leaves the population to the tool as well.
    private static readonly (string Name, string Title, string Data, string? Method)[] Table =
    [
        ("k8", "K = 8, N = 100,000", "--attributes 8 --persons 100000", "none"),
        ("k12", "K = 12, N = 10,000", "--attributes 12 --persons 10000", "pem"),
        ("k20", "K = 20, N = 1,000,000", "--attributes 20 --persons 1000000", null),
        ("k1000", "K = 1,000, N = 3,000", "--attributes 1000 --persons 3000 --pattern-count 20", null),
        .. from population in (string[])["ability", "graph"]
        from persons in (int[])[2000, 100_000]
        select (
            $"{population}-{persons / 1000}k",
            $"{population} population, K = 30, N = {persons:N0}",
            $"--population {population} --attributes 30 --persons {persons}",
            (string?)null
        ),
    ];

    private readonly Option<string[]> rows;
    private readonly Option<int> threads;

    public ThreadsBenchmark()
        : base("threads", "Times the larger fits on one thread and on several, and checks that the results are equal.")
    {
        rows = AddRows(Table.Select(work => work.Name));
        threads = AddOption("--threads", "The number to compare with one.", 2);
    }

    protected override void Run(Bench bench)
    {
        var several = bench.Get(threads);
        Start(
            $"The paper's design with noise 0.2, unless a population is named; the whole process, {bench.InTurnMethod}.",
            "Design",
            "Selection",
            "Population",
            "1 thread (s)",
            $"{several} threads (s)",
            "Ratio",
            "Same output"
        );
        foreach (var (_, title, data, method) in Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            string[] select = method is null ? [] : ["--select", method];
            string[] fit = ["fit", .. Bench.DataIn(bench.Simulate(data)), .. select, "--json", "--quiet"];
            Func<ProcessRun> On(int count) => () => bench.Bare([.. fit, "--threads", $"{count}"]);
            var both = bench.InTurn(On(1), On(several));
            var (one, many) = (both[0], both[1]);
            var same = one.Output == many.Output ? "yes" : "NO";
            Row(
                title,
                $"`{method ?? "auto"}`",
                one.Population,
                Figure(one.Seconds),
                Figure(many.Seconds),
                Figure(one.Seconds / many.Seconds),
                same
            );
        }
    }
}
