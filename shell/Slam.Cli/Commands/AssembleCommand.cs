using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam assemble</c>: one short form for everybody.</summary>
internal sealed class AssembleCommand : SlamCommand
{
    private readonly Argument<string> fit = new("FIT")
    {
        Description = "A fit.json written by slam fit; its items are the bank.",
    };

    private readonly RuleOptions rule;
    private readonly OutFile file;

    public AssembleCommand()
        : base(
            "assemble",
            "Choose the items of a short fixed form, and show how well it will classify.",
            "slam assemble results/fit.json --length 12 --out form.csv",
            "slam assemble results/fit.json --length 12 --exclude Item3,Item7 --json"
        )
    {
        Add(fit);
        rule = new(this, isAdaptive: false);
        file = new(this, "Also write the form's Q-matrix to this file.");
    }

    public override void Run(Invocation call) => file.Write(call, [call.Get(fit)], stream =>
        {
            var saved = FitFile.Read(call.Get(fit)).Value.Fit;
            var form = call.WithProgress(progress =>
                FixedForm.Assemble(saved, rule.Read(call, saved.Model.Q), call.Seed, call.Map, progress)
            );
            stream.Write(file.IsGiven(call) ? System.Text.Encoding.UTF8.GetBytes(QTable.Text(form.Measurement.Q)) : []);
            call.Warn(form.Warnings);
            if (call.Json)
            {
                call.WriteJson(json => FormJson.Write(json, form));
            }
            else
            {
                FormSummary.Write(call.Page, form);
            }
        });
}
