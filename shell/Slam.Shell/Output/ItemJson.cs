using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The <c>items</c> of <c>fit.json</c>. Beside the values for readers stands <c>theta</c>, because one minus a slip
/// loses bits and a group that is not estimable still has a value in the model.
/// </summary>
internal static class ItemJson
{
    private const double Rounding = 1e-12;

    public static void Write(Utf8JsonWriter json, Fit fit, int item)
    {
        Write(json, fit.Model.Items, item, group => fit.Estimable[item][group]);
        if (fit.AbilitySlope(item) is { } slope)
        {
            json.WriteNumber(PopulationJson.AbilitySlope, slope);
        }

        if (fit.Model.Measurement.IsHeld(item))
        {
            json.WriteBoolean("held", true);
        }

        json.WriteString("link", Names.Of(fit.Model.Measurement.Models[item].Link));
        json.WriteObjects("effects", ItemEffect.Of(fit, item), effect =>
        {
            json.WriteStrings("attributes", effect.Attributes.Select(k => fit.Model.Q.AttributeNames[k]));
            json.WriteNumberOrNull("estimate", effect.Estimate.OrNull());
        });
    }

    public static void Write(Utf8JsonWriter json, ItemParameters whole, int item, Func<int, bool> estimable)
    {
        var (q, model, theta) = (whole.Measurement.Q, whole.Measurement.Models[item], whole.Probabilities(item));
        var required = q.RequiredBy(item);
        json.WriteString("name", q.ItemNames[item]);
        WriteStep(json, q.Steps, item);
        json.WriteString("model", model.Name);
        json.WriteStrings("requires", required.Select(k => q.AttributeNames[k]));
        if (model.IsTwoParameter)
        {
            WriteGroups();
        }
        else
        {
            json.WriteObject("probabilities", WriteGroups);
        }

        json.WriteNumbers("theta", theta);

        void WriteGroups()
        {
            for (var group = 0; group < theta.Count; group++)
            {
                json.WriteNumberOrNull(
                    Key(model, required.Count, group),
                    estimable(group) ? Shown(model, group, theta[group]) : null
                );
            }
        }
    }

    public static MeasurementModel ReadMeasurement(JsonField items, ValueList<string> attributes)
    {
        // One pass, since a log's items are megabytes of text.
        var models = ValueList.From(ItemModel.All.Select(model => model.Name));
        var rows = items.List(item =>
            (
                Requires: AttributePattern.FromAttributes(
                    attributes.Count,
                    item["requires"].List(name => name.IndexIn(attributes))
                ),
                IsStep: item.Optional("step") is not null,
                Name: item["name"].Text,
                Model: ItemModel.All[item["model"].IndexIn(models)]
            )
        );
        var q = QMatrix.FromPatterns(rows.Select(row => row.Requires));
        q = rows.Any(row => row.IsStep) ? InSteps(q, items) : q;
        return MeasurementModel.FromModels(
            q.WithAttributeNames(attributes).WithItemNames(rows.Select(row => row.Name)),
            rows.Select(row => row.Model)
        );
    }

    public static ItemParameters ReadParameters(ValueList<JsonField> items, MeasurementModel measurement) =>
        ItemParameters.FromProbabilities(
            measurement,
            items.Select(item => item["theta"].List(value => value.Number).Items)
        );

    /// <summary>These values, on a test that holds the items which are marked so.</summary>
    public static ItemParameters ReadHeld(
        ValueList<JsonField> list,
        ItemParameters items,
        ValueList<ValueList<bool>> estimable,
        bool holdsScale
    ) =>
        new(
            items.Measurement.Holding(
                j =>
                    list[j].Optional("held")?.Flag == true
                        ? new(
                            items.Probabilities(j),
                            list[j].Optional(PopulationJson.AbilitySlope)?.Number ?? 0,
                            estimable[j]
                        )
                        : null,
                holdsScale
            ),
            items.Flat.Items
        );

    /// <summary>Which groups have a value for readers; each such value must agree with <c>theta</c>.</summary>
    public static ValueList<ValueList<bool>> ReadEstimable(ValueList<JsonField> list, ItemParameters items) =>
        [
            .. list.Select(
                (item, j) =>
                    ValueList.From(
                        items
                            .Probabilities(j)
                            .Select(
                                (theta, group) =>
                                {
                                    var (model, required) = (
                                        items.Measurement.Models[j],
                                        items.Measurement.Q.RequiredBy(j).Count
                                    );
                                    var shown = (model.IsTwoParameter ? item : item["probabilities"])[
                                        Key(model, required, group)
                                    ];
                                    return !shown.IsNull
                                        && (
                                            Math.Abs(shown.Number - Shown(model, group, theta)) <= Rounding
                                                ? true
                                                : throw shown.Wrong("the value that 'theta' gives")
                                        );
                                }
                            )
                    )
            ),
        ];

    /// <summary>A group's name: guess or slip, or the mastery of the required attributes in order.</summary>
    public static string Key(ItemModel model, int required, int group) =>
        model.IsTwoParameter
            ? group == 0
                ? "guess"
                : "slip"
            : new([.. Enumerable.Range(0, required).Select(b => (char)('0' + ((group >> b) & 1)))]);

    /// <summary>The value that goes with <see cref="Key"/>.</summary>
    public static double Shown(ItemModel model, int group, double theta) =>
        model.IsTwoParameter && group == 1 ? 1 - theta : theta;

    /// <summary>Under partial credit, which step of which item a row is.</summary>
    public static void WriteStep(Utf8JsonWriter json, ItemSteps steps, int row)
    {
        if (steps.Exist)
        {
            json.WriteString("item", steps.Names[steps.ItemOf(row)]);
            json.WriteNumber("step", steps.StepOf(row));
        }
    }

    private static QMatrix InSteps(QMatrix q, JsonField items)
    {
        var rows = items.List(item => item);
        q = q.AsSteps(rows.Select(row => row["item"].Text));
        foreach (var (at, row) in rows.Index().Where(row => row.Item["step"].Count != q.Steps.StepOf(row.Index)))
        {
            throw row["step"].Wrong($"{q.Steps.StepOf(at)}, its place among its item's steps");
        }

        return q;
    }
}
