using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The field <c>learnedQ</c> of <c>fit.json</c>, which only a fit that learned or revised Q has.</summary>
internal static class LearnedQJson
{
    private const string Name = "learnedQ";

    public static void Write(Utf8JsonWriter json, Fit fit)
    {
        if (fit.LearnedQ is not { IsAvailable: true, Value: var learned })
        {
            return;
        }

        var (q, request, verdict) = (fit.Model.Q, learned.Request, learned.Identifiability);
        void Place(int item, int attribute)
        {
            json.WriteString("item", q.ItemNames[item]);
            json.WriteString("attribute", q.AttributeNames[attribute]);
        }

        json.WriteObject(Name, () =>
        {
            json.WriteBoolean("revised", learned.Given.IsAvailable);
            json.WriteObject("request", () =>
            {
                json.WriteNumber("fewestAttributes", request.FewestAttributes);
                json.WriteNumber("mostAttributes", request.MostAttributes);
                json.WriteString("model", request.Model.Name);
                json.WriteString("monotonicity", Names.Of(request.Monotonicity));
                json.WriteBoolean("keepsAttributes", request.KeepsAttributes);
            });
            json.WriteString("structure", Names.Of(learned.Structure));
            json.WriteObjects("trials", learned.Trials, trial =>
            {
                json.WriteNumber("attributes", trial.Attributes);
                json.WriteNumber("criterion", trial.Criterion);
                json.WriteNumber("starts", trial.Starts);
                json.WriteNumber("startsAgreeing", trial.StartsAgreeing);
            });
            json.WriteNumber("oneAbilityCriterion", learned.OneAbilityCriterion);
            json.WriteNumber("noStructureCriterion", learned.NoStructureCriterion);
            json.WriteObjects("changes", learned.Changes, change =>
            {
                Place(change.Entry.Item, change.Entry.Attribute);
                json.WriteBoolean("added", change.IsAdded);
                json.WriteNumber("evidence", change.Evidence);
            });

            // Nearly all entries of a large Q are certain, and are left out.
            json.WriteObjects(
                "entries",
                learned.Certainty.SelectMany(
                    (row, j) => Enumerable.Range(0, row.Count).Where(k => row[k] < 1).Select(k => new QEntry(j, k))
                ),
                entry =>
                {
                    Place(entry.Item, entry.Attribute);
                    json.WriteNumber("certainty", learned.Certainty[entry.Item][entry.Attribute]);
                    json.WriteBoolean("free", learned.Free[entry.Item].Has(entry.Attribute));
                }
            );
            json.WriteObject("identifiability", () =>
            {
                json.WriteString("conditions", Names.Of(verdict.Conditions));
                json.WriteBoolean("generic", verdict.IsGeneric);
                json.WriteString("reason", verdict.Reason);
                json.WriteStrings("unmetPremises", verdict.UnmetPremises);
                json.WriteBoolean("proved", verdict.IsProved);
            });
        });
    }

    public static Fit Read(JsonField root, Fit fit)
    {
        if (root.Optional(Name) is not { } saved)
        {
            return fit;
        }

        var q = fit.Model.Q;
        var items = q.ItemNames.Index().ToDictionary(name => name.Item, name => name.Index);
        QEntry Place(JsonField entry) =>
            new(
                items.TryGetValue(entry["item"].Text, out var j) ? j : entry["item"].IndexIn(q.ItemNames),
                entry["attribute"].IndexIn(q.AttributeNames)
            );

        double[][] certainty = [.. q.Rows.Select(_ => Enumerable.Repeat(1.0, q.AttributeCount).ToArray())];
        AttributePattern[] free = [.. q.Rows.Select(_ => AttributePattern.None(q.AttributeCount))];
        foreach (var entry in saved["entries"].List(entry => entry))
        {
            var (j, k) = Place(entry);
            (certainty[j][k], free[j]) = (entry["certainty"].Share, free[j].With(k, entry["free"].Flag));
        }

        AttributePattern[] given = [.. q.Rows];
        var changes = saved["changes"]
            .List(change =>
            {
                var (place, added) = (Place(change), change["added"].Flag);
                given[place.Item] =
                    given[place.Item].Has(place.Attribute) == added && saved["revised"].Flag
                        ? given[place.Item].Flip(place.Attribute)
                        : throw change.Wrong("a change that leads to the revised Q");
                return new QChange(place, added, change["evidence"].Number);
            });
        var verdict = saved["identifiability"];
        var learned = new LearnedQ
        {
            Request = ReadRequest(saved["request"]),
            Structure = saved["structure"].Choice<AnswerStructure>(),
            Trials = saved["trials"]
                .List(trial => new QTrial(
                    trial["attributes"].Count,
                    trial["criterion"].Number,
                    trial["starts"].Count,
                    trial["startsAgreeing"].Count
                ))
                is { Count: > 0 } trials
                ? trials
                : throw saved["trials"].Wrong("at least one trial"),
            OneAbilityCriterion = saved["oneAbilityCriterion"].Number,
            NoStructureCriterion = saved["noStructureCriterion"].Number,
            Certainty = [.. certainty.Select(ValueList.Own)],
            Free = ValueList.Own(free),
            Changes = changes,
            Identifiability = new(
                verdict["conditions"].Choice<Verdict>(),
                verdict["generic"].Flag,
                verdict["reason"].Text,
                verdict["unmetPremises"].List(premise => premise.Text)
            ),
        };
        return fit with
        {
            LearnedQ = Reported<LearnedQ>.Of(
                saved["revised"].Flag ? learned with { Given = Reported<QMatrix>.Of(q.WithRows(given)) } : learned
            ),
        };
    }

    private static QRequest ReadRequest(JsonField request) =>
        QRequest
            .Between(request["fewestAttributes"].Count, request["mostAttributes"].Count)
            .WithModel(ItemModel.Parse(request["model"].Text))
            .WithMonotonicity(request["monotonicity"].Choice<Monotonicity>())
            .WithKeptAttributes(request["keepsAttributes"].Flag);
}
