using System.CommandLine;

namespace Slam.Benchmarks;

/// <summary>The time and memory of the commands that follow a fit.</summary>
internal sealed class InferenceBenchmark : BenchmarkCommand
{
    private readonly Option<int> persons;

    public InferenceBenchmark()
        : base("inference", "Time and memory of slam score, slam diagnose and --bootstrap.") =>
        persons = AddOption("--persons", "Persons in the largest file that is scored.", 10_000_000);

    protected override void Run(Bench bench)
    {
        MarkdownTable.Start("One run of each, start-up and files included.", "Task", "Seconds", "Peak MB");
        void Time(string task, params string[] arguments)
        {
            var run = bench.Slam(arguments);
            MarkdownTable.Row(task, MarkdownTable.Figure(run.Seconds), MarkdownTable.Figure(run.Megabytes));
        }

        string Data(int attributes, int count) => bench.Simulate($"--attributes {attributes} --persons {count}");
        string Responses(int attributes, int count) => Path.Combine(Data(attributes, count), "responses.csv");
        string Fit(int attributes, params string[] options)
        {
            var results = bench.PathOf($"fit-{attributes}");
            bench.Slam(["fit", .. Bench.DataIn(Data(attributes, 2000)), "--out", results, .. options]);
            return Path.Combine(results, "fit.json");
        }

        var (many, scores) = (bench.Get(persons), bench.PathOf("scores.csv"));
        var (sparse, dense) = (Fit(10), Fit(12, "--select", "none", "--max-iterations", "5"));
        Time($"score {many:N0} persons, 30 items, 10 patterns", "score", sparse, Responses(10, many), "--out", scores);
        Time("score 100,000 persons, 4,096 patterns", "score", dense, Responses(12, 100_000), "--out", scores);
        Time("diagnose 2,000 persons, 30 items", "diagnose", sparse, Responses(10, 2000));
        Time("diagnose 2,000 persons, 99 items", "diagnose", Fit(33), Responses(33, 2000));
        Time(
            "fit with --bootstrap 100, 1,000 persons, 10 attributes",
            ["fit", .. Bench.DataIn(Data(10, 1000)), "--bootstrap", "100"]
        );
    }
}
