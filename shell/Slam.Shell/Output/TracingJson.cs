using System.Globalization;
using System.Text.Json;
using Slam.Core;
using static Slam.Core.TraceModel;

namespace Slam.Shell;

/// <summary>The <c>tracing</c> of <c>fit.json</c>, which only a fit over time has. Each list of parameters takes one line.</summary>
internal static class TracingJson
{
    private const string Name = "tracing";

    // The other places of an item's row are never used.
    private const int OwnOfItem = AnswerRow.RetrySlope + 1;

    public static void Write(Utf8JsonWriter json, Fit fit, string orderColumn)
    {
        if (!fit.Tracing.IsAvailable)
        {
            return;
        }

        var (traced, model) = (fit.Tracing.Value, fit.Tracing.Value.Model);
        void Line(string name, IEnumerable<float> values)
        {
            json.WritePropertyName(name);
            json.WriteRawValue(Text(values), skipInputValidation: true);
        }

        json.WriteObject(Name, () =>
        {
            json.WriteString("orderColumn", orderColumn);
            json.WriteNumber("timeUnit", model.TimeUnit);
            json.WriteObjects("skills", traced.Skills.Index(), skill =>
            {
                json.WriteString("attribute", model.Q.AttributeNames[skill.Index]);
                WriteSkill(json, skill.Item);
                Line("parameters", model.Skills.Items.Skip(skill.Index * SkillWidth).Take(SkillWidth));
            });
            Line("common", model.Common);
            Line("priorSpreads", model.Spreads);
            var details = model.Tables.DetailOf;
            json.WriteArray("items", Enumerable.Range(0, details.Length), j =>
                json.WriteRawValue(
                    Text([
                        .. model.Items.Items.AsSpan(j * ItemWidth, OwnOfItem),
                        .. details[j] < 0 ? [] : model.Details.Items.AsSpan(details[j] * DetailWidth, DetailWidth),
                    ]),
                    skipInputValidation: true
                )
            );
        });
    }

    public static Reported<TraceFit>? Read(JsonField root, MeasurementModel test)
    {
        var q = test.Q;
        if (root.Optional(Name) is not { } own)
        {
            return null;
        }

        var (skills, items) = (
            own["skills"].List(skill => skill),
            own["items"].List(item => Numbers(item, -Bound, OwnOfItem, OwnOfItem + DetailWidth))
        );
        if (!skills.Select(skill => skill["attribute"].Text).SequenceEqual(q.AttributeNames))
        {
            throw own["skills"].Wrong("one entry for each of 'attributes', in their order");
        }

        var shapes = new float[
            items.Count == q.ItemCount && !q.Steps.Exist
                ? items.Count * ItemWidth
                : throw own["items"].Wrong("one list for each item")
        ];
        foreach (var (j, item) in items.Index())
        {
            item.AsSpan(0, OwnOfItem).CopyTo(shapes.AsSpan(j * ItemWidth));
        }

        var model = new TraceModel(
            q,
            own["timeUnit"].Number is >= 0 and var unit ? unit : throw own["timeUnit"].Wrong("at least 0"),
            new(Numbers(own["common"], -Bound, SkillWidth)),
            [.. skills.SelectMany(skill => Numbers(skill["parameters"], -Bound, SkillWidth))],
            new(shapes),
            [.. Enumerable.Range(0, items.Count).Where(j => items[j].Length > OwnOfItem)],
            [.. items.SelectMany(item => item[OwnOfItem..])],
            new(Numbers(own["priorSpreads"], 0, SkillWidth + ItemWidth + DetailWidth))
        );
        return Reported<TraceFit>.Of(
            new(model, [.. skills.Select(ReadSkill)])
            {
                Held = [.. Enumerable.Range(0, q.ItemCount).Where(test.IsHeld)],
            }
        );
    }

    public static string ReadColumn(JsonField root) => root.Optional(Name)?["orderColumn"].Text ?? "";

    private static string Text(IEnumerable<float> values) =>
        $"[{string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)))}]";

    private static float[] Numbers(JsonField list, float least, params int[] lengths) =>
        list.List(value =>
            value.Number is <= Bound and var number && number >= least
                ? (float)number
                : throw value.Wrong($"from {least} to {Bound}")
        ).Items
            is var all
        && lengths.Contains(all.Length)
            ? all
            : throw list.Wrong($"{string.Join(" or ", lengths)} numbers");

    private static void WriteSkill(Utf8JsonWriter json, SkillLearning skill)
    {
        void Figure(string name, double value) => json.WriteNumberOrNull(name, skill.Learners > 0 ? value : null);
        json.WriteNumber("share", skill.Share);
        json.WriteNumber("learners", skill.Learners);
        json.WriteNumber("attempts", skill.Attempts);
        Figure("atFirst", skill.AtFirst);
        Figure("now", skill.Now);
        Figure("learningRate", skill.LearningRate);
        Figure("rightWithout", skill.RightWithout);
        Figure("rightWith", skill.RightWith);
        json.WriteObjects("curve", skill.Curve, point =>
        {
            json.WriteNumber("learners", point.Learners);
            json.WriteNumber("observed", point.Observed);
            json.WriteNumber("predicted", point.Predicted);
            json.WriteNumber("mastery", point.Mastery);
        });
    }

    private static SkillLearning ReadSkill(JsonField skill)
    {
        double Figure(string name) => skill.Optional(name)?.Share ?? 0;
        var curve = skill["curve"]
            .List(point => new CurvePoint(
                point["learners"].Count,
                point["observed"].Share,
                point["predicted"].Share,
                point["mastery"].Share
            ));
        return new(skill["share"].Share, skill["attempts"].Count, curve)
        {
            Now = Figure("now"),
            LearningRate = Figure("learningRate"),
            RightWithout = Figure("rightWithout"),
            RightWith = Figure("rightWith"),
        };
    }
}
