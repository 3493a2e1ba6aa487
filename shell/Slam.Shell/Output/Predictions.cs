using Slam.Core;

namespace Slam.Shell;

/// <summary>The chance of a right answer for some persons and items: what <c>slam predict</c> prints. Immutable; equal by content.</summary>
public sealed partial record Predictions
{
    // A log's pairs are made as they are written, as millions of them would not fit in memory.
    private readonly Func<int, PairRow> pairAt;

    private Predictions(
        Func<int, PairRow> pairAt,
        ValueList<double> chances,
        ValueList<ValueList<double>> scores,
        ValueList<Warning> warnings
    )
    {
        (this.pairAt, Probabilities, Scores, Warnings) = (pairAt, chances, scores, warnings);
        var (known, right) = (new List<double>(chances.Count), new List<bool>(chances.Count));
        for (var at = 0; at < chances.Count; at++)
        {
            var response = pairAt(at).Response;
            foreach (
                var step in scores.Count > 0 ? PredictionQuality.Steps(scores[at], response)
                : response < 0 ? []
                : [(chances[at], response == 1)]
            )
            {
                known.Add(step.Chance);
                right.Add(step.Right);
            }
        }

        Quality =
            known.Count == 0
                ? Reported<PredictionQuality>.Not("no pair has a response")
                : Reported<PredictionQuality>.Of(
                    PredictionQuality.Weighted(
                        scores.Count == 0 && known.Count == chances.Count ? chances.Items : [.. known],
                        [.. right],
                        null,
                        null
                    )
                );
    }

    /// <summary>What was asked for, in its order.</summary>
    public ValueList<PairRow> Pairs => field ??= [.. Rows];

    /// <summary>One chance for each pair.</summary>
    public ValueList<double> Probabilities { get; }

    /// <summary>With partial credit, each pair's chance of each score from 0 up; otherwise empty. <see cref="Probabilities"/> is then that of full credit, and <see cref="Quality"/> is over the steps that were tried.</summary>
    public ValueList<ValueList<double>> Scores { get; }

    /// <summary>How well the chances foretold the pairs' responses, where those are known. Each pair counts once.</summary>
    public Reported<PredictionQuality> Quality { get; }

    /// <summary>The notes on the inputs, and on the pairs whose chance rests on less than it may seem to.</summary>
    public ValueList<Warning> Warnings { get; }

    private IEnumerable<PairRow> Rows => Enumerable.Range(0, Probabilities.Count).Select(pairAt);

    /// <summary>Writes the columns id, item and probability, and response if any is known. The stream is left open.</summary>
    public void WriteCsv(Stream stream)
    {
        using var writer = TextFile.Writer(stream);
        var rows = new CsvRows(writer);
        var width = Scores.Select(chances => chances.Count).DefaultIfEmpty().Max();
        rows.Raw(Quality.IsAvailable ? "id,item,probability,response" : "id,item,probability");
        rows.Texts(width == 0 ? [] : ["expectedScore", .. Enumerable.Range(0, width).Select(score => $"P({score})")])
            .EndRow();
        foreach (var (at, pair) in Rows.Index())
        {
            rows.Text(pair.Id).Text(pair.ItemLabel).Number(Probabilities[at]);
            if (Quality.IsAvailable)
            {
                rows.Number(pair.Response == Responses.Missing ? null : pair.Response);
            }

            if (width > 0)
            {
                rows.Number(Expected(at));
            }

            for (var score = 0; score < width; score++)
            {
                rows.Number(score < Scores[at].Count ? Scores[at][score] : null);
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

            json.WriteObjects("predictions", Rows.Zip(Probabilities, Enumerable.Range(0, Probabilities.Count)), row =>
            {
                json.WriteString("id", row.First.Id);
                json.WriteString("item", row.First.ItemLabel);
                json.WriteNumber("probability", row.Second);
                if (Scores.Count > 0)
                {
                    json.WriteNumber("expectedScore", Expected(row.Third));
                    json.WriteNumbers("scores", Scores[row.Third]);
                }

                if (row.First.Response != Responses.Missing)
                {
                    json.WriteNumber("response", row.First.Response);
                }
            });
            json.WriteWarnings(Warnings);
            json.WriteEndObject();
        });

    /// <inheritdoc/>
    public bool Equals(Predictions? other) =>
        other is not null
        && (Probabilities, Scores, Warnings) == (other.Probabilities, other.Scores, other.Warnings)
        && Rows.SequenceEqual(other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => Probabilities.GetHashCode();

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        Wording.Count(Probabilities.Count, "prediction")
        + Quality.Match(
            quality =>
                $"; on the {Wording.Fixed(quality.Count, 0)} {(Scores.Count > 0 ? "steps " : "")}with a response, "
                + quality.Auc.Match(auc => $"AUC {Wording.Fixed(auc, 4)} and ", _ => "")
                + $"log-loss {Wording.Fixed(quality.LogLoss, 4)}",
            _ => ""
        );

    private double Expected(int pair) => Scores[pair].Select((chance, score) => chance * score).Sum();
}
