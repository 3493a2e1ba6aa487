using System.CommandLine;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Time, peak memory and quality of <c>slam fit --general-ability</c> and <c>slam predict</c> on logs.</summary>
internal sealed class LogsBenchmark : BenchmarkCommand
{
    private static readonly SimulatedLog[] All =
    [
        new("assistments-like", 2500, 17_700, 123, 100),
        new("tenfold", 25_000, 17_700, 123, 100),
        new("tenfold-more-items", 25_000, 100_000, 123, 100),
        new("one-item-a-skill", 10_000, 720, 720, 45),
    ];

    private readonly Option<string> real;
    private readonly Option<string> heldOut;
    private readonly Option<string[]> shapes;
    private readonly Option<string> keep;
    private readonly Option<int> seed;

    public LogsBenchmark()
        : base("logs", "Time, peak memory and held-out quality of fitting a log and predicting from it.")
    {
        real = AddOption("--log", "The folder of a real log, with item.csv, train.csv and the held-out answers.", "");
        heldOut = AddOption("--held-out", "The real log's file of held-out answers.", "test.csv");
        shapes = AddOption<string[]>("--shapes", "The simulated logs.", [.. All.Select(log => log.Name)]);
        shapes.AcceptOnlyFromAmong(["none", .. All.Select(log => log.Name)]);
        keep = AddOption("--keep", "A folder in which the simulated logs stay.", "");
        seed = AddOption("--seed", "Of the simulated logs.", 1);
    }

    protected override void Run(Bench bench)
    {
        Start(
            "`slam fit --general-ability --json`, then `slam predict --json`: whole processes from CSV, the median by time of "
                + $"{bench.Runs} runs. The gap is the largest between a tenth's predicted and observed rate.",
            "Log",
            "Answers",
            "N",
            "J",
            "K",
            "Fit (s)",
            "Predict (s)",
            "Processor (s)",
            "Peak MB",
            "AUC",
            "Log-loss",
            "Gap"
        );
        if (bench.Get(real) is [_, ..] folder)
        {
            Measure(bench, Path.GetFileName(Path.TrimEndingDirectorySeparator(folder)), folder, bench.Get(heldOut));
        }

        foreach (var log in All.Where(log => bench.Get(shapes).Contains(log.Name)))
        {
            var place = bench.Get(keep) is [_, ..] kept ? Path.Combine(kept, log.Name) : bench.PathOf(log.Name);
            log.WriteTo(place, bench.Get(seed));
            Measure(bench, log.Name, place, "test.csv");
        }
    }

    private static void Measure(Bench bench, string name, string folder, string heldOut)
    {
        var (train, saved) = (Path.Combine(folder, "train.csv"), bench.PathOf("fit.json"));
        ProcessRun Median(params string[] arguments) =>
            bench.Median(() => bench.Slam([.. arguments, "--json", "--quiet"]));
        var fit = Median("fit", train, "--q", Path.Combine(folder, "item.csv"), "--general-ability");
        File.WriteAllText(saved, fit.Output);
        var predict = Median("predict", saved, train, "--for", Path.Combine(folder, heldOut));
        var (model, quality) = (fit.Json, predict.Json);
        var gap = quality
            .GetProperty("calibration")
            .EnumerateArray()
            .Max(tenth =>
                Math.Abs(tenth.GetProperty("predicted").GetDouble() - tenth.GetProperty("observed").GetDouble())
            );
        Row(
            name,
            $"{File.ReadLines(train).Count() - 1:N0}",
            $"{model.GetProperty("persons").GetInt32():N0}",
            $"{model.GetProperty("items").GetArrayLength():N0}",
            $"{model.GetProperty("attributes").GetArrayLength():N0}",
            Figure(fit.Seconds),
            Figure(predict.Seconds),
            Figure(fit.ProcessorSeconds + predict.ProcessorSeconds),
            Figure(Math.Max(fit.Megabytes, predict.Megabytes)),
            $"{quality.GetProperty("auc").GetDouble():F4}",
            $"{quality.GetProperty("logLoss").GetDouble():F4}",
            $"{gap:F3}"
        );
    }
}
