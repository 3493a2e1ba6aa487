using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What the document of <c>slam diagnose</c> gains from groups.</summary>
internal static class GroupDiagnosisJson
{
    public static void Write(Utf8JsonWriter json, Fit fit, GroupDiagnosis diagnosis)
    {
        var q = fit.Model.Q;
        json.WriteObjects("groups", fit.Groups.Index(), entry =>
        {
            var (group, errors, ofMastery) = (
                entry.Item,
                diagnosis.StandardErrors[entry.Index],
                diagnosis.MasteryErrors[entry.Index]
            );
            json.WriteString("name", group.Name);
            json.WriteNumber("persons", group.Persons);
            json.WriteNumbers("mastery", group.Mastery().Select(one => one.Share));
            json.WriteArray("masteryErrors", ofMastery, error => json.WriteNumberOrNullValue(error.OrNull()));
            json.WriteObjects("patterns", group.Model.Patterns.Index(), pattern =>
            {
                json.WriteString("pattern", pattern.Item.ToString());
                json.WriteNumber("proportion", group.Model.Proportions[pattern.Index]);
                DiagnosisJson.WriteAll(json, ("standardError", errors.Proportions[pattern.Index]));
            });
            json.WriteObjects("items", fit.Settings.FreedItems, j =>
            {
                var model = fit.Model.Measurement.Models[j];
                json.WriteString("name", q.ItemNames[j]);
                json.WriteObject("standardErrors", () =>
                    DiagnosisJson.WriteAll(
                        json,
                        [
                            .. errors
                                .Probabilities[j]
                                .Select((error, cell) => (ItemJson.Key(model, q.RequiredBy(j).Count, cell), error)),
                        ]
                    )
                );
            });
            DiagnosisJson.WriteReasons(
                json,
                [.. ofMastery.Where(error => !error.IsAvailable).Take(1).Select(error => ("masteryErrors", error))]
            );
        });
        json.WriteObjects("differences", diagnosis.Differences, one =>
        {
            json.WriteString("attribute", q.AttributeNames[one.Attribute]);
            json.WriteString("group", fit.Groups[one.Group].Name);
            json.WriteString("reference", fit.Groups[one.Reference].Name);
            json.WriteNumber("difference", one.Difference);
            DiagnosisJson.WriteAll(json, ("standardError", one.StandardError), ("p", one.P));
        });
    }

    public static void WriteBias(Utf8JsonWriter json, Fit fit, int item, Reported<ItemBias> bias) =>
        json.WriteObject("bias", () =>
        {
            json.WriteBoolean("flagged", bias is { IsAvailable: true, Value.IsFlagged: true });
            json.WriteBoolean("freed", fit.IsFreed(item));
            json.WriteString("favoured", bias.IsAvailable ? fit.Groups[bias.Value.Favoured].Name : null);
            json.WriteString("disfavoured", bias.IsAvailable ? fit.Groups[bias.Value.Disfavoured].Name : null);
            DiagnosisJson.WriteAll(
                json,
                ("statistic", bias.Select(test => test.Statistic)),
                ("df", bias.Select(test => (double)test.DegreesOfFreedom)),
                ("p", bias.Select(test => test.P)),
                ("adjustedP", bias.Select(test => test.AdjustedP)),
                ("effect", bias.Select(test => test.Effect)),
                ("gap", bias.Select(test => test.Gap))
            );
        });
}
