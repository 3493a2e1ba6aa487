using System.Diagnostics;
using System.Globalization;

namespace Slam.Benchmarks;

/// <summary>Another program that does a row's work.</summary>
internal abstract record Peer
{
    /// <summary>Runs it on one thread, and stops it after <paramref name="limit"/> seconds of processor time.</summary>
    public abstract PeerRun Run(Bench bench, PeerWork work, string folder, double limit);

    // Unlike Result, this throws the task's own exception.
    protected static string Await(Task<string> text) => text.GetAwaiter().GetResult();
}

/// <summary>
/// A package that a script times. The script prints three lines: <c>started VERSION</c> once the data are read,
/// <c>ended SECONDS</c> with the processor time since then, and <c>result</c> with what the row's measure judges.
/// </summary>
/// <param name="Package">The script's first argument.</param>
/// <param name="Interpreter">The option that names the script's interpreter.</param>
/// <param name="Script">The script's file.</param>
internal sealed record ScriptPeer(string Package, string Interpreter, string Script) : Peer
{
    public override PeerRun Run(Bench bench, PeerWork work, string folder, double limit)
    {
        var script = Path.Combine(AppContext.BaseDirectory, "Peers", Script);
        var start = new ProcessStartInfo(bench.Get(Interpreter), [script, Package, work.Job, folder]);
        if (bench.Get("--r-library") is [_, ..] library)
        {
            start.Environment["R_LIBS"] = library;
        }

        using var process = new PeerProcess(start);
        var name = $"{Package} {Await(process.After("started "))}";
        var ended = process.After("ended ");
        return process.Watch(ended, limit) is (var seconds, Stopped: true)
            ? new(name, seconds, Quality: null)
            : new(
                name,
                double.Parse(Await(ended), CultureInfo.InvariantCulture),
                work.Measure.OfScript(folder, Await(process.After("result ")))
            );
    }
}

/// <summary>An earlier release of the tool, whose whole process counts.</summary>
internal sealed record EarlierRelease : Peer
{
    public override PeerRun Run(Bench bench, PeerWork work, string folder, double limit)
    {
        var tool = bench.Get("--release") is [_, ..] path
            ? path
            : throw new BenchmarkException("Name the tool of an earlier release with --release.");
        var name = $"Slam {ProcessRun.Of(new(tool, ["--version"])).Output.Trim()}";
        using var process = new PeerProcess(new(tool, [.. work.Measure.Fit(folder, work.Options), "--threads", "1"]));
        var output = process.Rest();
        var (seconds, stopped) = process.Watch(output, limit);
        return new(name, seconds, stopped ? null : work.Measure.OfTool(bench, folder, Await(output)));
    }
}
