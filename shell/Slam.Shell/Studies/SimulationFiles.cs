using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Simulated data and the truth behind them, as files. Persons are drawn and written a block at a time, so memory does
/// not grow with N. Immutable; equal by content.
/// </summary>
public sealed record SimulationFiles
{
    private readonly RandomKey key;
    private readonly double missingRate;

    private SimulationFiles(SlamModel truth, int persons, RandomKey key, double missingRate) =>
        (Truth, Persons, this.key, this.missingRate) = (truth, persons, key, missingRate);

    /// <summary>The files that <see cref="WriteTo"/> writes.</summary>
    public static ValueList<string> FileNames => SimulationWriter.FileNames;

    /// <summary>The model that the persons are drawn from.</summary>
    public SlamModel Truth { get; }

    /// <summary>The number of persons.</summary>
    public int Persons { get; }

    /// <summary>
    /// Whether the responses start with a column <c>id</c>. Without it a person's id is the row number.
    /// </summary>
    public bool HasIds { get; private init; }

    /// <summary>The data of <see cref="SimulationDesign.Draw"/> with this key.</summary>
    public static SimulationFiles FromDesign(SimulationDesign design, RandomKey key) =>
        new(design.DrawModel(key), design.Persons, SimulationDesign.PersonsKey(key), design.MissingRate);

    /// <summary>The data of <see cref="Simulation.Draw"/> with these arguments.</summary>
    public static SimulationFiles FromModel(SlamModel model, int persons, RandomKey key, double missingRate = 0) =>
        new(
            model.Complete(nameof(model)),
            Require.InRange(persons, 1, int.MaxValue),
            key,
            Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1")
        );

    /// <summary>These files with or without a column of ids.</summary>
    public SimulationFiles WithIds(bool ids) => this with { HasIds = ids };

    /// <summary>Writes the files. The caller commits the folder.</summary>
    /// <exception cref="OutputRefusedException">The folder holds responses or a Q that were not simulated.</exception>
    public void WriteTo(OutputFolder folder, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        new SimulationWriter(Truth.Q, Persons, HasIds, Draw).Write(folder, WriteTruth, map, progress);
        folder.WriteText(SimulationWriter.PatternsFile, writer => FitTables.WritePatterns(writer, Truth));
    }

    internal void WriteTruth(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 1);
        json.WriteStrings("attributes", Truth.Q.AttributeNames);
        json.WriteNumber("persons", Persons);
        json.WriteNumber("missingRate", missingRate);
        json.WriteObjects("patterns", Truth.Patterns.Zip(Truth.Proportions), pair =>
        {
            json.WriteString("pattern", pair.First.ToString());
            json.WriteNumber("proportion", pair.Second);
        });
        json.WriteObjects("items", Enumerable.Range(0, Truth.Q.ItemCount), j =>
            ItemJson.Write(json, Truth.Items, j, _ => true)
        );
        json.WriteEndObject();
    }

    private (Responses Responses, ValueList<AttributePattern> Patterns) Draw(int first, int count)
    {
        var drawn = Simulation.DrawFrom(first, Truth, count, key, missingRate);
        return (drawn.Responses, [.. drawn.Memberships.Select(l => Truth.Patterns[l])]);
    }
}
