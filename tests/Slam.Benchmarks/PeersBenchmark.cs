using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>The tool's whole process against the computing time of the R packages slamR, GDINA and CDM.</summary>
internal sealed class PeersBenchmark : BenchmarkCommand
{
    private const string K20 = "--attributes 20 --persons 1000 --noise 0.1";
    private const string K10 = "--attributes 10 --persons 1000";
    private const string K8 = "--attributes 8 --persons 100000";
    private const double QuickSeconds = 3;

    // A data set is the options of `slam simulate`, or a folder of the reference data.
    private static readonly Work[] Table =
    [
        new(
            "k20-pem",
            "Paper design, K = 20, N = 1,000, noise 0.1: screening and PEM path",
            K20,
            "--select pem",
            "screened-path",
            ["slamR"],
            300
        ),
        new("k20-auto", "The same with `--select auto`", K20, "--select auto", "screened-path", ["slamR"], 200),
        new("timss-pem", "TIMSS 2003, PEM path", "timss2003", "--select pem", "path", ["slamR"], 200),
        new(
            "timss-none",
            "TIMSS 2003, DINA, `--select none`",
            "timss2003",
            "--select none",
            "dina",
            ["GDINA", "CDM"],
            100
        ),
        new(
            "k8",
            "Paper design, K = 8, N = 100,000, noise 0.2, `--select none`",
            K8,
            "--select none",
            "dina",
            ["CDM", "GDINA"],
            100
        )
        {
            Cap = 150,
        },
        new(
            "k10",
            "Paper design, K = 10, N = 1,000, noise 0.2, `--select none`",
            K10,
            "--select none",
            "dina",
            ["CDM", "GDINA"],
            20
        ),
        new(
            "ecpe",
            "ECPE, GDINA, `--select none`",
            "ecpe",
            "--select none --model gdina",
            "gdina",
            ["GDINA", "CDM"],
            2
        ),
        new("fractions", "Fractions, DINA, `--select none`", "fractions", "--select none", "dina", ["CDM", "GDINA"], 2),
    ];

    private readonly Dictionary<(string Data, string Job), PeerRun[]> measured = [];
    private readonly Option<string[]> rows;
    private readonly Option<string> data;
    private readonly Option<string> library;
    private readonly Option<double> cap;

    public PeersBenchmark()
        : base("peers", "Compares the tool with the R packages slamR, GDINA and CDM, where they are installed.")
    {
        rows = AddOption<string[]>("--rows", "The rows to run.", [.. Table.Select(work => work.Name)]);
        rows.AcceptOnlyFromAmong([.. Table.Select(work => work.Name)]);
        data = AddOption(
            "--data",
            "The folder of the real data sets.",
            Environment.GetEnvironmentVariable("SLAM_REFERENCE_DATA") ?? ""
        );
        library = AddOption("--r-library", "An R library folder that holds the packages.", "");
        cap = AddOption("--cap", "Seconds after which a package is stopped; 0 is 300, or 150 in the row k8.", 0.0);
    }

    protected override void Run(Bench bench)
    {
        Start(
            $"Slam: the whole process, median of {bench.Runs} runs. Peers: computing time alone, default settings; "
                + "a peer is stopped at the cap, or once it is slower than another.",
            "Work",
            "Slam (s)",
            "Fastest peer",
            "Ratio",
            "Target",
            "Log-likelihood, Slam",
            "Log-likelihood, peer",
            "Other peer"
        );
        var failures = new List<string>();
        foreach (var work in Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            try
            {
                Compare(bench, work);
            }
            catch (BenchmarkException problem)
            {
                Row(work.Title, "not measured", "", "", $"{work.Target} x", "", "", "");
                failures.Add($"{work.Name}: {problem.Message}");
            }
        }

        if (failures.Count > 0)
        {
            throw new BenchmarkException(string.Join('\n', failures));
        }
    }

    private static string Likelihood(double value) => double.IsFinite(value) ? $"{value:F2}" : "-";

    private static string WithLikelihood(PeerRun peer) =>
        peer.Stopped ? $"{peer}" : $"{peer}, {Likelihood(peer.LogLikelihood)}";

    private void Compare(Bench bench, Work work)
    {
        var folder = work.Data.StartsWith('-') ? bench.Simulate(work.Data) : Path.Combine(bench.Get(data), work.Data);
        if (!Directory.Exists(folder))
        {
            throw new BenchmarkException(
                $"There is no folder '{folder}'. Name the folder of the real data sets with --data."
            );
        }

        var ours = bench.Median(["fit", .. Bench.DataIn(folder), .. work.Options.Split(' '), "--json", "--quiet"]);
        if (!measured.TryGetValue((work.Data, work.Job), out var peers))
        {
            measured[(work.Data, work.Job)] = peers = Race(bench, work, folder);
        }

        Row(
            work.Title,
            Figure(ours.Seconds),
            $"{peers[0]}",
            $"{(peers[0].Stopped ? "over " : "")}{Figure(peers[0].Seconds / ours.Seconds)} x",
            $"{work.Target} x",
            Likelihood(ours.Json.GetProperty("logLikelihood").GetDouble()),
            Likelihood(peers[0].LogLikelihood),
            string.Join("; ", peers.Skip(1).Select(WithLikelihood))
        );
    }

    // The fastest comes first. A quick peer gets the median of as many runs as the tool.
    private PeerRun[] Race(Bench bench, Work work, string folder)
    {
        var limit = bench.Get(cap) > 0 ? bench.Get(cap) : work.Cap;
        var ended = new List<PeerRun>();
        foreach (var package in work.Peers)
        {
            PeerRun Once() => PeerRun.Of(package, work.Job, folder, bench.Get(library), limit);
            var first = Once();
            var repeats = first is { Stopped: false, Seconds: < QuickSeconds } ? bench.Runs - 1 : 0;
            PeerRun[] all = [first, .. Enumerable.Range(0, repeats).Select(_ => Once())];
            ended.Add(all.OrderBy(run => run.Seconds).ElementAt(all.Length / 2));
            limit = Math.Min(limit, Math.Max(ended[^1].Seconds, QuickSeconds));
        }

        return [.. ended.OrderBy(run => run.Seconds).ThenBy(run => run.Stopped)];
    }

    private sealed record Work(
        string Name,
        string Title,
        string Data,
        string Options,
        string Job,
        string[] Peers,
        int Target
    )
    {
        public double Cap { get; init; } = 300;
    }
}
