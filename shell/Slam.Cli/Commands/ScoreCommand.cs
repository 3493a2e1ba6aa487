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

    private readonly Option<bool> personFit = new("--person-fit")
    {
        Description = "Add fitP, which is small where a person's answers are unlike any pattern's.",
    };

    private readonly Option<string?> reports = new("--reports")
    {
        Description =
            $"Also write a printable page for each person here, and {PersonPages.IndexName} with their file names.",
        HelpName = "DIR",
    };

    private readonly OutFile file;
    private readonly GroupOption groups;
    private readonly InputFlags input = InputFlags.ForResponses();

    public ScoreCommand()
        : base(
            "score",
            "Classify persons with a saved fit: the most probable pattern and each attribute's mastery, as CSV.",
            "slam score results/fit.json new.csv --id student --out scores.csv",
            "slam score results/fit.json new.csv --json",
            "slam score results/fit.json new.csv --id student --person-fit --reports pages"
        )
    {
        Add(fit);
        Add(responses);
        file = new(this);
        Add(ready);
        Add(personFit);
        Add(reports);
        groups = new(this);
        input.AddTo(this);
    }

    public override void Run(Invocation call) =>
        file.Write(call, [call.Get(fit), call.Get(responses)], stream => Score(call, stream));

    private void Score(Invocation call, Stream stream)
    {
        var analysis = SavedFit.Open(call.Get(fit), call.Get(responses));
        var (saved, options) = groups.Read(call, analysis, input.Read(call.Parsed));
        HashSet<string> met = [];
        using var folder = call.Get(reports) is { } place
            ? call.OpenFolder(place, [PersonPages.IndexName], [call.Get(fit), call.Get(responses)])
            : null;
        var pages = folder is null ? null : new PersonPages.Writer(saved, folder, call.Map);
        var batches = DatasetReader
            .ReadBatches(call.Get(responses), saved.Model.Q, options, cancellation: call.Cancellation)
            .Select(
                (batch, at) =>
                {
                    var data = batch.Value.WithWarnings([
                        .. at == 0 ? OccasionColumn.Doubts(analysis.InputWarnings) : [],
                        .. at == 0 ? saved.FailedChallenges() : [],
                        .. PersonChanges.Warnings(saved, batch.Value.Responses),
                        .. saved.SmallGroups(name =>
                            batch.Value.Responses.Groups.Names.Contains(name) && met.Add(name)
                        ),
                    ]);
                    data = data.WithWarnings(saved.Fitted.Cautions(data.Responses, statesMastery: true));
                    call.Warn(data.Warnings);
                    return data;
                }
            );
        var columns = new ScoreOptions
        {
            Json = call.Json,
            ReadyToLearn = call.Get(ready),
            PersonFit = call.Get(personFit),
            Seed = call.Seed,
        };
        PersonScores.WriteFit(saved, batches, stream, columns, call.Map, pages is null ? null : pages.Add);
        if (pages?.Finish() is var (count, warnings))
        {
            call.Warn(warnings);
            call.Note($"{Page.Count(count, "page")} in {call.Get(reports)}, listed in {PersonPages.IndexName}.");
        }
    }
}
