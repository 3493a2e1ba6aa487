using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Writes an analysis as the document of <c>fit.json</c>. <see cref="FitJsonReader"/> is its inverse.
/// </summary>
internal static class FitJsonWriter
{
    public static void Write(Utf8JsonWriter json, Analysis analysis)
    {
        var (fit, q) = (analysis.Fit, analysis.Fit.Model.Q);
        json.WriteStartObject();
        json.WriteNumber("formatVersion", FitFile.VersionOf(analysis));
        json.WriteString("softwareVersion", analysis.SoftwareVersion);
        json.WriteString("inputHash", analysis.InputHash);
        json.WriteString("responsesHash", analysis.ResponsesHash);
        if (analysis.CountedHash.Length > 0)
        {
            json.WriteString("countedHash", analysis.CountedHash);
        }

        if (analysis.Reading.Length > 0)
        {
            json.WriteString("reading", analysis.Reading);
        }

        json.WriteObject("settings", () => SettingsJson.Write(json, fit.Settings, fit.Model.Measurement));
        json.WriteStrings("attributes", q.AttributeNames);
        json.WriteNumber("persons", fit.Persons);
        json.WriteNumber("sampleSize", fit.SampleSize);
        if (fit.Answers is { } answers)
        {
            json.WriteNumber("answers", answers);
        }

        SurveyJson.Write(json, fit.Survey, analysis.DesignColumns);
        json.WriteNumber("candidates", fit.Candidates);
        json.WriteNumber("logSpaceSize", fit.LogSpaceSize);
        GroupJson.WritePatterns(json, fit.Model);
        json.WriteObjects("undetermined", fit.Mastery().Index().Where(k => k.Item.IsUndetermined), k =>
        {
            json.WriteString("attribute", q.AttributeNames[k.Index]);
            json.WriteNumber("share", k.Item.Share);
            json.WriteNumber("least", k.Item.Least);
            json.WriteNumber("most", k.Item.Most);
        });
        json.WriteObjects("items", Enumerable.Range(0, q.ItemCount), j => ItemJson.Write(json, fit, j));
        if (fit.ChosenItems.Count > 0)
        {
            json.WriteStrings("chosenModels", fit.ChosenItems.Select(j => q.ItemNames[j]));
        }

        LearnedQJson.Write(json, fit);
        WriteCriteria(json, fit);
        json.WriteStrings("route", fit.Route);
        WritePath(json, fit);
        json.WritePatterns("screened", fit.Screened);
        json.WriteObject("identifiability", () => IdentifiabilityJson.Write(json, analysis.Identifiability, q));
        PopulationJson.Write(json, fit);
        TracingJson.Write(json, fit, analysis.DesignColumns.Order);
        ChallengeJson.Write(json, fit);
        OccasionJson.Write(json, fit, analysis.DesignColumns);
        GroupJson.Write(json, fit, analysis.DesignColumns.Group);
        WriteHierarchy(json, fit.Hierarchy, q);
        ScoringJson.Write(json, fit);
        BootstrapJson.Write(json, analysis.Bootstrap, fit.Model.Measurement);
        PredictionJson.Write(json, analysis.CrossValidation);
        json.WriteObjects("warnings", analysis.Warnings.Index(), warning =>
        {
            json.WriteString("code", warning.Item.Code);
            json.WriteString("message", FlagNames.In(warning.Item.Message));
            json.WriteString("source", warning.Index < analysis.InputWarnings.Count ? "input" : "fit");
        });
        json.WriteEndObject();
    }

    private static void WriteCriteria(Utf8JsonWriter json, Fit fit)
    {
        json.WriteNumber("logLikelihood", fit.LogLikelihood);
        json.WriteNumber("parameters", fit.ParameterCount);
        json.WriteNumber("aic", fit.Aic);
        json.WriteNumber("bic", fit.Bic);
        json.WriteNumber("ebic", fit.Ebic);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteString("stopReason", Names.Of(fit.StopReason));
        json.WriteNumber("startsAtBest", fit.StartsAtBest);
    }

    private static void WritePath(Utf8JsonWriter json, Fit fit)
    {
        // Most of a path repeats the same set.
        var hierarchies = fit
            .Path.DistinctBy(point => point.Patterns)
            .ToDictionary(point => point.Patterns, fit.HierarchyAt);
        json.WriteObjects("path", fit.Path, point =>
        {
            json.WriteNumber("tuning", point.Tuning);
            json.WriteNumber("size", point.Patterns.Count);
            json.WriteNumber("logLikelihood", point.LogLikelihood);
            json.WriteNumber("ebic", point.Ebic);
            json.WritePatterns("patterns", point.Patterns);
            json.WriteNumbers("proportions", point.Proportions);
            WriteHierarchy(json, hierarchies[point.Patterns], fit.Model.Q);
        });
    }

    private static void WriteHierarchy(Utf8JsonWriter json, Hierarchy hierarchy, QMatrix q) =>
        json.WriteObject("hierarchy", () =>
        {
            json.WriteArray("groups", hierarchy.Groups, group =>
            {
                json.WriteStartArray();
                foreach (var k in group)
                {
                    json.WriteStringValue(q.AttributeNames[k]);
                }

                json.WriteEndArray();
            });
            json.WriteObjects("edges", hierarchy.Edges, edge =>
            {
                json.WriteNumber("from", edge.From);
                json.WriteNumber("to", edge.To);
                json.WriteBoolean("impliedByQ", edge.ImpliedByQ);
            });
        });
}
