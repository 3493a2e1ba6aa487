using Slam.Core;

namespace Slam.Shell;

/// <summary>The chance of a right answer for some persons and items: what <c>slam predict</c> prints. Immutable; equal by content.</summary>
public sealed partial record Predictions
{
    private Predictions(ValueList<PairRow> pairs, ValueList<double> probabilities, ValueList<Warning> warnings)
    {
        (Pairs, Probabilities, Warnings) = (pairs, probabilities, warnings);
        int[] known = [.. Enumerable.Range(0, pairs.Count).Where(at => pairs[at].Response != Responses.Missing)];
        Quality =
            known.Length == 0
                ? Reported<PredictionQuality>.Not("no pair has a response")
                : Reported<PredictionQuality>.Of(
                    PredictionQuality.Of(
                        known.Select(at => probabilities[at]),
                        known.Select(at => pairs[at].Response == 1)
                    )
                );
    }

    /// <summary>What was asked for, in its order.</summary>
    public ValueList<PairRow> Pairs { get; }

    /// <summary>One chance for each pair.</summary>
    public ValueList<double> Probabilities { get; }

    /// <summary>How well the chances foretold the pairs' responses, where those are known. Each pair counts once.</summary>
    public Reported<PredictionQuality> Quality { get; }

    /// <summary>The notes on the inputs, and on the pairs whose chance rests on less than it may seem to.</summary>
    public ValueList<Warning> Warnings { get; }

    /// <summary>Writes the columns id, item and probability, and response if any is known. The stream is left open.</summary>
    public void WriteCsv(Stream stream)
    {
        using var writer = TextFile.Writer(stream);
        var rows = new CsvRows(writer);
        rows.Raw(Quality.IsAvailable ? "id,item,probability,response" : "id,item,probability").EndRow();
        foreach (var (pair, chance) in Pairs.Zip(Probabilities))
        {
            rows.Text(pair.Id).Text(pair.ItemLabel).Number(chance);
            if (Quality.IsAvailable)
            {
                rows.Number(pair.Response == Responses.Missing ? null : pair.Response);
            }

            rows.EndRow();
        }
    }

    /// <summary>Writes one JSON document. The stream is left open.</summary>
    public void WriteJson(Stream stream) => JsonText.Write(stream, json =>
        {
            json.WriteStartObject();
            if (Quality.IsAvailable)
            {
                PredictionJson.WriteQuality(json, Quality.Value);
            }

            json.WriteObjects("predictions", Pairs.Zip(Probabilities), row =>
            {
                json.WriteString("id", row.First.Id);
                json.WriteString("item", row.First.ItemLabel);
                json.WriteNumber("probability", row.Second);
                if (row.First.Response != Responses.Missing)
                {
                    json.WriteNumber("response", row.First.Response);
                }
            });
            json.WriteWarnings(Warnings);
            json.WriteEndObject();
        });

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        Wording.Count(Pairs.Count, "prediction")
        + Quality.Match(
            quality =>
                $"; on the {Wording.Fixed(quality.Count, 0)} with a response, "
                + quality.Auc.Match(auc => $"AUC {Wording.Fixed(auc, 4)} and ", _ => "")
                + $"log-loss {Wording.Fixed(quality.LogLoss, 4)}",
            _ => ""
        );
}
