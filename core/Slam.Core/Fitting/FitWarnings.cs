using System.Globalization;

namespace Slam.Core;

/// <summary>What a reader should know about how a fit ended.</summary>
internal static class FitWarnings
{
    // The test of an order needs about this many persons on either side to reject that exceptions are common.
    private const int FewPersons = 30;

    // Answers for each parameter. Persons would be the wrong count: one who answers 300 items says more than one who answers 3.
    private const int FewAnswers = 20;

    /// <summary>That a greedy search is not known to end at the same place under another seed.</summary>
    public static Warning Unconfirmed(string code, string noun, int starts) =>
        new(
            code,
            (
                starts > 1
                    ? $"Only one of {starts} starts reached this {noun}"
                    : $"The search for this {noun} was too long to repeat"
            ) + ", so another may fit as well or better. More starts (FitSettings.Starts) search further."
        );

    public static IEnumerable<Warning> Of(FitContext context, Responses responses, Selection selection, int parameters)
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

        foreach (var warning in Unscaled(responses, context.Sample.Persons, context.Sample.Size))
        {
            yield return warning;
        }

        var rows = context.Sample.Rows;
        var answers = rows.HasMissing
            ? Enumerable.Range(0, rows.PersonCount).Sum(row => rows.Weight(row) * rows.AnswerCount(row))
            : rows.TotalWeight * rows.ItemCount;
        if (answers < FewAnswers * parameters)
        {
            yield return new(
                "small-sample",
                FormattableString.Invariant($"The sample is small: {answers:F0} answers for {parameters} parameters. ")
                    + "The likelihood may have several peaks, and other persons could give other patterns. "
                    + "A bootstrap shows which of them recur."
            );
        }

        foreach (
            var warning in UnlinkedAttributes
                .Warnings(q, responses)
                .Concat(ReversedItems.Warnings(selection.Refit.State.Counts))
        )
        {
            yield return warning;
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

    /// <param name="model">The fitted network.</param>
    /// <param name="responses">The data.</param>
    /// <param name="persons">The persons used.</param>
    /// <param name="size">The sum of their weights.</param>
    /// <param name="unsettledAfter">The steps taken, if the estimates had not settled.</param>
    public static IEnumerable<Warning> OfNetwork(
        NetworkModel model,
        Responses responses,
        int persons,
        double size,
        int? unsettledAfter
    )
    {
        if (unsettledAfter is { } iterations)
        {
            yield return new(
                "no-convergence",
                $"The network's estimates were still drifting after {iterations} steps. Allow more (StoppingRule.MaxIterations), or compare several starts (FitSettings.Starts)."
            );
        }

        foreach (
            var warning in Unscaled(responses, persons, size).Concat(UnlinkedAttributes.Warnings(model.Q, responses))
        )
        {
            yield return warning;
        }

        var mastery = model.Network.Mastery();
        string[] rare =
        [
            .. model.Q.AttributeNames.Where(
                (_, k) => Math.Min(mastery[k], 1 - mastery[k]) is var share && share < 0.1 && share * size < FewPersons
            ),
        ];
        if (rare.Length > 0)
        {
            yield return new(
                "rare-attribute",
                $"Fewer than {FewPersons} persons hold, or lack, {Warning.Listing(rare)}. The data can show no prerequisite of an attribute that almost nobody holds, and none that needs one which almost everybody holds."
            );
        }
    }

    /// <summary>The warning that mastering an attribute lowers the probability of a right answer, if it does.</summary>
    public static IEnumerable<Warning> OfOrder(Fit fit)
    {
        var (test, q) = (fit.Model.Measurement, fit.Model.Q);
        IEnumerable<string> Lowering(int j) =>
            q.AttributesOfItem[j]
                .Where(
                    (_, b) =>
                        Enumerable
                            .Range(0, test.GroupCount(j))
                            .Any(lower =>
                                fit.Chance(j, lower | (test.Models[j].IsTwoParameter ? 1 : 1 << b))
                                < fit.Chance(j, lower) - ItemModel.Bound
                            )
                )
                .Select(k => $"{q.AttributeNames[k]} on {q.ItemNames[j]}");
        string[] found =
            test.Monotonicity == Monotonicity.Full ? [] : [.. Enumerable.Range(0, q.ItemCount).SelectMany(Lowering)];
        if (found.Length > 0)
        {
            yield return new(
                "attribute-lowers-success",
                $"Mastering an attribute lowers the probability of a right answer: {Warning.Listing(found)}. "
                    + "Wrong answers then count as signs of mastery. To rule that out, keep the full order (Monotonicity.Full)."
            );
        }
    }

    // Counts are whole numbers, and some answer pattern is nearly always rare.
    private static IEnumerable<Warning> Unscaled(Responses responses, int persons, double size)
    {
        var weights = responses.Weights?.Take(responses.PersonCount).Where(weight => weight > 0) ?? [];
        if (
            responses.Survey is null
            && size / persons is < 0.8 or > 1.25
            && !(weights.All(double.IsInteger) && weights.Min() <= 2)
        )
        {
            yield return new(
                "weight-scale",
                FormattableString.Invariant($"The weights add up to {size:G6}, ")
                    + $"which is taken as the sample size, though there are {persons} persons. "
                    + "Unless they are counts, give them as sampling weights (SurveyDesign.WithWeights): "
                    + "otherwise the number of selected patterns and all standard errors are wrong."
            );
        }
    }
}
