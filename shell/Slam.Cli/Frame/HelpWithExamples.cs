using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Slam.Cli;

/// <summary>The standard help, followed by the command's examples; for the root, the first of each command.</summary>
internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        standard.Invoke(parseResult);
        var (command, output) = (parseResult.CommandResult.Command, parseResult.InvocationConfiguration.Output);
        var examples = (command as SlamCommand)?.Examples
            ?? command.Subcommands.OfType<SlamCommand>().SelectMany(each => each.Examples.Take(1));
        output.WriteLine("Examples:");
        foreach (var example in examples)
        {
            output.WriteLine($"  {example}");
        }

        output.WriteLine();
        var failedClaim = command is VerifyCommand ? "3 a claim fails, " : "";
        output.WriteLine($"Exit status: 0 done, 2 bad input or usage, {failedClaim}130 cancelled, 1 anything else.");
        return ExitCode.Done;
    }
}
