using System.Text;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>Where the tool writes. Tests pass their own streams.</summary>
/// <param name="Output">Standard output, for results; always UTF-8.</param>
/// <param name="Error">Standard error, for warnings, progress and errors.</param>
internal sealed record Terminal(Stream Output, TextWriter Error)
{
    /// <summary>The width of the screen that shows standard output; 0 for a file or a pipe.</summary>
    public int Width { get; init; }

    /// <summary>Whether headings may be bold.</summary>
    public bool Styled { get; init; }

    /// <summary>Whether standard error is a screen that can show a progress bar.</summary>
    public bool Interactive { get; init; }

    public static Terminal FromConsole()
    {
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            // The code page belongs to the console, which outlives the process.
            var before = Console.OutputEncoding;
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = before;
            Console.OutputEncoding = new UTF8Encoding(false);
        }

        var capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var error = TextFile.Writer(Console.OpenStandardError());
        error.AutoFlush = true;
        return new(Console.OpenStandardOutput(), error)
        {
            Width = Console.IsOutputRedirected ? 0 : Math.Max(Console.WindowWidth, 0),
            Styled =
                capable
                && !Console.IsOutputRedirected
                && !OperatingSystem.IsWindows()
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            Interactive = capable && !Console.IsErrorRedirected,
        };
    }

    /// <summary>Writes to standard error a message that may hold users' text and line breaks.</summary>
    public void Tell(string message) =>
        Error.WriteLine(string.Join('\n', message.Split('\n').Select(OutputText.Printable)));
}
