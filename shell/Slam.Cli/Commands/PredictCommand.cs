using System.CommandLine;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam predict</c>: the chance of a right answer, for given persons and items.</summary>
internal sealed class PredictCommand : SlamCommand
{
    private readonly Argument<string> fit = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "The persons' answers so far; items are matched to the fit's by name. - is standard input.",
    };

    private readonly Option<string?> pairs = new("--for")
    {
        Description =
            "Rows of person, item and, if known, response. A person who is not in RESPONSES gets the population's chance; every item must be in the fit.",
        HelpName = "PAIRS",
    };

    private readonly Option<bool> eachNext = new("--each-next")
    {
        Description =
            "In place of --for: RESPONSES is a log, and each of its rows is predicted from that person's earlier rows alone.",
    };

    private readonly OutFile file;
    private readonly GroupOption groups;
    private readonly InputFlags input = InputFlags.ForResponses();

    public PredictCommand()
        : base(
            "predict",
            "Give the chance of a right answer for each person and item in a file, as CSV.",
            "slam predict results/fit.json log.csv --for next.csv --out chances.csv",
            "slam predict results/fit.json train.csv --for test.csv --json",
            "slam predict results/fit.json log.csv --each-next --json"
        )
    {
        Add(fit);
        Add(responses);
        Add(pairs);
        Add(eachNext);
        file = new(this);
        groups = new(this);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        if (call.Get(eachNext) == call.Has(pairs))
        {
            throw new UsageException(
                "Give either --for with the pairs to predict, or --each-next for every row of the log."
            );
        }

        string[] inputs = [call.Get(fit), call.Get(responses), .. new[] { call.Get(pairs) }.OfType<string>()];
        if (inputs.Count(path => path == "-") > 1)
        {
            throw new UsageException(
                "Standard input can hold only one of the fit, the responses and the pairs. Give the others as files."
            );
        }

        file.Write(call, inputs, stream => Predict(call, stream));
    }

    private void Predict(Invocation call, Stream stream)
    {
        var (saved, options) = groups.Read(call, FitFile.Read(call.Get(fit)).Value, input.Read(call.Parsed));
        var asked = call.Get(pairs) is { } path
            ? DatasetReader.ReadPairs(path, saved.Model.Q, options, call.Cancellation).Value
            : null;
        options = asked is null ? options.WithOverTime() : options;

        var data = SavedFit.Persons(saved, call.Get(responses), options, call.Cancellation);
        var predictions = asked is null
            ? Predictions.EachNext(saved, data, call.Map)
            : Predictions.Of(saved, data, asked, call.Map);
        call.Warn(predictions.Warnings);
        if (call.Json)
        {
            predictions.WriteJson(stream);
            return;
        }

        predictions.WriteCsv(stream);
        if (predictions.Quality.IsAvailable)
        {
            call.Note($"{predictions}. {PredictionWording.Calibration(predictions.Quality.Value)}");
        }
    }
}
