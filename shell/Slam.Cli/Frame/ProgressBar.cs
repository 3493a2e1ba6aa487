using Slam.Core;
using Slam.Shell;
using Spectre.Console;

namespace Slam.Cli;

/// <summary>One line that shows the current stage, and vanishes when the work ends.</summary>
internal static class ProgressBar
{
    public static T Show<T>(TextWriter screen, Func<Action<FitProgress>, T> work)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(screen),
                Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = 30 }, new PercentageColumn())
            .Start(context =>
            {
                var task = context.AddTask("starting", maxValue: 1);
                return work(progress =>
                {
                    task.Description = Markup.Escape(OutputText.Printable(progress.Stage));
                    task.Value = Math.Min((double)progress.Done / Math.Max(progress.Total, 1), 0.999);
                });
            });
    }
}
