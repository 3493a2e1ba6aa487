using System.Diagnostics;

namespace Slam.Benchmarks;

/// <summary>A peer at work on one thread. Disposing ends it.</summary>
internal sealed class PeerProcess : IDisposable
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(100);

    private readonly Process process;
    private readonly Task<string> errors;

    public PeerProcess(ProcessStartInfo start)
    {
        foreach (var library in new[] { "OMP", "OPENBLAS", "MKL" })
        {
            start.Environment[$"{library}_NUM_THREADS"] = "1";
        }

        process = ProcessRun.Start(start);
        errors = process.StandardError.ReadToEndAsync();
    }

    /// <summary>The rest of the next line with this start.</summary>
    public async Task<string> After(string start)
    {
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.StartsWith(start, StringComparison.Ordinal))
            {
                return line[start.Length..];
            }
        }

        await process.WaitForExitAsync();
        throw ProcessRun.Failure(process, await errors);
    }

    /// <summary>All further output of a process that ends well.</summary>
    public async Task<string> Rest()
    {
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? output : throw ProcessRun.Failure(process, await errors);
    }

    /// <summary>
    /// Waits for an output, or until the process has used <paramref name="limit"/> more seconds of processor time.
    /// The seconds are those last seen, so they never overstate.
    /// </summary>
    public (double Seconds, bool Stopped) Watch(Task output, double limit)
    {
        var (before, seconds) = (Used(), 0.0);
        while (Task.WaitAny([output], Glance) < 0)
        {
            seconds = Used() - before ?? seconds;
            if (seconds >= limit)
            {
                return (seconds, true);
            }
        }

        return (seconds, false);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    // A process that has just ended has no time to read.
    private double? Used()
    {
        try
        {
            process.Refresh();
            return process.TotalProcessorTime.TotalSeconds;
        }
        catch (Exception gone) when (gone is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }
}
