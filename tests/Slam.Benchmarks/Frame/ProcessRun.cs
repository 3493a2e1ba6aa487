using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Slam.Benchmarks;

/// <summary>
/// A process that ended as expected: its wall-clock time and its output, or after a refusal its errors.
/// </summary>
internal sealed record ProcessRun(double Seconds, string Output)
{
    private const string GnuTime = "/usr/bin/time";

    /// <summary>The peak resident memory; NaN if it was not measured.</summary>
    public double Megabytes { get; private init; } = double.NaN;

    /// <summary>User and system time over all threads; NaN if it was not measured.</summary>
    public double ProcessorSeconds { get; private init; } = double.NaN;

    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>The population that <c>slam fit --json</c> took.</summary>
    public string Population => Json.GetProperty("population").GetProperty("kind").GetString()!;

    public static ProcessRun Of(ProcessStartInfo start, int status = 0)
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == status
            ? new(seconds, status == 0 ? output : errors.Result)
            : throw Failure(process, errors.Result);
    }

    public static ProcessRun WithMemory(string program, string[] arguments, string reportFile, int status = 0)
    {
        if (!OperatingSystem.IsLinux() || !File.Exists(GnuTime))
        {
            return Of(new(program, arguments), status);
        }

        var run = Of(new(GnuTime, ["-q", "-f", "%M %U %S", "-o", reportFile, program, .. arguments]), status);
        double[] used =
        [
            .. File.ReadAllText(reportFile).Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
        ];
        return run with { Megabytes = used[0] * 1024 / 1e6, ProcessorSeconds = used[1] + used[2] };
    }

    /// <summary>Starts a process whose output and errors the caller reads.</summary>
    public static Process Start(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new BenchmarkException($"Cannot start '{start.FileName}'. Install it, or give its path.");
        }
    }

    public static BenchmarkException Failure(Process process, string errors) =>
        new(
            $"{process.StartInfo.FileName} {string.Join(' ', process.StartInfo.ArgumentList)} "
                + $"ended with status {process.ExitCode}:\n{errors}"
        );
}
