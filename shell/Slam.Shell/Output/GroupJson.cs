using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The fields <c>groupColumn</c> and <c>groups</c> of <c>fit.json</c>, which only a fit with groups has.</summary>
internal static class GroupJson
{
    public static void Write(Utf8JsonWriter json, Fit fit, string column)
    {
        if (fit.Groups.Count == 0)
        {
            return;
        }

        var names = fit.Model.Q.AttributeNames;
        json.WriteString("groupColumn", column);
        json.WriteObjects("groups", fit.Groups, group =>
        {
            var (own, mastery) = (fit.Of(group), group.Mastery());
            json.WriteString("name", group.Name);
            json.WriteNumber("persons", group.Persons);
            json.WriteNumber("sampleSize", group.SampleSize);
            json.WriteNumber("shareRight", group.ShareRight);
            json.WriteNumbers("mastery", mastery.Select(one => one.Share));
            json.WriteStrings("undetermined", names.Where((_, k) => mastery[k].IsUndetermined));
            json.WriteStrings("unmeasured", group.Unmeasured.Select(k => names[k]));
            json.WriteNumber("logLikelihood", group.LogLikelihood);
            json.WriteNumber("parameters", group.ParameterCount);
            WritePatterns(json, group.Model);
            PopulationJson.WritePopulation(json, own);
            OccasionJson.WritePart(json, own);
            json.WriteObjects("items", fit.Settings.FreedItems, j => ItemJson.Write(json, own, j));
        });
    }

    public static void WritePatterns(Utf8JsonWriter json, SlamModel model) =>
        json.WriteObjects("patterns", model.Patterns.Zip(model.Proportions), entry =>
        {
            json.WriteString("pattern", entry.First.ToString());
            json.WriteNumber("proportion", entry.Second);
        });

    public static string ReadColumn(JsonField root) => root.Optional("groupColumn")?.Text ?? "";

    /// <summary>The fit with the groups that the document has.</summary>
    public static Fit Read(JsonField root, Fit fit)
    {
        var groups = root.Optional("groups")?.List(group => ReadGroup(group, root["items"], fit)) ?? [];
        var total = groups.Sum(group => group.SampleSize);
        return groups.Count < 2 && fit.Settings.FreedItems.Count > 0
                ? throw root["settings"]["free"].Wrong("empty without two groups")
            : groups.DistinctBy(group => group.Name).Count() < groups.Count
                ? throw root["groups"].Wrong("groups of distinct names")
            : groups.Count > 0 && Math.Abs(total - fit.SampleSize) > 1e-6 * fit.SampleSize
                ? throw root["groups"].Wrong("groups whose sizes add up to 'sampleSize'")
            : fit with { Groups = groups };
    }

    private static GroupFit ReadGroup(JsonField group, JsonField shared, Fit fit)
    {
        var (test, freed, own) = (fit.Model.Measurement, fit.Settings.FreedItems, group["items"].List(item => item));
        if (!own.Select(item => item["name"].Text).SequenceEqual(freed.Select(j => test.Q.ItemNames[j])))
        {
            throw group["items"].Wrong("the freed items, in their order");
        }

        ValueList<JsonField> items =
        [
            .. shared.List(item => item).Select((item, j) => freed.IndexOf(j) is >= 0 and var at ? own[at] : item),
        ];
        var parameters = ItemJson.ReadParameters(items, test);
        var listed = FitJsonReader.ReadModel(group["patterns"], parameters, fit.Settings);
        var view = PopulationJson.ReadPopulation(
            group["population"],
            items,
            new Fit
            {
                Settings = fit.Settings,
                Model = listed,
                Estimable = ItemJson.ReadEstimable(items, parameters),
                Persons = group["persons"].Count,
                SampleSize = group["sampleSize"].Number is > 0 and var size
                    ? size
                    : throw group["sampleSize"].Wrong("a positive number"),
                Candidates = fit.Candidates,
                LogSpaceSize = fit.LogSpaceSize,
                LogLikelihood = group["logLikelihood"].Number,
                ParameterCount = group["parameters"].Count,
                StopReason = fit.StopReason,
            }
        );
        return view.Population != fit.Population ? throw group["population"].Wrong("of the fit's kind")
            : !fit.Network.IsAvailable && listed.Patterns != fit.Model.Patterns
                ? throw group["patterns"].Wrong("the fit's patterns, in their order")
            : view.AsGroup(group["name"].Text, group["shareRight"].Share) with
            {
                Unmeasured = group["unmeasured"].List(name => name.IndexIn(test.Q.AttributeNames)),
            };
    }
}
