using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The <c>settings</c> of <c>fit.json</c>, under the names of the tool's options.</summary>
internal static class SettingsJson
{
    public static void Write(Utf8JsonWriter json, FitSettings settings, MeasurementModel measurement)
    {
        json.WriteString("population", Names.Of(settings.Population));
        json.WriteBoolean("generalAbility", settings.GeneralAbility);
        json.WriteBoolean("fixedGraph", !settings.LearnsEdges);
        json.WriteString("select", Names.Of(settings.Method));
        json.WriteNumbers("grid", settings.Grid);
        json.WriteString("screen", Names.Of(settings.Screening));
        json.WriteNumber("explore", settings.Explore);
        json.WritePatterns("patterns", settings.AllowedPatterns);
        json.WriteObjects("hierarchy", settings.Prerequisites, edge =>
        {
            json.WriteString("before", measurement.Q.AttributeNames[edge.Before]);
            json.WriteString("after", measurement.Q.AttributeNames[edge.After]);
        });
        if (settings.FreedItems.Count > 0)
        {
            json.WriteStrings("free", settings.FreedItems.Select(j => measurement.Q.ItemNames[j]));
        }

        if (settings.DriftingItems.Count > 0)
        {
            json.WriteStrings("drifting", settings.DriftingItems.Select(j => measurement.Q.ItemNames[j]));
        }

        json.WriteString("monotonicity", Names.Of(measurement.Monotonicity));
        json.WriteBoolean("plugIn", settings.PlugIn);
        json.WriteBoolean("careless", settings.Careless);
        if (settings.OverTime)
        {
            json.WriteBoolean("overTime", true);
        }

        if (settings.HoldItems)
        {
            json.WriteBoolean("holdItems", true);
        }

        json.WriteNumber("beta", settings.Beta);
        json.WriteNumber("c", settings.Floor);
        json.WriteNumber("thresholdPersons", settings.ThresholdPersons);
        json.WriteNumber("gamma", settings.Gamma);
        json.WriteNumber("tolerance", settings.Stopping.Tolerance);
        json.WriteNumber("maxIterations", settings.Stopping.MaxIterations);
        json.WriteNumber("starts", settings.Starts);
        json.WriteNumber("effort", settings.Effort);
        json.WriteBoolean("challenge", settings.RunsChallenges);
        json.WriteNumber("seed", settings.Seed);
    }

    public static FitSettings Read(JsonField settings, ValueList<string> attributes, ValueList<string> items) =>
        new()
        {
            Population = settings.Optional("population")?.Choice<PopulationKind>() ?? PopulationKind.Auto,
            GeneralAbility = settings.Optional("generalAbility")?.Flag ?? false,
            LearnsEdges = settings.Optional("fixedGraph")?.Flag != true,
            Method = settings["select"].Choice<SelectionMethod>(),
            Grid = settings["grid"].List(value => value.Number),
            Screening = settings["screen"].Choice<ScreeningMethod>(),
            Explore = settings["explore"].Count,
            AllowedPatterns = settings["patterns"].Patterns(attributes.Count),
            Prerequisites = settings["hierarchy"]
                .List(edge => new Prerequisite(edge["before"].IndexIn(attributes), edge["after"].IndexIn(attributes))),
            FreedItems = settings.Optional("free")?.List(name => name.IndexIn(items)) ?? [],
            DriftingItems = settings.Optional("drifting")?.List(name => name.IndexIn(items)) ?? [],
            Beta = settings["beta"].Number,
            Floor = settings["c"].Number,
            ThresholdPersons = settings["thresholdPersons"].Number,
            Gamma = settings["gamma"].Number,
            Stopping = new()
            {
                Tolerance = settings["tolerance"].Number,
                MaxIterations = settings["maxIterations"].Count,
            },
            Starts = settings["starts"].Count,
            Effort = settings.Optional("effort")?.Number ?? 1,
            RunsChallenges = settings.Optional("challenge")?.Flag ?? true,
            PlugIn = settings.Optional("plugIn")?.Flag ?? false,
            Careless = settings.Optional("careless")?.Flag ?? false,
            OverTime = settings.Optional("overTime")?.Flag ?? false,
            HoldItems = settings.Optional("holdItems")?.Flag ?? false,
            Seed = settings["seed"].Whole,
        };
}
