using System.CommandLine;
using System.Diagnostics;
using Slam.Core;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Time, memory and quality of knowledge tracing, and the cost of a learner's answer.</summary>
internal sealed class TracingBenchmark : BenchmarkCommand
{
    private readonly Option<string> folder;
    private readonly Option<string[]> rows;
    private readonly Option<int> seeds;

    public TracingBenchmark()
        : base("tracing", "Knowledge tracing on real and on large logs, and a learner as a value.")
    {
        folder = AddOption(
            "--logs",
            "A folder with NAME-train.csv, NAME-test.csv and NAME-q.csv for each real log.",
            ""
        );
        rows = AddRows(["real", "large", "learner"]);
        seeds = AddOption("--seeds", "How many seeds to fit each real log under.", 3);
    }

    protected override void Run(Bench bench)
    {
        var asked = bench.Get(rows);
        if (asked.Contains("real") && bench.Get(folder).Length > 0)
        {
            Real(bench);
        }

        if (asked.Contains("large"))
        {
            Large(bench);
        }

        if (asked.Contains("learner"))
        {
            Learners();
        }
    }

    private static void Large(Bench bench)
    {
        Start(
            "Simulated logs with times, 100 skills and 1,200 items: whole processes from CSV.",
            "Attempts",
            "Command",
            "Time (s)",
            "Processor (s)",
            "Peak MB"
        );
        foreach (var persons in new[] { 10_000, 100_000 })
        {
            var data = Bench.DataIn(
                bench.Simulate($"--over-time --attributes 100 --log-length 100 --persons {persons}")
            );
            string[] fit = ["fit", .. data, "--over-time", "--json"];
            var (plain, whole) = (bench.Slam([.. fit, "--challenge", "off"]), bench.Slam(fit));
            File.WriteAllText(bench.PathOf("fit.json"), whole.Output);
            var predicted = bench.Slam(
                "predict",
                bench.PathOf("fit.json"),
                data[0],
                "--each-next",
                "--out",
                bench.PathOf("chances.csv")
            );
            foreach (
                var (name, run) in new[]
                {
                    ("fit", whole),
                    ("fit --challenge off", plain),
                    ("predict --each-next", predicted),
                }
            )
            {
                Row(
                    $"{whole.Json.GetProperty("answers").GetDouble():N0}",
                    $"`{name}`",
                    Figure(run.Seconds),
                    Figure(run.ProcessorSeconds),
                    Figure(run.Megabytes)
                );
            }
        }
    }

    private static void Learners()
    {
        const int Calls = 200_000;
        Start("A learner who has practised every skill; the best of five rounds.", "K", "Call", "µs", "Bytes");
        foreach (var skills in new[] { 100, 1000 })
        {
            var drawn = LogSimulation.FromDesign(LogDesign.Default.WithQ(LogDesign.UsualQ(skills)), new(1));
            var settings = FitSettings.Default.WithOverTime().WithChallenges(false).WithEffort(0.25);
            var learner = Learner.Start(
                PopulationSelection.Fit(drawn.Responses, MeasurementModel.From(drawn.Q, ItemModel.Dina), settings)
            );
            int Item(int call) => call * 7919 % drawn.Q.ItemCount;
            (string Name, int Calls, Action<int> Call)[] calls =
            [
                ("Observe", Calls, call => learner = learner.Observe(Item(call), call % 3 % 2)),
                ("Probability", Calls, call => learner.Probability(Item(call))),
                ("Mastery", Calls / skills, call => _ = learner.Mastery),
                ("Save and Restore", Calls / skills, _ => learner.Restore(learner.Save())),
            ];
            foreach (var (name, count, call) in calls)
            {
                var (seconds, bytes) = Enumerable
                    .Range(0, 5)
                    .Min(_ =>
                    {
                        var (before, clock) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.StartNew());
                        for (var at = 0; at < count; at++)
                        {
                            call(at);
                        }

                        return (clock.Elapsed.TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - before);
                    });
                Row($"{skills}", name, Figure(1e6 * seconds / count), $"{bytes / count:N0}");
            }

            Row($"{skills}", "Saved text", "", $"{learner.Save().Length:N0}");
        }
    }

    private void Real(Bench bench)
    {
        Start(
            "`slam fit --over-time` on the training learners, then `slam predict --each-next` on the others, under seed 1. The gap is the largest "
                + $"between a tenth's predicted and observed rate. A skill's move is the range of its share over {bench.Get(seeds)} seeds. "
                + "Times are the processor's, of whole processes.",
            "Log",
            "Attempts",
            "K",
            "AUC",
            "Log-loss",
            "Gap",
            "Median move",
            "Largest move",
            "Settled",
            "Fit (s)",
            "Without challenges (s)",
            "Predict (s)"
        );
        foreach (var train in Directory.GetFiles(bench.Get(folder), "*-train.csv").Order())
        {
            var (stem, saved) = (train[..^"train.csv".Length], bench.PathOf("fit.json"));
            string[] fit = ["fit", train, "--q", $"{stem}q.csv", "--over-time", "--json"];
            var first = bench.Slam(fit);
            File.WriteAllText(saved, first.Output);
            var predicted = bench.Slam("predict", saved, $"{stem}test.csv", "--each-next", "--json");
            ProcessRun[] others =
            [
                .. Enumerable
                    .Range(1, Math.Max(1, bench.Get(seeds)))
                    .Select(seed => bench.Slam([.. fit, "--challenge", "off", "--seed", $"{seed}"])),
            ];
            double[][] shares =
            [
                .. others.Select(run =>
                    run.Json.GetProperty("mastery")
                        .EnumerateArray()
                        .Select(own => own.GetProperty("share").GetDouble())
                        .ToArray()
                ),
            ];
            double[] moves =
            [
                .. shares[0].Select((_, k) => shares.Max(own => own[k]) - shares.Min(own => own[k])).Order(),
            ];
            var (quality, stated) = (predicted.Json, first.Json);
            var gap = quality
                .GetProperty("calibration")
                .EnumerateArray()
                .Max(tenth =>
                    Math.Abs(tenth.GetProperty("predicted").GetDouble() - tenth.GetProperty("observed").GetDouble())
                );
            Row(
                Path.GetFileName(stem).TrimEnd('-'),
                $"{stated.GetProperty("answers").GetDouble():N0}",
                $"{moves.Length}",
                $"{quality.GetProperty("auc").GetDouble():F4}",
                $"{quality.GetProperty("logLoss").GetDouble():F4}",
                $"{gap:F3}",
                $"{moves[moves.Length / 2]:F3}",
                $"{moves[^1]:F3}",
                $"{stated.GetProperty("mastery").EnumerateArray().Count(own => own.GetProperty("status").GetString() == "settled")}",
                Figure(first.ProcessorSeconds),
                Figure(others.Min(run => run.ProcessorSeconds)),
                Figure(predicted.ProcessorSeconds)
            );
        }
    }
}
