using System.Collections.Concurrent;
using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>
/// The tool's whole process against the computing time of other programs. The tool goes first, with the machine to
/// itself. The peers count processor time, so several can run at once.
/// </summary>
internal sealed class PeersBenchmark : BenchmarkCommand
{
    private const double QuickSeconds = 3;

    // Waiting this long costs little, and gives a quick peer's true ratio in place of a bound.
    private const double LeastLimit = 20;

    private readonly Option<string[]> rows;
    private readonly Option<string[]> finish;
    private readonly Option<double> cap;
    private readonly Option<int> jobs;

    public PeersBenchmark()
        : base(
            "peers",
            "Compares the tool with R and Python packages and with an earlier release, where they are installed."
        )
    {
        string[] names = [.. PeerWork.Table.Select(work => work.Name)];
        rows = AddRows(names);
        AddReferenceData();
        AddOption("--log", "The folder of ASSISTments 2009, with item.csv, train.csv, valid.csv and test.csv.", "");
        AddOption("--rscript", "The R that has slamR, GDINA, CDM, HighDimenCDM and edina.", "Rscript");
        AddOption("--r-library", "An R library folder that holds the packages.", "");
        AddOption("--python", "The Python that has EduCDM.", "python3");
        AddOption("--release", "The tool of an earlier release.", "");
        finish = AddOption<string[]>(
            "--finish",
            "The rows whose peers run to the end and show their quality. The others stop once they have lost by the target.",
            ["stem-k10", "edina", "kancd"]
        );
        finish.AcceptOnlyFromAmong(["all", "none", .. names]);
        cap = AddOption("--cap", "Seconds of processor time after which any peer is stopped; 0 is never.", 0.0);
        jobs = AddOption("--jobs", "How many peers run at a time; 0 times the tool alone.", 1);
    }

    protected override void Run(Bench bench)
    {
        var failures = new ConcurrentQueue<string>();
        void Try(string name, Action measure)
        {
            try
            {
                measure();
            }
            catch (BenchmarkException problem)
            {
                Console.Error.WriteLine($"{name}: {problem.Message}");
                failures.Enqueue(name);
            }
        }

        Start($"Slam: the whole process, median of {bench.Runs} runs.", "Row", "Work", "Slam (s)", "Quality");
        var timed = new List<Timed>();
        foreach (var work in PeerWork.Table.Where(work => bench.Get(rows).Contains(work.Name)))
        {
            Try(work.Name, () => timed.Add(Time(bench, work)));
        }

        if (bench.Get(jobs) > 0)
        {
            Start(
                $"Peers: the processor time of their computing alone, with default settings on one thread, {bench.Get(jobs)} at a time. "
                    + "One marked \"over\" was stopped: it had lost by the target or to another peer, or met the cap.",
                "Work",
                "Slam (s)",
                "Fastest peer",
                "Ratio",
                "Target",
                "Quality, Slam",
                "Quality, peer",
                "Other peer"
            );

            // The longest go first, so that the last ones end together.
            var races = timed
                .GroupBy(row => (row.Folder, row.Work.Job))
                .Select(race => (Rows: race.ToArray(), Limit: race.Max(row => Limit(bench, row))))
                .OrderByDescending(race => race.Limit);
            Parallel.ForEach(
                Partitioner.Create(races, EnumerablePartitionerOptions.NoBuffering),
                new() { MaxDegreeOfParallelism = bench.Get(jobs) },
                race => Try(race.Rows[0].Work.Name, () => Print(race.Rows, Race(bench, race.Rows[0], race.Limit)))
            );
        }

        if (!failures.IsEmpty)
        {
            throw new BenchmarkException($"Not measured: {string.Join(", ", failures)}.");
        }
    }

    private static Timed Time(Bench bench, PeerWork work)
    {
        var folder = work.Data.Folder(bench);
        var run = bench.Median(() => work.Measure.Run(bench, folder, work.Options));
        var quality = work.Measure.OfTool(bench, folder, run.Output);
        Row(work.Name, work.Title, Figure(run.Seconds), quality);
        return new(work, folder, run.Seconds, quality);
    }

    // The fastest comes first. A quick peer gets the median of as many runs as the tool.
    private static PeerRun[] Race(Bench bench, Timed row, double limit)
    {
        var ended = new List<PeerRun>();
        foreach (var peer in row.Work.Peers)
        {
            PeerRun Once() => peer.Run(bench, row.Work, row.Folder, limit);
            var first = Once();
            var repeats = first is { Stopped: false, Seconds: < QuickSeconds } ? bench.Runs - 1 : 0;
            PeerRun[] all = [first, .. Enumerable.Range(0, repeats).Select(_ => Once())];
            ended.Add(all.OrderBy(run => run.Seconds).ElementAt(all.Length / 2));
            limit = Math.Min(limit, Math.Max(ended[^1].Seconds, QuickSeconds));
        }

        return [.. ended.OrderBy(run => run.Seconds).ThenBy(run => run.Stopped)];
    }

    private static void Print(Timed[] timed, PeerRun[] peers)
    {
        foreach (var (work, _, seconds, quality) in timed)
        {
            Row(
                work.Title,
                Figure(seconds),
                $"{peers[0]}",
                $"{peers[0].Over(seconds)} x",
                work.Target > 0 ? $"{work.Target:N0} x" : "-",
                quality,
                peers[0].Quality ?? "-",
                string.Join("; ", peers.Skip(1).Select(peer => peer.Stopped ? $"{peer}" : $"{peer}, {peer.Quality}"))
            );
        }
    }

    private double Limit(Bench bench, Timed row) =>
        Math.Min(
            bench.Get(cap) > 0 ? bench.Get(cap) : double.PositiveInfinity,
            bench.Get(finish).Any(name => name == "all" || name == row.Work.Name)
                ? double.PositiveInfinity
                : Math.Max(LeastLimit, row.Work.Target * row.Seconds)
        );

    private sealed record Timed(PeerWork Work, string Folder, double Seconds, string Quality);
}
