using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The quality of predictions, and the <c>crossValidation</c> of <c>fit.json</c>, which is absent unless one was run.</summary>
internal static class PredictionJson
{
    private const string Models = "crossValidation";
    private const string Summary = "crossValidationSummary";

    public static Reported<CrossValidation> None { get; } = Reported<CrossValidation>.Not("no answers were held out");

    public static void WriteQuality(Utf8JsonWriter json, PredictionQuality quality)
    {
        json.WriteNumberOrNull("auc", quality.Auc.OrNull());
        json.WriteNumber("logLoss", quality.LogLoss);
        json.WriteObjects("calibration", quality.Calibration, tenth =>
        {
            json.WriteNumber("count", tenth.Count);
            json.WriteNumber("predicted", tenth.Predicted);
            json.WriteNumber("observed", tenth.Observed);
        });
    }

    public static void Write(Utf8JsonWriter json, Reported<CrossValidation> validation)
    {
        if (!validation.IsAvailable)
        {
            return;
        }

        json.WriteObjects(Models, validation.Value.Models, model =>
        {
            json.WriteString("model", model.Model);
            WriteQuality(json, model.Quality);
            json.WriteObject("difference", () =>
            {
                json.WriteNumber("auc", model.Difference.Auc);
                json.WriteNumber("aucError", model.Difference.AucError);
                json.WriteNumber("logLoss", model.Difference.LogLoss);
                json.WriteNumber("logLossError", model.Difference.LogLossError);
            });
        });
        json.WriteObject(Summary, () =>
        {
            json.WriteNumber("folds", validation.Value.Folds);
            json.WriteString("verdict", Names.Of(validation.Value.Verdict));
            json.WriteString("conclusion", validation.Value.Conclusion);
            json.WriteStrings("leftOut", validation.Value.LeftOut);
        });
    }

    /// <summary>The verdict and the conclusion are derived afresh.</summary>
    public static Reported<CrossValidation> Read(JsonField root)
    {
        if (root.Optional(Models) is not { } list)
        {
            return None;
        }

        var models = list.List(model => new ValidatedModel(
            model["model"].Text,
            ReadQuality(model),
            ReadDifference(model["difference"])
        ));
        return models is [_, .., { Model: Rivals.OneAbility }]
            ? Reported<CrossValidation>.Of(
                new(root[Summary]["folds"].Count, models, root[Summary]["leftOut"].List(reason => reason.Text))
            )
            : throw list.Wrong($"the fitted model first and {Rivals.OneAbility} last");
    }

    private static PredictionQuality ReadQuality(JsonField model) =>
        model["calibration"]
            .List(tenth => new CalibrationBin(tenth["count"].Count, tenth["predicted"].Share, tenth["observed"].Share))
            is [_, ..] tenths
            ? new(Reported<double>.Of(model["auc"].Share), model["logLoss"].Number, tenths)
            : throw model["calibration"].Wrong("a list of tenths");

    private static PredictionDifference ReadDifference(JsonField gap) =>
        new(gap["auc"].Number, gap["aucError"].Number, gap["logLoss"].Number, gap["logLossError"].Number);
}
