using System.CommandLine;
using System.Text.Json;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>One run of a command: its parsed arguments, its threads, and where it writes.</summary>
internal sealed class Invocation(
    ParseResult parsed,
    CommonOptions common,
    Terminal terminal,
    CancellationToken cancellation
) : IDisposable
{
    private readonly ParallelBlockMap map = new(parsed.GetValue(common.Threads), cancellation);

    public ParseResult Parsed => parsed;

    public long Seed => Get(common.Seed);

    public bool Json => Get(common.Json);

    public bool Quiet => Get(common.Quiet);

    /// <summary>Runs blocks on <c>--threads</c> threads, and throws between blocks after Ctrl-C.</summary>
    public ParallelBlockMap Map => map;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Standard output as bytes, for CSV and the like.</summary>
    public Stream Output => terminal.Output;

    /// <summary>Standard output as a readable summary.</summary>
    public Page Page => field ??= new(terminal.Output, terminal.Width, terminal.Styled);

    /// <summary>Whether warnings and results both go to a screen.</summary>
    public bool OnOneScreen => terminal.Interactive && terminal.Width > 0 && !Quiet;

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>Whether the user typed this option.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Prints the command's one JSON document.</summary>
    public void WriteJson(Action<Utf8JsonWriter> write) => JsonText.Write(terminal.Output, write);

    /// <summary>Prints warnings to standard error, unless <c>--quiet</c>.</summary>
    public void Warn(IEnumerable<Warning> warnings)
    {
        foreach (var warning in warnings)
        {
            Note($"warning [{warning.Code}]: {OutputText.Printable(FlagNames.In(warning.Message))}");
        }
    }

    /// <summary>Prints a line to standard error, unless <c>--quiet</c>.</summary>
    public void Note(string message)
    {
        if (!Quiet)
        {
            terminal.Tell(message);
        }
    }

    /// <summary>Runs work that reports its progress, from any thread, to a bar shown only on a terminal.</summary>
    public T WithProgress<T>(Func<Action<FitProgress>, T> work) =>
        terminal.Interactive && !Quiet ? ProgressBar.Show(terminal.Error, work) : work(_ => { });

    /// <summary>Runs work that takes no token aside, while this thread listens for Ctrl-C.</summary>
    public T Stage<T>(string name, Func<T> work) =>
        WithProgress(progress =>
        {
            progress(new(name, 0, 1));
            return Task.Run(work).WaitAsync(cancellation).GetAwaiter().GetResult();
        });

    /// <summary>Checks, before any computing, that these files can be written and that none is an input.</summary>
    public OutputFolder OpenFolder(string folder, IEnumerable<string> names, IEnumerable<string?> inputs) =>
        OutputFolder.Open(folder, names, inputs.OfType<string>(), cancellation);

    public void Dispose() => map.Dispose();
}
