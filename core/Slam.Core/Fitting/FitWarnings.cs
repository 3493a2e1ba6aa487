using System.Globalization;

namespace Slam.Core;

/// <summary>What a reader should know about how a fit ended.</summary>
internal static class FitWarnings
{
    public static IEnumerable<Warning> Of(FitContext context, Responses responses, Selection selection)
    {
        var (q, patterns) = (context.Measurement.Q, selection.Refit.State.Layout.Patterns);
        var limit = context.Settings.Stopping.MaxIterations;
        const string Remedy =
            "Allow more (StoppingRule.MaxIterations) or loosen the tolerance (StoppingRule.Tolerance).";
        if (selection.Refit.StopReason != StopReason.Converged)
        {
            yield return new("no-convergence", $"The estimates were still moving after {limit} iterations. {Remedy}");
        }
        else if (selection.Path is { Unconverged: { Count: > 0 } values })
        {
            var listing = Warning.Listing(values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
            yield return new(
                "no-convergence",
                $"The path was still moving after {limit} iterations at {listing}. {Remedy}"
            );
        }

        if (responses.Survey is null && LooksUnscaled(responses, context.Sample))
        {
            yield return new(
                "weight-scale",
                FormattableString.Invariant($"The weights add up to {context.Sample.Size:G6}, ")
                    + $"which is taken as the sample size, though there are {context.Sample.Persons} persons. "
                    + "Unless they are counts, give them as sampling weights (SurveyDesign.WithWeights): "
                    + "otherwise the number of selected patterns and all standard errors are wrong."
            );
        }

        string[] constant =
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .Where(k =>
                    q.ItemsOfAttribute[k].Length > 0 && patterns.All(pattern => pattern.Has(k) == patterns[0].Has(k))
                )
                .Select(k => $"{q.AttributeNames[k]} ({(patterns[0].Has(k) ? "all" : "none")})"),
        ];
        if (constant.Length > 0)
        {
            yield return new(
                "constant-attribute",
                $"All or none of the selected patterns have {Warning.Listing(constant)}. "
                    + "Answers cannot show whether everybody has such an attribute and its items are hard, "
                    + "or nobody has it and they are easy. Judge that from the items."
            );
        }
    }

    // Counts are whole numbers, and some answer pattern is nearly always rare.
    private static bool LooksUnscaled(Responses responses, Sample sample)
    {
        var weights = responses.Weights?.Take(responses.PersonCount).Where(weight => weight > 0) ?? [];
        return sample.Size / sample.Persons is < 0.8 or > 1.25
            && !(weights.All(double.IsInteger) && weights.Min() <= 2);
    }
}
