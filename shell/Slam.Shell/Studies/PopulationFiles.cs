using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The files of <see cref="SimulationFiles"/> for a population with too many patterns to list, and so without
/// <c>true-patterns.csv</c>. Immutable; equal by content.
/// </summary>
public sealed record PopulationFiles
{
    private readonly PopulationDesign? design;
    private readonly RandomKey key;
    private readonly double missingRate;

    private PopulationFiles(
        PopulationDesign? design,
        ItemParameters items,
        Reported<NetworkModel> truth,
        int persons,
        RandomKey key,
        double missingRate
    ) =>
        (this.design, Items, Truth, Persons, this.key, this.missingRate) = (
            design,
            items,
            truth,
            Require.InRange(persons, 1, int.MaxValue),
            key,
            Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1")
        );

    /// <summary>The files that <see cref="WriteTo"/> writes.</summary>
    public static ValueList<string> FileNames { get; } =
    [.. SimulationWriter.FileNames.Where(name => name != SimulationWriter.PatternsFile)];

    /// <summary>The true item parameters.</summary>
    public ItemParameters Items { get; }

    /// <summary>The true model, if the population is a network.</summary>
    public Reported<NetworkModel> Truth { get; }

    /// <summary>The number of persons.</summary>
    public int Persons { get; }

    /// <summary>Whether the responses start with a column <c>id</c>.</summary>
    public bool HasIds { get; private init; }

    /// <summary>The data of <see cref="PopulationDesign.Draw"/> with this key.</summary>
    public static PopulationFiles FromDesign(PopulationDesign design, RandomKey key)
    {
        var (items, model, _) = design.DrawFrom(0, 1, key);
        return new(design, items, model, design.Persons, key, design.MissingRate);
    }

    /// <summary>The data of <see cref="NetworkSimulation.Draw"/> with these arguments.</summary>
    public static PopulationFiles FromModel(NetworkModel model, int persons, RandomKey key, double missingRate = 0) =>
        new(null, model.Items, Reported<NetworkModel>.Of(model), persons, key, missingRate);

    /// <summary>These files with or without a column of ids.</summary>
    public PopulationFiles WithIds(bool ids) => this with { HasIds = ids };

    /// <summary>Writes the files. The caller commits the folder.</summary>
    /// <exception cref="OutputRefusedException">The folder holds responses or a Q that were not simulated.</exception>
    public void WriteTo(OutputFolder folder, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        new SimulationWriter(Items.Measurement.Q, Persons, HasIds, Draw).Write(folder, WriteTruth, map, progress);
        folder.RemoveOnCommit(SimulationWriter.PatternsFile);
    }

    internal void WriteTruth(Utf8JsonWriter json)
    {
        var q = Items.Measurement.Q;
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 2);
        json.WriteStrings("attributes", q.AttributeNames);
        json.WriteNumber("persons", Persons);
        json.WriteNumber("missingRate", missingRate);
        json.WriteStrings("patterns", []);
        json.WriteObject("population", () =>
        {
            json.WriteString("kind", Truth.IsAvailable ? Names.Of(PopulationKind.Network) : Names.Of(design!.Shape));
            if (Truth.IsAvailable)
            {
                PopulationJson.WriteNetwork(json, Truth.Value);
            }
            else if (design!.Shape == PopulationShape.Normal)
            {
                json.WriteNumber("correlation", design.Correlation);
            }
            else
            {
                json.WriteNumber("components", design.Components);
            }
        });
        json.WriteObjects("items", Enumerable.Range(0, q.ItemCount), j =>
        {
            ItemJson.Write(json, Items, j, _ => true);
            if (Truth is { IsAvailable: true, Value.HasGeneralAbility: true })
            {
                json.WriteNumber(PopulationJson.AbilitySlope, Truth.Value.AbilitySlopes[j]);
            }
        });
        json.WriteEndObject();
    }

    private (Responses Responses, ValueList<AttributePattern> Patterns) Draw(int first, int count)
    {
        var drawn = design?.DrawFrom(first, count, key).Persons
            ?? FittedModel.Of(Truth.Value).Simulate(first, count, key, missingRate);
        return (drawn.Responses, drawn.Patterns);
    }
}
