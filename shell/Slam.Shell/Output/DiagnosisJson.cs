using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The document of <c>slam diagnose</c>. A null has its reason under the same name in a <c>notAvailable</c> beside it.
/// </summary>
public static class DiagnosisJson
{
    internal static string Conditional(Fit fit) =>
        $"Standard errors are conditional on the {ModelText.Of(fit).Given}{(fit.LearnedQ.IsAvailable ? " and on the learned Q" : "")}: the uncertainty of selecting them is not included.";

    /// <summary>Writes the diagnosis of a fit as UTF-8 and leaves the stream open.</summary>
    public static void Write(Fit fit, Diagnosis diagnosis, Stream stream) => JsonText.Write(stream, json =>
        {
            var (model, q) = (fit.Model, fit.Model.Q);
            json.WriteStartObject();
            json.WriteStrings("attributes", q.AttributeNames);
            json.WriteObject("fit", () => WriteFit(json, diagnosis.ModelFit));
            json.WriteObject("accuracy", () => WriteAccuracy(json, diagnosis.Accuracy, q));
            json.WriteObjects("patterns", model.Patterns.Index(), pattern =>
            {
                json.WriteString("pattern", pattern.Item.ToString());
                json.WriteNumber("proportion", model.Proportions[pattern.Index]);
                WriteAll(json, ("standardError", diagnosis.StandardErrors.Proportions[pattern.Index]));
            });
            json.WriteObjects("items", Enumerable.Range(0, q.ItemCount), j => WriteItem(json, fit, diagnosis, j));
            if (diagnosis.Groups.IsAvailable)
            {
                GroupDiagnosisJson.Write(json, fit, diagnosis.Groups.Value);
            }

            WritePairs(json, diagnosis.ItemFit.WorstPairs, q);
            json.WriteString("note", Conditional(fit));
            json.WriteWarnings(diagnosis.Warnings);
            json.WriteEndObject();
        });

    private static void WriteFit(Utf8JsonWriter json, ModelFit fit) =>
        WriteAll(
            json,
            ("m2", fit.M2.Select(test => test.Statistic)),
            ("df", fit.M2.Select(test => (double)test.DegreesOfFreedom)),
            ("p", fit.M2.Select(test => test.P)),
            ("rmsea2", fit.M2.Select(test => test.Rmsea2)),
            ("rmsea2Low", fit.M2.Select(test => test.Rmsea2Low)),
            ("rmsea2High", fit.M2.Select(test => test.Rmsea2High)),
            ("srmsr", fit.Srmsr),
            ("srmsrByChance", fit.SrmsrByChance)
        );

    private static void WriteAccuracy(Utf8JsonWriter json, ClassificationAccuracy accuracy, QMatrix q)
    {
        (string, Reported<double>)[] figures =
        [
            ("test", accuracy.Stated(accuracy.Test)),
            ("class", accuracy.Stated(accuracy.Class)),
        ];
        WriteValues(json, figures);
        json.WriteArray("attribute", accuracy.Attributes, figure =>
            json.WriteNumberOrNullValue(accuracy.Stated(figure).OrNull())
        );
        json.WriteStrings("undetermined", accuracy.Undetermined.Select(k => q.AttributeNames[k]));
        WriteReasons(json, [.. figures, ("attribute", accuracy.Stated(0))]);
    }

    private static void WriteItem(Utf8JsonWriter json, Fit fit, Diagnosis diagnosis, int item)
    {
        var (q, model, suggestion) = (fit.Model.Q, fit.Model.Measurement.Models[item], diagnosis.QValidation[item]);
        (string Name, Reported<double> Value)[] errors =
        [
            .. diagnosis
                .StandardErrors.Probabilities[item]
                .Select((error, group) => (ItemJson.Key(model, q.RequiredBy(item).Count, group), error)),
        ];
        var rmsd = diagnosis.ItemFit.Rmsd[item];
        (string, Reported<double>)[] figures =
        [
            ("rmsd", rmsd),
            ("pvaf", suggestion.CurrentPvaf),
            ("suggestedPvaf", suggestion.SuggestedPvaf),
        ];
        json.WriteString("name", q.ItemNames[item]);
        ItemJson.WriteStep(json, q.Steps, item);
        json.WriteObject("standardErrors", () => WriteValues(json, errors));
        json.WriteObjects("effects", ItemEffect.Of(fit, item).Zip(diagnosis.StandardErrors.Effects[item]), effect =>
        {
            json.WriteStrings("attributes", effect.First.Attributes.Select(k => q.AttributeNames[k]));
            WriteAll(json, ("estimate", effect.First.Estimate), ("standardError", effect.Second));
        });
        if (diagnosis.ModelTests.ElementAtOrDefault(item) is [_, ..] tests)
        {
            WriteModelTests(json, tests);
            json.WriteString("simplestModel", ItemModelSelection.Simplest(fit, item, tests).Name);
        }

        json.WriteString("q", suggestion.Current.ToString());
        json.WriteString("suggestedQ", suggestion.Suggested.ToString());
        json.WriteStrings("suggestedRequires", suggestion.Suggested.Attributes.Select(k => q.AttributeNames[k]));
        if (diagnosis.Groups.IsAvailable)
        {
            GroupDiagnosisJson.WriteBias(json, fit, item, diagnosis.Groups.Value.Bias[item]);
        }

        WriteValues(json, figures);
        WriteReasons(json, [.. errors, .. figures]);
    }

    private static void WriteModelTests(Utf8JsonWriter json, ValueList<ItemModelTest> tests) =>
        json.WriteObject("modelTests", () =>
        {
            foreach (var (model, test) in tests)
            {
                json.WriteObject(model.Name, () =>
                    WriteAll(
                        json,
                        ("statistic", test.Select(wald => wald.Statistic)),
                        ("df", test.Select(wald => (double)wald.DegreesOfFreedom)),
                        ("p", test.Select(wald => wald.P))
                    )
                );
            }
        });

    private static void WritePairs(Utf8JsonWriter json, Reported<ValueList<ItemPairFit>> pairs, QMatrix q)
    {
        if (!pairs.IsAvailable)
        {
            WriteAll(json, ("worstPairs", Reported<double>.Not(pairs.Reason)));
            return;
        }

        json.WriteObjects("worstPairs", pairs.Value, pair =>
        {
            json.WriteStrings("items", [q.ItemNames[pair.First], q.ItemNames[pair.Second]]);
            json.WriteNumber("observed", pair.Observed);
            json.WriteNumber("expected", pair.Expected);
            json.WriteNumber("z", pair.Z);
            json.WriteNumber("p", pair.P);
        });
    }

    /// <summary>Writes numbers or nulls, and then the reasons for the nulls.</summary>
    internal static void WriteAll(Utf8JsonWriter json, params (string Name, Reported<double> Value)[] statistics)
    {
        WriteValues(json, statistics);
        WriteReasons(json, statistics);
    }

    private static void WriteValues(Utf8JsonWriter json, (string Name, Reported<double> Value)[] statistics) =>
        Array.ForEach(statistics, statistic => json.WriteNumberOrNull(statistic.Name, statistic.Value.OrNull()));

    internal static void WriteReasons(Utf8JsonWriter json, (string Name, Reported<double> Value)[] statistics)
    {
        if (Array.FindAll(statistics, statistic => !statistic.Value.IsAvailable) is [_, ..] absent)
        {
            json.WriteObject("notAvailable", () =>
                Array.ForEach(absent, statistic => json.WriteString(statistic.Name, statistic.Value.Reason))
            );
        }
    }
}
