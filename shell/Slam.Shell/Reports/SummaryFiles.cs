using System.Text.Json;

namespace Slam.Shell;

/// <summary>A study's statistics as files.</summary>
internal static class SummaryFiles
{
    public static string[] FileNames { get; } = ["summary.json", "summary.csv", "summary.md", Report.FileName];

    public static void Write(StudySummary summary, OutputFolder folder)
    {
        folder.Write(FileNames[0], stream => JsonText.Write(stream, json => WriteJson(summary, json)));
        folder.WriteText(FileNames[1], writer => WriteCsv(summary, new(writer)));
        folder.WriteText(FileNames[2], writer => writer.Write(summary.ToMarkdown()));
        Report.ForStudy(summary).WriteTo(folder);
    }

    public static void WriteJson(StudySummary summary, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 1);
        json.WriteString("study", summary.Name);
        json.WriteString("description", summary.Description);
        json.WriteNumber("seed", summary.Seed);
        json.WriteNumber("replications", summary.Replications);
        json.WriteBoolean("complete", summary.IsComplete);
        json.WriteObjects("rows", summary.Rows, row =>
        {
            ResultLines.WriteFactors(json, row.Factors);
            json.WriteString("method", row.Method);
            json.WriteNumber("replications", row.Replications);
            foreach (var measure in StudyMeasure.In(summary))
            {
                json.WriteObject(measure.Name, () =>
                {
                    json.WriteNumberOrNull("mean", measure.Of(row).Mean);
                    json.WriteNumberOrNull("standardError", measure.Of(row).StandardError);
                });
            }

            ResultLines.WritePublished(json, row.Published);
        });
        json.WriteEndObject();
    }

    private static void WriteCsv(StudySummary summary, CsvRows csv)
    {
        csv.Texts(summary.Rows[0].Factors.Select(factor => factor.Name))
            .Texts(["method", "replications"])
            .Texts(StudyMeasure.In(summary).SelectMany(measure => new[] { measure.Name, measure.Name + "Se" }))
            .Texts(["paperPrecision", "paperTruePositiveRate"])
            .EndRow();
        foreach (var row in summary.Rows)
        {
            csv.Texts(row.Factors.Select(factor => factor.Level)).Text(row.Method).Number(row.Replications);
            foreach (var measure in StudyMeasure.In(summary))
            {
                csv.Number(measure.Of(row).Mean).Number(measure.Of(row).StandardError);
            }

            var paper = row.Published.FirstOrDefault(published => published.Method == row.Method);
            csv.Number(paper?.Precision).Number(paper?.TruePositiveRate).EndRow();
        }
    }
}
