using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The fields of <c>fit.json</c> that only a fit over occasions has. A group has its own <c>transitions</c> and <c>transitionModel</c>.</summary>
internal static class OccasionJson
{
    public static void Write(Utf8JsonWriter json, Fit fit, DesignColumns columns)
    {
        if (fit.Occasions.Count == 0)
        {
            return;
        }

        json.WriteString("timeColumn", columns.Occasions.Time);
        json.WriteString("idColumn", columns.Occasions.Id);
        json.WriteStrings("occasions", fit.Occasions);
        WritePart(json, fit);
        json.WriteObjects("drift", fit.Drift.Zip(fit.Model.Q.ItemNames), one =>
        {
            json.WriteString("item", one.Second);
            ChallengeJson.WriteReason(json, "reason", one.First.Reason);
            json.WriteBoolean("flagged", one.First is { IsAvailable: true, Value.IsFlagged: true });
            json.WriteNumberOrNull("statistic", one.First.Select(test => test.Statistic).OrNull());
            json.WriteNumberOrNull("df", one.First.Select(test => (double)test.DegreesOfFreedom).OrNull());
            json.WriteNumberOrNull("p", one.First.Select(test => test.P).OrNull());
            json.WriteNumberOrNull("adjustedP", one.First.Select(test => test.AdjustedP).OrNull());
            json.WriteNumberOrNull("shift", one.First.Select(test => test.Shift).OrNull());
        });
    }

    /// <summary>What a group has too.</summary>
    public static void WritePart(Utf8JsonWriter json, Fit fit)
    {
        if (fit.Fitted.OverOccasions is not { } model)
        {
            return;
        }

        var names = fit.Model.Q.AttributeNames;
        json.WriteObjects("transitions", fit.Transitions, own =>
        {
            json.WriteString("attribute", names[own.Attribute]);
            json.WriteString("from", model.Names[own.From]);
            json.WriteString("to", model.Names[own.To]);
            DiagnosisJson.WriteAll(
                json,
                ("gain", own.Gain),
                ("gainError", own.GainError),
                ("loss", own.Loss),
                ("lossError", own.LossError),
                ("before", own.Before),
                ("after", own.After),
                ("changeError", own.ChangeError)
            );
            json.WriteString("status", Names.Of(own.Status));
            ChallengeJson.WriteReason(json, "reason", own.Reason);
        });
        json.WriteObject("transitionModel", () =>
        {
            json.WriteString("kind", model.Law.Name);
            json.WriteNumber("listedShare", fit.Fitted.ListedShare);
            json.WriteNumber("logLikelihoodError", fit.Fitted.LogLikelihoodError);
            json.WriteObjects("attributes", fit.Fitted.Mastery().Index(), k =>
            {
                json.WriteNumber("share", k.Item.Share);
                json.WriteNumber("least", k.Item.Least);
                json.WriteNumber("most", k.Item.Most);
                json.WriteStrings(
                    "parents",
                    (model.Law.Parents.ElementAtOrDefault(k.Index) ?? []).Select(parent => names[parent])
                );
            });
            json.WriteNumbers("values", model.Law.Values);
            json.WriteNumbers("theta", model.Drifting.Count > 0 ? model.Theta : []);
        });
    }

    public static (string Time, string Id) ReadColumns(JsonField root) =>
        (root.Optional("timeColumn")?.Text ?? "", root.Optional("idColumn")?.Text ?? "");

    /// <summary>The fit, which was read as a list of its last occasion's patterns, with the occasions that the document has.</summary>
    public static Fit Read(JsonField root, Fit fit)
    {
        if (root.Optional("population")?["kind"].Text != OccasionSelection.Name)
        {
            return fit;
        }

        var names = root["occasions"].List(name => name.Text);
        if (names.Count is < 2 or > Occasions.Most || names.Distinct().Count() < names.Count)
        {
            throw root["occasions"].Wrong($"from 2 to {Occasions.Most} distinct names");
        }

        GroupFit Part(JsonField owner, GroupFit part) =>
            part with
            {
                Model = ReadModel(owner["transitionModel"], part.Model, names, fit.Settings),
                Transitions = ReadTransitions(owner["transitions"], fit.Model.Q, names),
            };
        var (whole, drift) = (Part(root, fit.AsGroup("", 0)), root["drift"]);
        return drift.List(one => one["item"].Text) != fit.Model.Q.ItemNames
            ? throw drift.Wrong("one entry for each item, in their order")
            : fit with
            {
                Model = whole.Model,
                Transitions = whole.Transitions,
                Groups =
                [
                    .. fit.Groups.Zip(root.Optional("groups")?.List(group => group) ?? [], (group, field) =>
                        Part(field, group)
                    ),
                ],
                Drift = drift.List(one =>
                    one.Optional("p") is { } p
                        ? Reported<ItemDrift>.Of(
                            new(
                                one["statistic"].Number,
                                one["df"].Count,
                                p.Share,
                                one["adjustedP"].Share,
                                one["shift"].Number
                            )
                        )
                        : Reported<ItemDrift>.Not(Reason(one["reason"]))
                ),
            };
    }

    private static string Reason(JsonField field) => field.Text is [_, ..] text ? text : throw field.Wrong("a reason");

    private static SlamModel ReadModel(JsonField field, SlamModel listed, ValueList<string> names, FitSettings settings)
    {
        var (q, attributes) = (listed.Q, field["attributes"]);
        if (attributes.List(own => own).Count != q.AttributeCount)
        {
            throw attributes.Wrong("one entry for each attribute");
        }

        TransitionLaw even = field["kind"].Text switch
        {
            FreeTransitions.Kind when listed.Patterns.Count <= OccasionSelection.MostPatterns => FreeTransitions.Even(
                listed,
                names.Count
            ),
            AttributeTransitions.Kind => AttributeTransitions.Even(
                Network.From(
                    attributes.List(own =>
                        NetworkNode.Root(0, 0).WithParents(own["parents"].List(name => name.IndexIn(q.AttributeNames)))
                    )
                ),
                names.Count
            ),
            _ => throw field["kind"]
                .Wrong($"{FreeTransitions.Kind}, with few patterns, or {AttributeTransitions.Kind}"),
        };
        var theta = settings.DriftingItems.Count > 0 ? field["theta"].List(value => value.Share) : listed.Items.Flat;
        var model = new OccasionModel(
            names,
            listed.Measurement,
            settings.DriftingItems,
            theta,
            even.With(field["values"].List(value => value.Number))
        );
        return theta.Count != model.Copies.Split.SlotCount || model.ItemsAt(names.Count - 1) != listed.Items
            ? throw field["theta"].Wrong("the items' probabilities, those of a drifting item at every occasion")
            : FittedModel
                .Of(
                    model,
                    new LastOccasion(
                        listed with
                        {
                            Spread = even.Parents.Count > 0 ? null : listed.Spread,
                        },
                        field["listedShare"].Share,
                        attributes.List(own => new AttributeMastery(
                            own["share"].Share,
                            own["least"].Share,
                            own["most"].Share
                        )),
                        field["logLikelihoodError"].Number
                    )
                )
                .Listed;
    }

    private static ValueList<AttributeTransition> ReadTransitions(JsonField field, QMatrix q, ValueList<string> names)
    {
        var all = field.List(own =>
        {
            Reported<double> Figure(string name) =>
                own.Optional(name) is { } value
                    ? Reported<double>.Of(value.Share)
                    : Reported<double>.Not(Reason(own["notAvailable"][name]));
            return new AttributeTransition(
                own["attribute"].IndexIn(q.AttributeNames),
                own["from"].IndexIn(names),
                Figure("before"),
                Figure("after"),
                Figure("changeError"),
                Figure("gain"),
                Figure("gainError"),
                Figure("loss"),
                Figure("lossError")
            )
            {
                Status = own["status"].Choice<MasteryStatus>(),
                Reason = ChallengeJson.ReadReason(own, "reason"),
            };
        });
        return all.Select(own => (own.From * q.AttributeCount) + own.Attribute)
            .SequenceEqual(Enumerable.Range(0, (names.Count - 1) * q.AttributeCount))
            ? all
            : throw field.Wrong("one entry for each step and attribute, in their order");
    }
}
