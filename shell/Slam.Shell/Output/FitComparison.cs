using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// What <c>slam compare</c> does: it compares analyses once their hashes show that they are of the same data.
/// </summary>
public static class FitComparison
{
    /// <summary>
    /// Compares two or more analyses. Q may differ, and so may the order of the items, but not that of the persons.
    /// Persons without answers or weight make no difference.
    /// </summary>
    /// <exception cref="ArgumentException">They are of different answers or weights.</exception>
    public static Comparison Of(IEnumerable<Analysis> analyses)
    {
        var all = ValueList.From(analyses);
        var mismatch = Mismatch(all, [.. Enumerable.Range(1, all.Count).Select(number => $"fit {number}")]);
        Require.That(mismatch is null, nameof(analyses), mismatch ?? "");
        return Comparison.Of(all.Select(analysis => analysis.Fit));
    }

    /// <summary>Writes the comparison as UTF-8 JSON, with one name a fit, and leaves the stream open.</summary>
    public static void WriteJson(Comparison comparison, IEnumerable<string> names, Stream stream)
    {
        var labels = ValueList.From(names);
        Require.That(labels.Count == comparison.Fits.Count, nameof(names), "Give one name for each fit.");
        JsonText.Write(stream, json =>
        {
            json.WriteStartObject();
            json.WriteObjects("fits", labels.Zip(comparison.Fits), entry => WriteFit(json, entry.First, entry.Second));
            json.WriteObject("best", () =>
            {
                json.WriteNumber("aic", comparison.BestByAic);
                json.WriteNumber("bic", comparison.BestByBic);
                DiagnosisJson.WriteAll(json, ("ebic", comparison.BestByEbic.Select(index => (double)index)));
            });
            json.WriteObjects("tests", comparison.Tests, test => WriteTest(json, test));
            if (comparison.Untested.Length > 0)
            {
                json.WriteObject("notAvailable", () => json.WriteString("tests", comparison.Untested));
            }

            json.WriteEndObject();
        });
    }

    /// <summary>Names two analyses of different data and the remedy; null if there are none.</summary>
    internal static string? Mismatch(ValueList<Analysis> analyses, ValueList<string> names)
    {
        // Fits that release 0.1.0 saved have no hash of the persons who count, but a later fit of that file has.
        string Counted(string hash) =>
            analyses.FirstOrDefault(fit => fit.ResponsesHash == hash && fit.CountedHash.Length > 0)?.CountedHash
            ?? hash;
        var known = analyses
            .Index()
            .Where(entry => entry.Item.ResponsesHash.Length > 0)
            .DistinctBy(entry => Counted(entry.Item.ResponsesHash));
        return known.ToArray() is [var one, var other, ..]
            ? $"Likelihoods of different data cannot be compared, and {names[one.Index]} and {names[other.Index]} "
                + "differ in their answers, their weights or the order of their persons. Fit the same responses."
            : null;
    }

    /// <summary>Whether these may be the responses that were fitted, apart from persons who do not count.</summary>
    internal static bool AreFitted(Dataset data, Analysis analysis) =>
        analysis.ResponsesHash.Length == 0
        || new[] { data.ResponsesHash, data.CountedHash }.Any(hash =>
            hash.Length > 0 && (hash == analysis.ResponsesHash || hash == analysis.CountedHash)
        );

    private static void WriteFit(Utf8JsonWriter json, string name, Fit fit)
    {
        json.WriteString("name", name);
        json.WriteStrings("models", fit.Model.Measurement.Models.Distinct().Select(model => model.Name));
        json.WriteString("population", Names.Of(fit.Population));
        json.WriteString("select", Names.Of(fit.Settings.Method));
        json.WriteNumber("groups", Math.Max(1, fit.Groups.Count));
        json.WriteNumber("patterns", fit.Model.Patterns.Count);
        json.WriteNumber("parameters", fit.ParameterCount);
        json.WriteNumber("logLikelihood", fit.LogLikelihood);
        json.WriteNumber("logLikelihoodError", fit.Fitted.LogLikelihoodError);
        json.WriteNumber("aic", fit.Aic);
        json.WriteNumber("bic", fit.Bic);
        json.WriteNumber("ebic", fit.Ebic);
        json.WriteBoolean("converged", fit.Converged);
    }

    private static void WriteTest(Utf8JsonWriter json, LikelihoodRatioTest test)
    {
        json.WriteNumber("restricted", test.Restricted);
        json.WriteNumber("general", test.General);
        json.WriteNumber("statistic", test.Statistic);
        json.WriteNumber("df", test.DegreesOfFreedom);
        json.WriteBoolean("onBoundary", test.OnBoundary);
        json.WriteBoolean("afterSelection", test.AfterSelection);
        json.WriteBoolean("upperBound", test.IsUpperBound);
        json.WriteNumber("resamples", test.Resamples);
        json.WriteNumber("designEffect", test.DesignEffect);
        DiagnosisJson.WriteAll(json, ("p", test.P));
    }
}
