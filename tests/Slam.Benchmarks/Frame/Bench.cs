using System.CommandLine;
using System.Runtime.InteropServices;

namespace Slam.Benchmarks;

/// <summary>
/// One run of a benchmark: its options, the tool under test, and a folder that is deleted afterwards.
/// </summary>
internal sealed class Bench(ParseResult parsed, string tool, int runs) : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("slam-benchmark-");

    /// <summary>The processor, and how many of its cores this process may use.</summary>
    public static string Hardware
    {
        get
        {
            var model = File.Exists("/proc/cpuinfo")
                ? File.ReadLines("/proc/cpuinfo")
                    .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
                : null;
            return $"{model?.Split(':')[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}"}, "
                + $"{Environment.ProcessorCount} logical processors, {RuntimeInformation.OSDescription}";
        }
    }

    public int Runs => runs;

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    /// <summary>A path in the scratch folder.</summary>
    public string PathOf(string name) => Path.Combine(scratch.FullName, name);

    /// <summary>
    /// The arguments that name the data in a folder of <c>slam simulate</c> or of the reference data.
    /// </summary>
    public static string[] DataIn(string folder) =>
        [Path.Combine(folder, "responses.csv"), "--q", Path.Combine(folder, "q.csv")];

    /// <summary>Runs the tool once, with its peak memory where GNU time is installed.</summary>
    public ProcessRun Slam(params string[] arguments) => ProcessRun.WithMemory(tool, arguments, PathOf("memory.txt"));

    /// <summary>As <see cref="Slam"/>, for a request that must end with status 2.</summary>
    public ProcessRun Refusal(string[] arguments) => ProcessRun.WithMemory(tool, arguments, PathOf("memory.txt"), 2);

    /// <summary>The run with the median time among <c>--runs</c>, start-up included and nothing in between.</summary>
    public ProcessRun Median(params string[] arguments) =>
        Enumerable
            .Range(0, runs)
            .Select(_ => ProcessRun.Of(new(tool, arguments)))
            .OrderBy(run => run.Seconds)
            .ElementAt(runs / 2);

    /// <summary>The folder that <c>slam simulate</c> fills, given its options with spaces between them.</summary>
    public string Simulate(string options)
    {
        var folder = PathOf(string.Concat(options.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')));
        if (!Directory.Exists(folder))
        {
            Slam(["simulate", "--out", folder, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        }

        return folder;
    }

    public void Dispose()
    {
        if (Directory.Exists(scratch.FullName))
        {
            scratch.Delete(recursive: true);
        }
    }
}
