using System.Globalization;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The document of <c>slam check</c>, which is also the <c>identifiability</c> member of <c>fit.json</c>.
/// </summary>
internal static class IdentifiabilityJson
{
    /// <summary>Writes the members of an object that is already open.</summary>
    public static void Write(Utf8JsonWriter json, IdentifiabilityReport report, QMatrix q)
    {
        json.WriteString("conclusion", Names.Of(report.Conclusion));
        json.WriteString("explanation", report.Explanation);
        json.WritePropertyName("classes");
        json.WriteRawValue(report.Classes.IsZero ? "null" : report.Classes.ToString(CultureInfo.InvariantCulture));
        WriteCondition(json, "conditionsAB", report.ConditionsAB, q);
        WriteCondition(json, "conditionC", report.ConditionC, q);
        WriteCondition(json, "genericAB", report.GenericAB, q);
        WriteCondition(json, "genericQ", report.GenericQ, q);
        WriteCondition(json, "partial", report.Partial, q);
        WriteCondition(json, "completeness", report.Completeness, q);
        WriteCondition(json, "dinaConditions", report.DinaConditions, q);
        json.WriteObjects("confounded", report.Confounded, pair => json.WritePatterns("patterns", pair));
        json.WriteObjects("witness", report.Witness, model =>
        {
            json.WritePatterns("patterns", model.Patterns);
            json.WriteNumbers("proportions", model.Proportions);
            json.WriteObjects("items", Enumerable.Range(0, q.ItemCount), j =>
            {
                json.WriteString("name", q.ItemNames[j]);
                json.WriteNumbers("byGroup", model.Items.Probabilities(j));
            });
        });
    }

    public static void WriteAdvice(Utf8JsonWriter json, Advice advice) => json.WriteObject("advice", () =>
        {
            json.WritePatterns("add", advice.Items);
            json.WriteString("conclusion", Names.Of(advice.Confirmation.Conclusion));
            json.WriteString("explanation", advice.Confirmation.Explanation);
        });

    public static IdentifiabilityReport Read(JsonField report, MeasurementModel measurement)
    {
        var q = measurement.Q;
        var (item, attribute) = (Finder(q.ItemNames), Finder(q.AttributeNames));
        AttributePattern Attributes(JsonField names) =>
            AttributePattern.FromAttributes(q.AttributeCount, names.List(attribute));
        ConditionResult Condition(JsonField field) =>
            new(field["verdict"].Choice<Verdict>(), field["reason"].Text)
            {
                Certificate = new(
                    field.Optional("s1")?.List(item) ?? [],
                    field.Optional("s2")?.List(item) ?? [],
                    field
                        .Optional("alterations")
                        ?.List(entry => new Alteration(
                            item(entry["item"]),
                            Attributes(entry["has"]),
                            Attributes(entry["lacks"])
                        ))
                        ?? []
                ),
                Patterns = field.Optional("patterns") is { } pair ? Pair(pair, q) : [],
                Attributes = field.Optional("attributes")?.List(attribute) ?? [],
            };

        return new()
        {
            Conclusion = report["conclusion"].Choice<Conclusion>(),
            Explanation = report["explanation"].Text,
            Classes = report.Optional("classes")?.Count ?? 0,
            ConditionsAB = Condition(report["conditionsAB"]),
            ConditionC = Condition(report["conditionC"]),
            GenericAB = Condition(report["genericAB"]),
            GenericQ = Condition(report["genericQ"]),
            Partial = Condition(report["partial"]),
            Completeness = Condition(report["completeness"]),
            DinaConditions = Condition(report["dinaConditions"]),
            Confounded = report["confounded"].List(entry => Pair(entry["patterns"], q)),
            Witness = report["witness"].List(model => ReadModel(model, measurement)) is { Count: 0 or 2 } witness
                ? witness
                : throw report["witness"].Wrong("empty or two models"),
        };
    }

    private static void WriteCondition(Utf8JsonWriter json, string name, ConditionResult result, QMatrix q)
    {
        void WriteAttributes(string member, ValueList<int> attributes) =>
            json.WriteStrings(member, attributes.Select(k => q.AttributeNames[k]));

        json.WriteStartObject(name);
        json.WriteString("verdict", Names.Of(result.Verdict));
        json.WriteString("reason", result.Reason);
        if (result.Certificate != Certificate.Empty)
        {
            json.WriteStrings("s1", result.Certificate.S1.Select(j => q.ItemNames[j]));
            json.WriteStrings("s2", result.Certificate.S2.Select(j => q.ItemNames[j]));
        }

        if (result.Certificate.Alterations.Count > 0)
        {
            json.WriteObjects("alterations", result.Certificate.Alterations, entry =>
            {
                json.WriteString("item", q.ItemNames[entry.Item]);
                WriteAttributes("has", entry.Has.Attributes);
                WriteAttributes("lacks", entry.Lacks.Attributes);
            });
        }

        if (result.Patterns.Count > 0)
        {
            json.WritePatterns("patterns", result.Patterns);
        }

        if (result.Attributes.Count > 0)
        {
            WriteAttributes("attributes", result.Attributes);
        }

        json.WriteEndObject();
    }

    private static ValueList<AttributePattern> Pair(JsonField field, QMatrix q) =>
        field.Patterns(q.AttributeCount) is { Count: 2 } pair ? pair : throw field.Wrong("two patterns");

    private static SlamModel ReadModel(JsonField model, MeasurementModel measurement)
    {
        var rows = model["items"].List(entry => entry["byGroup"].List(value => value.Number).ToArray());
        try
        {
            return SlamModel.From(
                ItemParameters.FromProbabilities(measurement, rows),
                model["patterns"].Patterns(measurement.Q.AttributeCount),
                model["proportions"].List(share => share.Number)
            );
        }
        catch (ArgumentException)
        {
            throw model.Wrong("distinct patterns, proportions that sum to 1, and a probability for each item group");
        }
    }

    // Thousands of names are looked up, so the plain search is left to word the error.
    private static Func<JsonField, int> Finder(ValueList<string> names)
    {
        var positions = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return field => positions.TryGetValue(field.Text, out var position) ? position : field.IndexIn(names);
    }
}
