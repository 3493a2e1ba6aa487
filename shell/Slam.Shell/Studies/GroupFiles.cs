using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The files of <see cref="PopulationFiles"/> for a fit with groups, whose responses have a column of those. Immutable; equal by content.</summary>
public sealed record GroupFiles
{
    private readonly RandomKey key;
    private readonly double missingRate;

    private GroupFiles(Fit fit, int persons, RandomKey key, double missingRate) =>
        (Truth, Persons, this.key, this.missingRate) = (fit, persons, key, missingRate);

    /// <summary>The fit that the persons are drawn from.</summary>
    public Fit Truth { get; }

    /// <summary>The number of persons.</summary>
    public int Persons { get; }

    /// <summary>Whether the responses start with a column <c>id</c>.</summary>
    public bool HasIds { get; private init; }

    /// <summary>The name of the column of groups.</summary>
    public string GroupColumn { get; private init; } = "group";

    /// <summary>The data of <see cref="GroupSimulation.Draw"/> with these arguments.</summary>
    public static GroupFiles FromFit(Fit fit, int persons, RandomKey key, double missingRate = 0)
    {
        Require.That(fit.Groups.Count > 0, nameof(fit), "Must have groups.");
        return new(
            fit,
            Require.InRange(persons, 1, int.MaxValue),
            key,
            Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1")
        );
    }

    /// <summary>These files with or without a column of ids.</summary>
    public GroupFiles WithIds(bool ids) => this with { HasIds = ids };

    /// <summary>These files with another name for the column of groups.</summary>
    public GroupFiles WithGroupColumn(string name) => this with { GroupColumn = name };

    /// <summary>Writes the files. The caller commits the folder.</summary>
    /// <exception cref="OutputRefusedException">The folder holds responses or a Q that were not simulated.</exception>
    public void WriteTo(OutputFolder folder, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        new SimulationWriter(Truth.Model.Q, Persons, HasIds, Draw, GroupColumn).Write(
            folder,
            WriteTruth,
            map,
            progress
        );
        folder.RemoveOnCommit(SimulationWriter.PatternsFile);
    }

    internal void WriteTruth(Utf8JsonWriter json)
    {
        var (q, starts) = (Truth.Model.Q, GroupSimulation.Starts(Truth, Persons));
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 2);
        json.WriteStrings("attributes", q.AttributeNames);
        json.WriteNumber("persons", Persons);
        json.WriteNumber("missingRate", missingRate);
        json.WriteStrings("patterns", []);
        json.WriteObjects("items", Enumerable.Range(0, q.ItemCount), j => WriteItem(json, Truth, j));
        json.WriteString("groupColumn", GroupColumn);
        json.WriteObjects("groups", Truth.Groups.Index(), entry =>
        {
            var own = Truth.Of(entry.Item);
            json.WriteString("name", entry.Item.Name);
            json.WriteNumber("persons", starts[entry.Index + 1] - starts[entry.Index]);
            json.WriteNumbers("mastery", entry.Item.Mastery().Select(one => one.Share));
            GroupJson.WritePatterns(json, own.Model);
            PopulationJson.WritePopulation(json, own);
            json.WriteObjects("items", Truth.Settings.FreedItems, j => WriteItem(json, own, j));
        });
        json.WriteEndObject();
    }

    private static void WriteItem(Utf8JsonWriter json, Fit fit, int item)
    {
        ItemJson.Write(json, fit.Model.Items, item, _ => true);
        if (fit.AbilitySlope(item) is { } slope)
        {
            json.WriteNumber(PopulationJson.AbilitySlope, slope);
        }
    }

    private (Responses Responses, ValueList<AttributePattern> Patterns) Draw(int first, int count)
    {
        var drawn = GroupSimulation.DrawFrom(first, count, Truth, Persons, key, missingRate);
        return (drawn.Responses, drawn.Patterns);
    }
}
