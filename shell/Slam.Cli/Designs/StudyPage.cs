using Slam.Shell;

namespace Slam.Cli;

/// <summary>What <c>slam study</c> prints.</summary>
internal static class StudyPage
{
    public static void Show(Invocation call, StudySummary summary, bool markdown)
    {
        if (!summary.IsComplete)
        {
            var ended = summary.Rows.Sum(row => (long)row.Replications);
            var planned = (long)summary.Replications * summary.Rows.Count;
            var message = $"Only {ended} of {planned} fits are saved. Run the unfinished shards, then merge.";
            call.Warn([new("incomplete-study", message)]);
        }

        if (call.Json)
        {
            call.WriteJson(json => SummaryFiles.WriteJson(summary, json));
        }
        else if (markdown)
        {
            using var writer = TextFile.Writer(call.Output);
            writer.Write(summary.ToMarkdown());
        }
        else
        {
            call.Page.Heading($"Study {summary.Name}{(summary.Description == "" ? "" : ". ")}{summary.Description}");
            foreach (var table in StudyTables.Of(summary))
            {
                call.Page.Heading(table.Caption);
                call.Page.Table(table.Headers, table.Rows);
            }
        }
    }

    public static void ListPresets(Invocation call)
    {
        var presets = StudyPresets.Names.Select(StudyPresets.Named);
        if (!call.Json)
        {
            call.Page.Table(
                ["Preset", "Cells", "Methods", "Replications", "Shows"],
                presets.Select(study =>
                    new[]
                    {
                        study.Name,
                        $"{study.Cells.Count}",
                        $"{study.Methods.Count}",
                        $"{study.Replications}",
                        study.Description,
                    }
                )
            );
            return;
        }

        call.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("presets", presets, study =>
            {
                json.WriteString("name", study.Name);
                json.WriteString("description", study.Description);
                json.WriteNumber("replications", study.Replications);
                json.WriteStrings("methods", study.Methods.Select(method => method.Name));
                json.WriteStrings("cells", study.Cells.Select(cell => cell.Name));
            });
            json.WriteEndObject();
        });
    }
}
