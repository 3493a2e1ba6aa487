using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>The plain EM runs from a fitted list by which its own claims are tested.</summary>
internal static class Refit
{
    private const int MostClasses = 1024;

    // Persons times classes times items.
    private const double MostWork = 3e7;

    // A selection that keeps this share of the classes gives no ground to think that the others are empty.
    private const double Dense = 0.2;

    private static readonly StoppingRule Stopping = new() { Tolerance = 5e-5, MaxIterations = 300 };

    /// <summary>The model estimated again on these patterns, of which its own must be the first.</summary>
    public static SlamModel Of(SlamModel model, ValueList<AttributePattern> patterns, Responses responses, BlockMap map)
    {
        // EM never revives a share of zero, which a fit from the start would be free to use.
        var start = new SlamModel(
            model.Items,
            patterns,
            [.. patterns.Select((_, l) => (0.9 * model.Proportions.ElementAtOrDefault(l)) + (0.1 / patterns.Count))]
        );
        return Estimator.Em.Run(Estimator.Em.Init(Sample.From(responses), start, map), Stopping, map).State.Model;
    }

    /// <summary>
    /// The model with the classes that its selection left out, which may exist and be too hard to see. Null if there are
    /// none or too many, and if the selection is sparse and they gain no more likelihood than chance would give them.
    /// </summary>
    public static PosteriorTable? Unselected(FitSettings settings, ExpectedCounts counts)
    {
        var (model, kept) = (counts.Model, counts.Model.Patterns.Count);
        var limit = (int)Math.Min(MostClasses, MostWork / ((double)counts.Responses.PersonCount * model.Q.ItemCount));
        if (settings.Method == SelectionMethod.None || limit <= kept)
        {
            return null;
        }

        var classes = new PatternSpace(model.Measurement, settings.AllowedPatterns, settings.Prerequisites).Classes(
            limit
        );
        if (classes is null || classes.Count <= kept)
        {
            return null;
        }

        var all = Of(model, [.. model.Patterns.Union(classes)], counts.Responses, counts.Map);
        var wider = new ExpectedCounts(
            all.ForClasses(settings.AllowedPatterns, settings.Prerequisites),
            counts.Responses,
            counts.Map
        );
        var gain = 2 * (wider.LogLikelihood - counts.LogLikelihood);
        return kept >= Dense * classes.Count || gain > classes.Count - kept ? wider.Table : null;
    }

    /// <summary>By how much one model overstates the accuracy of its patterns if the other, which starts with them, is true.</summary>
    public static double[] Excess(PosteriorTable stated, PosteriorTable truth, Responses responses)
    {
        var (own, real) = (stated.Open(responses, responses.PersonCount), truth.Open(responses, responses.PersonCount));
        var (believed, actual) = (new double[stated.Width], new double[truth.Width]);
        var (sums, total) = (new double[stated.Model.Q.AttributeCount + 2], 0.0);
        foreach (var person in Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative))
        {
            var (given, weight) = (own.Fill(person, believed).Mode, responses.Weight(person));
            real.Fill(person, actual);
            stated.AddAccuracy(believed, given, weight, sums);
            truth.AddAccuracy(actual, given, -weight, sums);
            total += weight;
        }

        TensorPrimitives.Divide(sums, total, sums);
        return sums;
    }
}
