using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The folder that <c>slam simulate --over-time</c> writes.</summary>
public static class LogFiles
{
    /// <summary>The files, to pass to <see cref="OutputFolder.Open"/>.</summary>
    public static ValueList<string> FileNames { get; } =
    ["responses.csv", QTable.FileName, "truth.json", "true-persons.csv"];

    /// <summary>Writes the log, its Q, and the skills that each learner has in the end. The caller commits the folder.</summary>
    public static void Write(LogSimulation simulation, OutputFolder folder)
    {
        var (q, log) = (simulation.Q, simulation.Responses.RequireLog());
        var digits = $"D{$"{log.PersonCount}".Length}";
        string[] ids = [.. Enumerable.Range(1, log.PersonCount).Select(id => "P" + id.ToString(digits, null))];
        SimulationWriter.RequireNoRealData(folder);
        folder.WriteText(QTable.FileName, writer => writer.Write(QTable.Text(q)));
        folder.Write("truth.json", stream => JsonText.Write(stream, json => WriteTruth(simulation, json)));
        folder.WriteText("responses.csv", writer => LogTable.Write(new(writer), log, q, ids));
        folder.WriteText("true-persons.csv", writer =>
        {
            var rows = new CsvRows(writer);
            rows.Raw("id").Texts(q.AttributeNames).EndRow();
            foreach (var (id, pattern) in ids.Zip(simulation.Patterns))
            {
                rows.Raw(id).Pattern(pattern).EndRow();
            }
        });

        // An earlier simulation's patterns would pass for this one's.
        folder.RemoveOnCommit(Path.Combine(folder.Location, SimulationWriter.PatternsFile));
    }

    internal static void WriteTruth(LogSimulation simulation, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 1);
        json.WriteStrings("attributes", simulation.Q.AttributeNames);
        json.WriteNumber("persons", simulation.Patterns.Count);
        json.WriteNumber("attempts", simulation.Responses.RequireLog().Count);
        json.WriteNumbers(
            "mastery",
            simulation.Q.AttributeNames.Select(
                (_, k) => simulation.Patterns.Average(pattern => pattern.Has(k) ? 1.0 : 0)
            )
        );
        json.WriteEndObject();
    }
}
