using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Slam.Benchmarks;

/// <summary>
/// An R package's computing time. If it was stopped, the time is a lower bound and the likelihood NaN.
/// </summary>
internal sealed record PeerRun(string Package, double Seconds, double LogLikelihood, bool Stopped)
{
    /// <summary>Runs time-peer.R, and ends it once it has computed for <paramref name="cap"/> seconds.</summary>
    public static PeerRun Of(string package, string job, string folder, string library, double cap)
    {
        var start = new ProcessStartInfo(
            "Rscript",
            [Path.Combine(AppContext.BaseDirectory, "time-peer.R"), package, job, folder]
        );
        if (library != "")
        {
            start.Environment["R_LIBS"] = library;
        }

        using var process = ProcessRun.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        var version = Await(process, "started ") ?? throw Failure(process, errors);
        if (!Task.Run(() => Await(process, "ended")).Wait(TimeSpan.FromSeconds(cap)))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return new($"{package} {version}", cap, double.NaN, Stopped: true);
        }

        var result = JsonElement.Parse("{" + (Await(process, "{") ?? throw Failure(process, errors)));
        process.WaitForExit();
        var likelihood = double.TryParse(
            result.GetProperty("logLikelihood").GetString(),
            CultureInfo.InvariantCulture,
            out var value
        )
            ? value
            : double.NaN;
        return new($"{package} {version}", result.GetProperty("seconds").GetDouble(), likelihood, Stopped: false);
    }

    public override string ToString() => $"{Package}: {(Stopped ? "over " : "")}{MarkdownTable.Figure(Seconds)} s";

    // The rest of the next line with this start; null if the script ends first.
    private static string? Await(Process process, string start)
    {
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.StartsWith(start, StringComparison.Ordinal))
            {
                return line[start.Length..];
            }
        }

        return null;
    }

    private static BenchmarkException Failure(Process process, Task<string> errors)
    {
        process.WaitForExit();
        return ProcessRun.Failure(process, errors.Result);
    }
}
