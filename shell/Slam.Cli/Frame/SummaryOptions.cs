using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The options that shape the printed form of an analysis, and the printing.</summary>
internal sealed class SummaryOptions
{
    private readonly Option<ValueList<double>?> at = Options.Parsed<ValueList<double>?>(
        "--at",
        "Also show the hierarchy at the points of the path nearest to these λ or Υ values.",
        "VALUES",
        TuningGrid.Parse
    );

    private readonly Option<bool> all = new("--all") { Description = "List every pattern, prerequisite and item." };

    public SummaryOptions(Command command)
    {
        command.Add(at);
        command.Add(all);
    }

    public ValueList<double> At(Invocation call) => call.Get(at) ?? [];

    /// <summary>
    /// Prints the result. Its warnings are repeated unless the reader has just seen them on the same screen.
    /// </summary>
    public void Print(Invocation call, Analysis analysis, bool warned)
    {
        if (call.Json)
        {
            call.Warn(call.Has(at) ? [new("ignored-option", "--at was ignored: the JSON has the whole path.")] : []);
            FitFile.Write(analysis, call.Output);
            return;
        }

        FitSummary.Write(call.Page, analysis, At(call), call.Get(all));
        if (!warned || !call.OnOneScreen)
        {
            FitSummary.WriteWarnings(call.Page, analysis.Warnings);
        }
        else if (analysis.Warnings.Count > 0)
        {
            call.Page.Heading($"{Page.Count(analysis.Warnings.Count, "warning")} above");
            call.Page.Paragraph(string.Join(", ", analysis.Warnings.Select(warning => warning.Code).Distinct()));
        }
    }
}
