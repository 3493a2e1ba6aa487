using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The documents of <c>slam assemble</c> and <c>slam study --fit</c>.</summary>
internal static class FormJson
{
    public static void Write(Utf8JsonWriter json, FixedForm form)
    {
        var q = form.Measurement.Q;
        json.WriteStartObject();
        json.WriteStrings("items", q.Steps.Names);
        json.WriteStrings("attributes", q.AttributeNames);
        json.WriteNumbers("accuracy", form.Accuracy[^1].Attributes);
        json.WriteObjects("byLength", form.Accuracy, part =>
        {
            json.WriteNumber("length", part.Length);
            json.WriteNumbers("accuracy", part.Attributes);
        });
        json.WriteString("conclusion", Names.Of(form.Identifiability.Conclusion));
        json.WritePatterns("lacking", form.Lacking);
        json.WriteWarnings(form.Warnings);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, SamplePlan plan, double target)
    {
        void Members(PlanCell cell)
        {
            json.WriteNumber("persons", cell.Persons);
            json.WriteNumber("length", cell.Length);
            json.WriteNumber("accuracy", cell.Accuracy);
            json.WriteNumber("margin", cell.Margin);
            json.WriteNumber("worstAttribute", cell.WorstAttribute);
            json.WriteNumber("itemError", cell.ItemError);
            json.WriteNumber("masteryError", cell.MasteryError);
        }

        json.WriteStartObject();
        json.WriteNumber("replications", plan.Replications);
        json.WriteNumber("target", target);
        json.WriteObjects("cells", plan.Cells, Members);
        if (plan.Smallest(target) is { IsAvailable: true } smallest)
        {
            json.WriteObject("smallest", () => Members(smallest.Value));
        }
        else
        {
            json.WriteNull("smallest");
        }

        json.WriteWarnings(plan.Warnings);
        json.WriteEndObject();
    }
}
