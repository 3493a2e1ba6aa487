using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam diagnose</c>: the uncertainty and the fit of a saved fit.</summary>
internal sealed class DiagnoseCommand : SlamCommand
{
    private readonly Argument<string> file = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "The responses that were fitted, read with the same options; - is standard input.",
    };

    private readonly Option<bool> all = new("--all")
    {
        Description = "List every item and pattern, and the effects too.",
    };

    private readonly InputFlags input = InputFlags.ForResponses();

    public DiagnoseCommand()
        : base(
            "diagnose",
            "Standard errors, model and item fit, classification accuracy and Q-matrix validation of a saved fit.",
            "slam diagnose results/fit.json responses.csv",
            "slam diagnose results/fit.json responses.csv --weights weight --json"
        )
    {
        Add(file);
        Add(responses);
        Add(all);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var analysis = SavedFit.Open(call.Get(file), call.Get(responses));
        var fit = analysis.Fit;
        var data = SavedFit.Responses(analysis, call.Get(responses), input.Read(call.Parsed), call.Cancellation);
        var diagnosis = call.WithProgress(report => Diagnosis.Of(fit, data.Responses, call.Map, report));
        Warning[] unused =
            fit.Groups.Count == 0 && data.Responses.Groups.Names.Count > 0
                ? [new("no-groups", "The fit has no groups, so no item is tested for bias. Fit again with --group.")]
                : [];
        diagnosis = diagnosis with { Warnings = [.. data.Warnings, .. unused, .. diagnosis.Warnings] };
        call.Warn(diagnosis.Warnings);
        if (call.Json)
        {
            DiagnosisJson.Write(fit, diagnosis, call.Output);
            return;
        }

        new DiagnosisSummary(call.Page, fit, diagnosis, call.Get(all)).Write();
        call.Page.Reading(data.Reading);
        FitSummary.WriteWarnings(call.Page, call.OnOneScreen ? [] : diagnosis.Warnings);
    }
}
