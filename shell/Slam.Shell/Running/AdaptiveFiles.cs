using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What <c>slam next</c> and <c>slam adapt</c> write.</summary>
internal static class AdaptiveFiles
{
    public static void WriteNextCsv(Dataset data, ValueList<NextItem> items, Stream stream)
    {
        using var writer = TextFile.Writer(stream);
        var rows = new CsvRows(writer);
        rows.Raw("id,item,status,reason").EndRow();
        foreach (var (id, next) in data.Ids.Zip(items))
        {
            rows.Texts([id, NameOf(next, data.Q) ?? "", Names.Of(next.Status), next.Reason]).EndRow();
        }
    }

    public static void WriteNextJson(Dataset data, ValueList<NextItem> items, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteObjects("persons", data.Ids.Zip(items), person =>
        {
            json.WriteString("id", person.First);
            json.WriteString("item", NameOf(person.Second, data.Q));
            json.WriteString("status", Names.Of(person.Second.Status));
            json.WriteString("reason", person.Second.Reason);
        });
        json.WriteWarnings(data.Warnings);
        json.WriteEndObject();
    }

    /// <summary>The persons as <c>slam score</c> gives them for the answers that were asked for.</summary>
    public static void WriteReplay(
        Fit fit,
        Dataset data,
        Replay replay,
        AgreementCurve? curve,
        bool isJson,
        Stream stream,
        BlockMap map
    )
    {
        static string Member(string name, string value) => $"  \"{name}\": {value},\n";
        static string Shares(ValueList<double> shares) => $"[{string.Join(", ", shares.Select(OutputText.Number))}]";
        var extras = new PersonExtras(
            [
                ("items", false, person =>
                    replay.Tests[person].Learner.Answers.Select(answer => data.Q.Steps.Names[answer.Item])
                ),
                ("status", true, person => [Names.Of(replay.Tests[person].End.Status)]),
                ("reason", true, person => [replay.Tests[person].End.Reason]),
            ],
            Member("meanLength", OutputText.Number(replay.MeanLength))
                + Member("promised", OutputText.Number(replay.Promised))
                + Member("agreement", OutputText.Number(replay.Agreement))
                + (
                    curve is null
                        ? ""
                        : Member("byLength", Shares(curve.Chosen)) + Member("atRandom", Shares(curve.Random))
                )
        );
        Dataset asked = new(data.Q, replay.Asked, data.PersonIds, data.Warnings);
        PersonScores.WriteWith(extras, fit, [asked], stream, new() { Json = isJson }, map);
    }

    private static string? NameOf(NextItem next, QMatrix q) =>
        next.Item.IsAvailable ? q.Steps.Names[next.Item.Value] : null;
}
