using System.Runtime.InteropServices;

namespace Slam.Cli;

/// <summary>
/// Turns Ctrl-C and a polite kill into a cancellation, and ends the process if the work does not stop.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    // Never disposed: a signal can arrive while the process ends.
    private static readonly CancellationTokenSource Source = new();

    private readonly PosixSignalRegistration[] registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
    ];

    public CancellationToken Token { get; } = Source.Token;

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private static void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Source.Cancel();
        new Thread(ExitAfterGrace) { IsBackground = true }.Start();
    }

    // A blocked read of standard input never sees the token. Cancelling has already removed unfinished files.
    private static void ExitAfterGrace()
    {
        Thread.Sleep(Grace);
        Console.Error.Write(Console.IsErrorRedirected ? "slam: cancelled\n" : "\e[?25h\nslam: cancelled\n");
        Environment.Exit(ExitCode.Cancelled);
    }
}
