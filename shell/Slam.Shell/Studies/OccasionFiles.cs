using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The files of <see cref="PopulationFiles"/> for answers over occasions, which have the columns <c>id</c> and <c>time</c>.</summary>
public static class OccasionFiles
{
    /// <summary>Writes the files. The caller commits the folder.</summary>
    /// <exception cref="OutputRefusedException">The folder holds responses or a Q that were not simulated.</exception>
    public static void Write(
        OccasionSimulation drawn,
        OutputFolder folder,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        (Responses, ValueList<AttributePattern>) Rows(int first, int count) =>
            (
                drawn.Responses.Gather([.. Enumerable.Range(first, count)], null),
                [.. Enumerable.Range(first, count).Select(drawn.PatternOf)]
            );
        new SimulationWriter(
            drawn.Q,
            drawn.Responses.PersonCount,
            true,
            Rows,
            drawn.Responses.Groups.Names.Count > 0 ? "group" : null
        )
        {
            HasOccasions = true,
        }.Write(folder, json => WriteTruth(drawn, json), map, progress);
        folder.RemoveOnCommit(SimulationWriter.PatternsFile);
    }

    /// <summary>The rates are those among the drawn persons.</summary>
    internal static void WriteTruth(OccasionSimulation drawn, Utf8JsonWriter json)
    {
        var (names, occasions) = (drawn.Q.AttributeNames, drawn.Responses.Occasions.Names);
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 3);
        json.WriteStrings("attributes", names);
        json.WriteNumber("persons", drawn.Paths.Count);
        json.WriteStrings("patterns", []);
        json.WriteStrings("occasions", occasions);
        json.WriteObjects(
            "transitions",
            occasions.Skip(1).SelectMany((_, t) => names.Select((_, k) => (From: t, Attribute: k))),
            one =>
            {
                json.WriteString("attribute", names[one.Attribute]);
                json.WriteString("from", occasions[one.From]);
                json.WriteString("to", occasions[one.From + 1]);
                json.WriteNumberOrNull("gain", drawn.Gain(one.Attribute, one.From));
                json.WriteNumberOrNull("loss", drawn.Loss(one.Attribute, one.From));
            }
        );
        json.WriteEndObject();
    }
}
