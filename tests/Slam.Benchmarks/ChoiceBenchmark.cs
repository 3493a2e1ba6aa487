using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>What choosing the population adds to the fit of a list, and whether an earlier release was faster.</summary>
internal sealed class ChoiceBenchmark : BenchmarkCommand
{
    private static readonly (string Name, DataSet Data, string Options)[] Table =
    [
        Default("k20", "--attributes 20 --persons 1000 --noise 0.1"),
        Default("k10", "--attributes 10 --persons 1000"),
        Default("k8", "--attributes 8 --persons 100000"),
        Default("k20-100k", "--attributes 20 --persons 100000 --rare-share 0.001"),
        Default("k20-million", "--attributes 20 --persons 1000000 --rare-share 0.001"),
        Default("k100-random", "--q-design random --attributes 100 --items 750 --persons 3000 --pattern-count 20"),
        Default("k125", "--attributes 125 --persons 3000 --pattern-count 20"),
        Default("k1000", "--attributes 1000 --persons 3000 --pattern-count 20"),
        ("timss", new RealData("--data", "timss2003"), ""),
        ("ecpe", new RealData("--data", "ecpe"), "--model gdina"),
        ("fractions", new RealData("--data", "fractions"), ""),
        .. PeerWork
            .Table.Where(work => work.Measure == Measure.Likelihood)
            .Select(work => ($"peers-{work.Name}", work.Data, work.Options)),
    ];

    private readonly Option<string[]> rows;
    private readonly Option<string> release;

    public ChoiceBenchmark()
        : base("choice", "Times fits of lists as they are, with --population patterns, and in an earlier release.")
    {
        rows = AddRows(Table.Select(work => work.Name));
        AddReferenceData();
        release = AddOption("--release", "The tool of an earlier release.", "");
    }

    protected override void Run(Bench bench)
    {
        Start(
            $"The whole process, {bench.InTurnMethod}. A row with `--select` chooses no population, "
                + "so the difference between its first two times is noise.",
            "Row",
            "Options",
            "Chosen",
            "Seconds",
            "With `--population patterns` (s)",
            "Choosing adds",
            "Release (s)",
            "Since the release"
        );
        foreach (var (name, data, options) in Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            var fit = Measure.Likelihood.Fit(data.Folder(bench), options);
            Func<ProcessRun>[] earlier = bench.Get(release) is [_, ..] tool
                ? [() => ProcessRun.Of(new(tool, fit))]
                : [];
            var runs = bench.InTurn([
                () => bench.Bare(fit),
                () => bench.Bare([.. fit, "--population", "patterns"]),
                .. earlier,
            ]);
            string[] Beside(int rival) =>
                rival < runs.Length
                    ? [Figure(runs[rival].Seconds), $"{(runs[0].Seconds / runs[rival].Seconds) - 1:+0%;-0%;0%}"]
                    : ["-", "-"];
            Row([
                name,
                options == "" ? "" : $"`{options}`",
                runs[0].Population,
                Figure(runs[0].Seconds),
                .. Beside(1),
                .. Beside(2),
            ]);
        }
    }

    private static (string, DataSet, string) Default(string name, string design) =>
        (name, new SimulatedData(design), "");
}
