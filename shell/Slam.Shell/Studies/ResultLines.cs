using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The lines of a results file, each one JSON object: the plan first, then a replication a line.</summary>
internal static class ResultLines
{
    public const int FormatVersion = 2;

    public static byte[] Of(StudyPlan plan) =>
        Line(json =>
        {
            json.WriteNumber("formatVersion", plan.GoesBeyondLists ? 2 : 1);
            json.WriteString("software", Software.Version);
            json.WriteString("study", plan.Name);
            json.WriteString("description", plan.Description);
            json.WriteNumber("seed", plan.Seed);
            json.WriteNumber("replications", plan.Replications);
            json.WriteObjects("methods", plan.Methods, method =>
            {
                json.WriteString("name", method.Name);
                json.WriteString("settings", method.Settings);
            });
            json.WriteObjects("cells", plan.Cells, cell =>
            {
                WriteFactors(json, cell.Factors);
                json.WriteString("design", cell.Design);
                WritePublished(json, cell.Published);
            });
        });

    public static byte[] Of(Replication replication) =>
        Line(json =>
        {
            json.WriteNumber("cell", replication.Cell);
            json.WriteNumber("replication", replication.Number);
            json.WriteObjects("trials", replication.Trials, trial =>
            {
                if (trial.Recovery is { } recovery)
                {
                    json.WriteNumber("true", recovery.TrueClasses);
                    json.WriteNumber("selected", recovery.SelectedClasses);
                    json.WriteNumber("found", recovery.Found);
                    json.WriteNumber("meanSquaredError", recovery.MeanSquaredError);
                }

                if (trial.Population is { } population)
                {
                    json.WriteObject("population", () => WritePopulation(json, population));
                }

                if (trial.Learning is { } learning)
                {
                    json.WriteObject("learning", () => WriteLearning(json, learning));
                }

                json.WriteNumber("screened", trial.Screened);
                json.WriteNumber("covered", trial.Covered);
                json.WriteBoolean("converged", trial.Converged);
                json.WriteNumber("seconds", trial.Seconds);
            });
        });

    public static StudyPlan ReadPlan(JsonElement line) =>
        new(
            Text(line, "study"),
            Text(line, "description"),
            line.GetProperty("seed").GetInt64(),
            Count(line, "replications", 1, int.MaxValue),
            Some(line, "cells", cell => new PlannedCell(
                ReadFactors(cell.GetProperty("factors")),
                Text(cell, "design"),
                Each(cell, "published", paper => new PublishedResult(
                    Text(paper, "method"),
                    Number(paper, "precision"),
                    Number(paper, "truePositiveRate")
                ))
            )),
            Some(line, "methods", method => new PlannedMethod(Text(method, "name"), Text(method, "settings")))
        );

    public static Replication ReadReplication(JsonElement line, StudyPlan plan)
    {
        var trials = Each(line, "trials", trial =>
        {
            var population = trial.TryGetProperty("population", out var own) ? ReadPopulation(own) : null;
            var learning = trial.TryGetProperty("learning", out var learned) ? ReadLearning(learned) : null;
            var recovery = population?.Orders is null && learning is null ? ReadRecovery(trial) : null;
            return new StudyTrial(
                recovery,
                Count(trial, "screened", 0, int.MaxValue),
                Count(trial, "covered", 0, recovery?.TrueClasses ?? 0),
                trial.GetProperty("converged").GetBoolean(),
                Number(trial, "seconds")
            )
            {
                Population = population,
                Learning = learning,
            };
        });
        return trials.Count == plan.Methods.Count
            ? new(Count(line, "cell", 0, plan.Cells.Count - 1), Count(line, "replication", 0, int.MaxValue), trials)
            : throw new FormatException();
    }

    public static void WriteFactors(Utf8JsonWriter json, ValueList<StudyFactor> factors) =>
        json.WriteObject("factors", () =>
            Array.ForEach(factors.Items, each => json.WriteString(each.Name, each.Level))
        );

    public static void WritePublished(Utf8JsonWriter json, ValueList<PublishedResult> published) =>
        json.WriteObjects("published", published, paper =>
        {
            json.WriteString("method", paper.Method);
            json.WriteNumber("precision", paper.Precision);
            json.WriteNumber("truePositiveRate", paper.TruePositiveRate);
        });

    private static PatternRecovery ReadRecovery(JsonElement trial)
    {
        var (real, selected) = (Count(trial, "true", 1, int.MaxValue), Count(trial, "selected", 1, int.MaxValue));
        return new(
            real,
            selected,
            Count(trial, "found", 0, Math.Min(real, selected)),
            Number(trial, "meanSquaredError")
        );
    }

    private static void WritePopulation(Utf8JsonWriter json, PopulationRecovery population)
    {
        json.WriteBoolean("network", population.IsNetwork);
        json.WriteNumber("accuracy", population.Accuracy);
        json.WriteNumberOrNull("trueModelAccuracy", population.TrueModelAccuracy);
        json.WriteNumberOrNull("promisedAccuracy", population.PromisedAccuracy);
        if (population.Verdicts is { } verdicts)
        {
            json.WriteBoolean("oneAbility", verdicts.OneAbility);
            json.WriteBoolean("misfit", verdicts.Misfit);
            json.WriteNumber("settled", verdicts.Settled);
        }

        if (population.Orders is { } orders)
        {
            json.WriteObject("orders", () =>
            {
                json.WriteNumber("true", orders.True);
                json.WriteNumber("supported", orders.Supported);
                json.WriteNumber("found", orders.Found);
            });
        }
    }

    private static PopulationRecovery ReadPopulation(JsonElement population)
    {
        double? Known(string name) =>
            population.GetProperty(name).ValueKind == JsonValueKind.Null ? null : Number(population, name);
        static OrderRecovery Orders(JsonElement orders)
        {
            var (real, supported) = (
                Count(orders, "true", 0, int.MaxValue),
                Count(orders, "supported", 0, int.MaxValue)
            );
            return new(real, supported, Count(orders, "found", 0, Math.Min(real, supported)));
        }

        return new(
            population.GetProperty("network").GetBoolean(),
            Number(population, "accuracy"),
            Known("trueModelAccuracy"),
            Known("promisedAccuracy"),
            population.TryGetProperty("orders", out var own) ? Orders(own) : null
        )
        {
            Verdicts = population.TryGetProperty("oneAbility", out var flag)
                ? new(flag.GetBoolean(), population.GetProperty("misfit").GetBoolean(), Number(population, "settled"))
                : null,
        };
    }

    private static void WriteLearning(Utf8JsonWriter json, LearningRecovery learning)
    {
        json.WriteNumber("entries", learning.ShareRight);
        json.WriteBoolean("size", learning.HasTrueSize);
        json.WriteBoolean("doubt", learning.ShowsDoubt);
        if (learning.GammaRight is { } right)
        {
            json.WriteBoolean("gamma", right);
        }

        if (learning.FreeMarked is { } marked)
        {
            json.WriteNumber("freeMarked", marked);
        }
    }

    private static LearningRecovery ReadLearning(JsonElement learning) =>
        new(
            Number(learning, "entries"),
            learning.GetProperty("size").GetBoolean(),
            learning.GetProperty("doubt").GetBoolean(),
            learning.TryGetProperty("gamma", out var right) ? right.GetBoolean() : null,
            learning.TryGetProperty("freeMarked", out _) ? Number(learning, "freeMarked") : null
        );

    private static byte[] Line(Action<Utf8JsonWriter> members)
    {
        using var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        line.WriteByte((byte)'\n');
        return line.ToArray();
    }

    private static ValueList<StudyFactor> ReadFactors(JsonElement factors) =>
        [.. factors.EnumerateObject().Select(factor => new StudyFactor(factor.Name, $"{factor.Value}"))];

    private static string Text(JsonElement parent, string name) =>
        parent.GetProperty(name).GetString() ?? throw new FormatException();

    private static double Number(JsonElement parent, string name) =>
        parent.GetProperty(name).GetDouble() is var value and >= 0 and < double.PositiveInfinity
            ? value
            : throw new FormatException();

    private static int Count(JsonElement parent, string name, int min, int max) =>
        parent.GetProperty(name).GetInt32() is var value && value >= min && value <= max
            ? value
            : throw new FormatException();

    private static ValueList<T> Each<T>(JsonElement parent, string name, Func<JsonElement, T> read) =>
        [.. parent.GetProperty(name).EnumerateArray().Select(read)];

    private static ValueList<T> Some<T>(JsonElement parent, string name, Func<JsonElement, T> read) =>
        Each(parent, name, read) is { Count: > 0 } list ? list : throw new FormatException();
}
