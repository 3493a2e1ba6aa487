using System.CommandLine;

namespace Slam.Benchmarks;

/// <summary>
/// A named benchmark. A subclass is found by itself; it adds any options of its own in its constructor.
/// </summary>
internal abstract class BenchmarkCommand : Command
{
    private readonly Option<string> tool = new("--slam")
    {
        Description = "The installed tool to time.",
        DefaultValueFactory = _ => "slam",
    };

    private readonly Option<int> runs = new("--runs")
    {
        Description = "How often to run the tool for each figure; the median counts.",
        DefaultValueFactory = _ => 5,
    };

    protected BenchmarkCommand(string name, string description)
        : base(name, description)
    {
        Add(tool);
        Add(runs);
        SetAction(parsed =>
        {
            using var bench = new Bench(parsed, parsed.GetValue(tool)!, Math.Max(1, parsed.GetValue(runs)));
            Console.CancelKeyPress += (_, _) => bench.Dispose();
            try
            {
                Run(bench);
                return 0;
            }
            catch (BenchmarkException problem)
            {
                Console.Error.WriteLine(problem.Message);
                return 1;
            }
        });
    }

    protected abstract void Run(Bench bench);

    /// <summary>Adds an option with a default.</summary>
    protected Option<T> AddOption<T>(string name, string description, T fallback)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            DefaultValueFactory = _ => fallback,
            AllowMultipleArgumentsPerToken = typeof(T).IsArray,
        };
        Add(option);
        return option;
    }

    /// <summary>Adds <c>--rows</c>, which picks among these names and by default takes all.</summary>
    protected Option<string[]> AddRows(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return AddOption("--rows", "The rows to run.", all).AcceptOnlyFromAmong(all);
    }

    /// <summary>Adds <c>--data</c>.</summary>
    protected void AddReferenceData() =>
        AddOption(
            "--data",
            "The folder of the real data sets.",
            Environment.GetEnvironmentVariable("SLAM_REFERENCE_DATA") ?? ""
        );
}

/// <summary>A measurement could not be made. The message says why.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
