using System.Globalization;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The document of <c>slam check</c>, which is also the <c>identifiability</c> member of <c>fit.json</c>.
/// </summary>
internal static class IdentifiabilityJson
{
    // A basis bears the name of its condition's member, in the order of the enumeration after None.
    private static readonly ValueList<string> Bases =
    [
        "conditionsAB",
        "dinaConditions",
        "genericQ",
        "genericAB",
        "hierarchyConditions",
    ];

    /// <summary>Writes the members of an object that is already open.</summary>
    public static void Write(Utf8JsonWriter json, IdentifiabilityReport report, QMatrix q)
    {
        json.WriteString("conclusion", Names.Of(report.Conclusion));
        json.WriteString("explanation", report.Explanation);
        json.WritePropertyName("classes");
        json.WriteRawValue(report.Classes.IsZero ? "null" : report.Classes.ToString(CultureInfo.InvariantCulture));
        WriteLocal(json, report.Local);
        WriteProof(json, report.Proof, q);
        json.WriteStrings("unanswered", report.Unanswered.Select(j => q.ItemNames[j]));
        WriteCondition(json, "conditionsAB", report.ConditionsAB, q);
        WriteCondition(json, "conditionC", report.ConditionC, q);
        WriteCondition(json, "genericAB", report.GenericAB, q);
        WriteCondition(json, "genericQ", report.GenericQ, q);
        WriteCondition(json, "partial", report.Partial, q);
        WriteCondition(json, "completeness", report.Completeness, q);
        WriteCondition(json, "dinaConditions", report.DinaConditions, q);
        if (report.HierarchyConditions.Verdict != Verdict.Unknown)
        {
            WriteCondition(json, "hierarchyConditions", report.HierarchyConditions, q);
        }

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
        json.WriteObjects("rivals", report.Rivals, rival =>
        {
            WriteAttributes(json, "attributes", rival.Attributes, q);
            json.WritePatterns("patterns", rival.Patterns);
            json.WriteObjects("items", rival.Items, entry =>
            {
                json.WriteString("name", q.ItemNames[entry.Item]);
                json.WriteNumbers("own", entry.Own);
                json.WriteNumbers("other", entry.Other);
            });
        });
        WriteAttributes(json, "unsettled", report.Unsettled, q);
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
        Certificate Sets(JsonField field) =>
            new(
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
            );
        Rival ReadRival(JsonField rival) =>
            new(
                rival["attributes"].List(attribute),
                rival["patterns"].Patterns(q.AttributeCount),
                rival["items"]
                    .List(entry => new RivalItem(item(entry["name"]), Numbers(entry["own"]), Numbers(entry["other"])))
            );
        ConditionResult Condition(JsonField field) =>
            new(field["verdict"].Choice<Verdict>(), field["reason"].Text)
            {
                Certificate = Sets(field),
                Patterns = field.Optional("patterns") is { } pair ? Pair(pair, q) : [],
                Attributes = field.Optional("attributes")?.List(attribute) ?? [],
            };

        return new()
        {
            Conclusion = report["conclusion"].Choice<Conclusion>(),
            Explanation = report["explanation"].Text,
            Classes = report.Optional("classes")?.Count ?? 0,
            Local = report.Optional("local") is { } local
                ? Reported<LocalRank>.Of(new(local["rank"].Count, local["parameters"].Count))
                : LocalRank.None,
            Proof = report.Optional("certificate") is { } proof
                ? new((Basis)(1 + proof["basis"].IndexIn(Bases)), Sets(proof))
                {
                    Booklet = proof.Optional("booklet")?.List(item) ?? [],
                    AllValues = proof["allValues"].Flag,
                }
                : Proof.None,
            Unanswered = report.Optional("unanswered")?.List(item) ?? [],
            Rivals = report.Optional("rivals")?.List(ReadRival) ?? [],
            Unsettled = report.Optional("unsettled")?.List(attribute) ?? [],
            ConditionsAB = Condition(report["conditionsAB"]),
            ConditionC = Condition(report["conditionC"]),
            GenericAB = Condition(report["genericAB"]),
            GenericQ = Condition(report["genericQ"]),
            Partial = Condition(report["partial"]),
            Completeness = Condition(report["completeness"]),
            DinaConditions = Condition(report["dinaConditions"]),
            HierarchyConditions = report.Optional("hierarchyConditions") is { } under
                ? Condition(under)
                : HierarchyConditions.None,
            Confounded = report["confounded"].List(entry => Pair(entry["patterns"], q)),
            Witness = report["witness"].List(model => ReadModel(model, measurement)) is { Count: 0 or 2 } witness
                ? witness
                : throw report["witness"].Wrong("empty or two models"),
        };
    }

    private static void WriteLocal(Utf8JsonWriter json, Reported<LocalRank> local)
    {
        if (!local.IsAvailable)
        {
            json.WriteNull("local");
            return;
        }

        json.WriteObject("local", () =>
        {
            json.WriteBoolean("identified", local.Value.IsFull);
            json.WriteNumber("rank", local.Value.Rank);
            json.WriteNumber("parameters", local.Value.Parameters);
        });
    }

    private static void WriteProof(Utf8JsonWriter json, Proof proof, QMatrix q)
    {
        if (!proof.Exists)
        {
            json.WriteNull("certificate");
            return;
        }

        json.WriteObject("certificate", () =>
        {
            json.WriteString("basis", Bases[(int)proof.Basis - 1]);
            json.WriteBoolean("allValues", proof.AllValues);
            WriteSets(json, proof.Certificate, q);
            if (proof.Booklet.Count > 0)
            {
                json.WriteStrings("booklet", proof.Booklet.Select(j => q.ItemNames[j]));
            }
        });
    }

    private static void WriteSets(Utf8JsonWriter json, Certificate sets, QMatrix q)
    {
        if (sets != Certificate.Empty)
        {
            json.WriteStrings("s1", sets.S1.Select(j => q.ItemNames[j]));
            json.WriteStrings("s2", sets.S2.Select(j => q.ItemNames[j]));
        }

        if (sets.Alterations.Count > 0)
        {
            json.WriteObjects("alterations", sets.Alterations, entry =>
            {
                json.WriteString("item", q.ItemNames[entry.Item]);
                WriteAttributes(json, "has", entry.Has.Attributes, q);
                WriteAttributes(json, "lacks", entry.Lacks.Attributes, q);
            });
        }
    }

    private static void WriteAttributes(Utf8JsonWriter json, string name, ValueList<int> attributes, QMatrix q) =>
        json.WriteStrings(name, attributes.Select(k => q.AttributeNames[k]));

    private static void WriteCondition(Utf8JsonWriter json, string name, ConditionResult result, QMatrix q)
    {
        json.WriteStartObject(name);
        json.WriteString("verdict", Names.Of(result.Verdict));
        json.WriteString("reason", result.Reason);
        WriteSets(json, result.Certificate, q);
        if (result.Patterns.Count > 0)
        {
            json.WritePatterns("patterns", result.Patterns);
        }

        if (result.Attributes.Count > 0)
        {
            WriteAttributes(json, "attributes", result.Attributes, q);
        }

        json.WriteEndObject();
    }

    private static ValueList<double> Numbers(JsonField list) => list.List(value => value.Number);

    private static ValueList<AttributePattern> Pair(JsonField field, QMatrix q) =>
        field.Patterns(q.AttributeCount) is { Count: 2 } pair ? pair : throw field.Wrong("two patterns");

    private static SlamModel ReadModel(JsonField model, MeasurementModel measurement)
    {
        var rows = model["items"].List(entry => Numbers(entry["byGroup"]).ToArray());
        try
        {
            return SlamModel.From(
                ItemParameters.FromProbabilities(measurement, rows),
                model["patterns"].Patterns(measurement.Q.AttributeCount),
                Numbers(model["proportions"])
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
        var positions = new Lazy<Dictionary<string, int>>(() =>
            names.Index().ToDictionary(entry => entry.Item, entry => entry.Index)
        );
        return field => positions.Value.TryGetValue(field.Text, out var position) ? position : field.IndexIn(names);
    }
}
