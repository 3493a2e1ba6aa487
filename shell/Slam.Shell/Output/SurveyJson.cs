using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The field <c>survey</c> of <c>fit.json</c>, which only a fit under a survey design has.</summary>
internal static class SurveyJson
{
    private const string Name = "survey";

    public static void Write(Utf8JsonWriter json, SurveySummary? survey, DesignColumns columns)
    {
        if (survey is null)
        {
            return;
        }

        json.WriteObject(Name, () =>
        {
            json.WriteObject("columns", () =>
            {
                json.WriteString("samplingWeights", columns.Weights);
                json.WriteString("cluster", columns.Cluster);
                json.WriteString("strata", columns.Strata);
            });
            json.WriteNumber("clusters", survey.Clusters);
            json.WriteNumber("strata", survey.Strata);
            json.WriteNumber("singleClusterStrata", survey.SingleClusterStrata);
            json.WriteNumber("df", survey.DegreesOfFreedom);
            json.WriteNumber("weightEffect", survey.WeightEffect);
            json.WriteNumber("clusterEffect", survey.ClusterEffect);
            json.WriteNumber("effectiveParameters", survey.EffectiveParameters);
        });
    }

    public static SurveySummary? Read(JsonField root) =>
        root.Optional(Name) is { } survey
            ? new(
                survey["clusters"].Count,
                survey["strata"].Count,
                survey["singleClusterStrata"].Count,
                Effect(survey["weightEffect"]),
                Effect(survey["clusterEffect"])
            )
            {
                EffectiveParameters = survey["effectiveParameters"].Number,
            }
            : null;

    public static DesignColumns ReadColumns(JsonField root) =>
        root.Optional(Name)?["columns"] is { } columns
            ? new(columns["samplingWeights"].Text, columns["cluster"].Text, columns["strata"].Text)
            : DesignColumns.None;

    private static double Effect(JsonField field) => field.Number >= 1 ? field.Number : throw field.Wrong("at least 1");
}
