using System.CommandLine;
using System.Runtime.InteropServices;

namespace Slam.Benchmarks;

/// <summary>
/// One run of a benchmark: its options, the tool under test, and a folder that is deleted afterwards.
/// </summary>
internal sealed class Bench(ParseResult parsed, string tool, int runs) : IDisposable
{
    private const double EnoughSeconds = 5;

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

    /// <summary>How <see cref="InTurn"/> measures, for a table's caption.</summary>
    public string InTurnMethod => $"median of {runs} runs, or of fewer once they have taken {EnoughSeconds} s";

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    /// <summary>The text of the option with this name.</summary>
    public string Get(string option) => parsed.GetValue<string>(option)!;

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

    /// <summary>Runs the tool once, start-up included and nothing in between.</summary>
    public ProcessRun Bare(params string[] arguments) => ProcessRun.Of(new(tool, arguments));

    /// <summary>The <see cref="Bare"/> run with the median time among <c>--runs</c>.</summary>
    public ProcessRun Median(params string[] arguments) => Median(() => Bare(arguments));

    /// <summary>The run with the median time among <c>--runs</c>.</summary>
    public ProcessRun Median(Func<ProcessRun> run) => Middle([.. Enumerable.Range(0, runs).Select(_ => run())]);

    /// <summary>
    /// The median run of each rival. They take turns, so that a drift in the machine's speed meets all alike, and
    /// long ones get fewer rounds than <c>--runs</c>.
    /// </summary>
    public ProcessRun[] InTurn(params Func<ProcessRun>[] rivals)
    {
        var rounds = new List<ProcessRun[]>();
        while (
            rounds.Count < runs
            && (rounds.Count % 2 == 0 || rounds.Sum(round => round.Max(run => run.Seconds)) < EnoughSeconds)
        )
        {
            rounds.Add([.. rivals.Select(run => run())]);
        }

        return [.. rivals.Select((_, rival) => Middle([.. rounds.Select(round => round[rival])]))];
    }

    /// <summary>The folder that <c>slam simulate</c> fills, given its options with spaces between them.</summary>
    public string Simulate(string options, params string[] more)
    {
        var name = options + string.Concat(more.Select(Path.GetFileName));
        var folder = PathOf(string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')));
        if (!Directory.Exists(folder))
        {
            Slam(["simulate", "--out", folder, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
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

    private static ProcessRun Middle(ProcessRun[] all) => all.OrderBy(run => run.Seconds).ElementAt(all.Length / 2);
}
