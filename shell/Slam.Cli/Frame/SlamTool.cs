using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>
/// Parses a command line, runs the command, and turns every ending into a message and an exit status.
/// </summary>
internal static class SlamTool
{
    private const string Description =
        "Cognitive diagnosis: which skill patterns exist, what precedes what, and whether the data can tell.";

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            Dispatch(arguments.Length == 0 ? ["--help"] : arguments, terminal, cancellation);
            terminal.Output.Flush();
            return arguments.Length == 0 ? ExitCode.BadInput : ExitCode.Done;
        }
        catch (Exception problem)
        {
            var (status, message) = cancellation.IsCancellationRequested
                ? (ExitCode.Cancelled, "cancelled")
                : Explain(problem);
            terminal.Tell($"slam: {FlagNames.In(message)}");
            return status;
        }
    }

    internal static (int Status, string Message) Explain(Exception problem) =>
        problem switch
        {
            AggregateException { InnerException: { } inner } => Explain(inner),
            OperationCanceledException => (ExitCode.Cancelled, "cancelled"),
            FailedClaimException => (ExitCode.NotVerified, problem.Message),
            UsageException
            or InputException
            or LimitExceededException
            or OutputRefusedException
            or StudyFolderException => (ExitCode.BadInput, problem.Message),

            _ when Refusal.Is(problem) => (ExitCode.BadInput, Problems.MessageOf(problem)),
            IOException or UnauthorizedAccessException => (ExitCode.Failed, problem.Message),
            OutOfMemoryException => (ExitCode.Failed, "out of memory. Use fewer persons, items or candidates."),
            _ when Environment.GetEnvironmentVariable("SLAM_TRACE") == "1" => (ExitCode.Failed, problem.ToString()),
            _ => (ExitCode.Failed, $"internal error: {problem.Message}\nSet SLAM_TRACE=1 to see where it arose."),
        };

    private static void Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var common = new CommonOptions();

        // With response files on, a file or column named @x would be read as more arguments.
        var parsed = Root(common).Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction || parsed.Errors.Count > 0)
        {
            var name = parsed.CommandResult.Command is SlamCommand failed ? $"slam {failed.Name}" : "slam";
            var messages = parsed.Errors.Select(error => error.Message).Distinct();
            throw new UsageException($"{string.Join("\nslam: ", messages)}\nSee '{name} --help'.");
        }

        if (parsed.Action is not null)
        {
            using var output = TextFile.Writer(terminal.Output);
            parsed.Invoke(
                new()
                {
                    Output = output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
            return;
        }

        var command =
            parsed.CommandResult.Command as SlamCommand
            ?? throw new UsageException("Name a command. See 'slam --help'.");
        using var call = new Invocation(parsed, common, terminal, cancellation);
        command.Run(call);
    }

    private static Command Root(CommonOptions common)
    {
        var help = new HelpOption("--help", "-h") { Description = "Show this help, with examples." };
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        var version = new Option<bool>("--version")
        {
            Description = "Show the version.",
            Arity = ArgumentArity.Zero,
            Action = new ShowVersion(),
        };
        var root = new Command("slam", Description) { help, version };
        foreach (var option in common.All)
        {
            option.Recursive = true;
            root.Add(option);
        }

        Array.ForEach(CommandList.Create(), root.Add);
        return root;
    }

    private sealed class ShowVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = RuntimeFeature.IsDynamicCodeSupported ? "portable" : "native";
            var vectors =
                Vector512.IsHardwareAccelerated ? "512-bit vectors"
                : Vector256.IsHardwareAccelerated ? "256-bit vectors"
                : Vector128.IsHardwareAccelerated ? "128-bit vectors"
                : "no vectors";
            parseResult.InvocationConfiguration.Output.WriteLine($"{Software.Version} ({code}, {vectors})");
            return ExitCode.Done;
        }
    }
}
