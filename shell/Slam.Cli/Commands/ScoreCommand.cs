using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam score</c>: classifies persons with a saved fit, a batch at a time.</summary>
internal sealed class ScoreCommand : SlamCommand
{
    private readonly Argument<string> fit = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "The persons to classify; items are matched to the fit's by name. - is standard input.",
    };

    private readonly Option<bool> ready = new("--ready")
    {
        Description =
            "Add a column with the attributes that each person lacks, but has the prerequisites of. The JSON has it anyway.",
    };

    private readonly OutFile file;
    private readonly GroupOption groups;
    private readonly InputFlags input = InputFlags.ForResponses();

    public ScoreCommand()
        : base(
            "score",
            "Classify persons with a saved fit: the most probable pattern and each attribute's mastery, as CSV.",
            "slam score results/fit.json new.csv --id student --out scores.csv",
            "slam score results/fit.json new.csv --json"
        )
    {
        Add(fit);
        Add(responses);
        file = new(this);
        Add(ready);
        groups = new(this);
        input.AddTo(this);
    }

    public override void Run(Invocation call) =>
        file.Write(call, [call.Get(fit), call.Get(responses)], stream => Score(call, stream));

    private void Score(Invocation call, Stream stream)
    {
        var (saved, options) = groups.Read(
            call,
            SavedFit.Open(call.Get(fit), call.Get(responses)),
            input.Read(call.Parsed)
        );
        HashSet<string> met = [];
        var batches = DatasetReader
            .ReadBatches(call.Get(responses), saved.Model.Q, options, cancellation: call.Cancellation)
            .Select(batch =>
            {
                var data = batch.Value.WithWarnings(
                    saved.SmallGroups(name => batch.Value.Responses.Groups.Names.Contains(name) && met.Add(name))
                );
                call.Warn(data.Warnings);
                return data;
            });
        if (call.Json)
        {
            PersonScores.WriteFitJson(saved, batches, stream, call.Map);
        }
        else
        {
            PersonScores.WriteFitCsv(saved, batches, stream, call.Map, call.Get(ready));
        }
    }
}
