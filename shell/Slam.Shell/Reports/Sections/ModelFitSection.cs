using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>How well the model as a whole explains the answers.</summary>
internal static class ModelFitSection
{
    public static string? PlainWords(Findings found) =>
        found.Checks is not { } checks
            ? null
            : checks
                .Accuracy.Stated(checks.Accuracy.Test)
                .Match(
                    share =>
                        $"By the model's own estimate, {Percent(share, 0)} of persons are given their right pattern"
                        + (
                            checks.Accuracy.Undetermined.Count > 0
                                ? $", and {Percent(checks.Accuracy.Class, 0)} one that the test cannot tell from it."
                                : $", and a single attribute is right for {Percent(checks.Accuracy.Attributes.Average(), 0)} on average."
                        ),
                    _ => "How many persons are given their right pattern is not known; see Fit."
                ) + (checks.Model.MissesLinks ? " The model misses some of the links between items; see Fit." : "");

    public static void Write(HtmlPage page, Findings found, bool hadResponses)
    {
        var fit = found.Fit;
        page.Section("fit", "Fit");
        page.Table(
            ["#Sample size", "#Candidates", "#Parameters", "#Log-likelihood", "#AIC", "#BIC", "#EBIC", "#Converged"],
            [fit],
            _ =>
                [
                    Fixed(fit.SampleSize, double.IsInteger(fit.SampleSize) ? 0 : 1),
                    fit.Fitted.LogSpaceSize(fit) is null ? Dash : Fixed(fit.Candidates, 0),
                    Fixed(fit.ParameterCount, 0),
                    Fixed(fit.LogLikelihood),
                    Fixed(fit.Aic),
                    Fixed(fit.Bic),
                    Fixed(fit.Ebic),
                    fit.Converged ? "yes" : "no",
                ],
            1
        );
        if (fit.Fitted.LogLikelihoodError is > 0 and var error)
        {
            page.Note($"The log-likelihood is simulated, with a Monte Carlo error of {Fixed(error)}.");
        }

        if (fit.Survey is { } survey)
        {
            page.Paragraph(Survey(fit, survey) + " Standard errors and tests allow for the design.");
        }

        if (found.Checks is not { } checks)
        {
            page.Note(
                ModelText.Of(fit).Undiagnosed
                    ?? (
                        hadResponses
                            ? "A log is best judged by held-out answers, with --cross-validate. Its item fit is left to slam diagnose."
                            : "Item fit and model fit need the answers, which this report was not given."
                    )
            );
            return;
        }

        var least = checks.LeastCertainAttribute;
        page.Facts([
            (
                "SRMSR",
                checks.Model.Srmsr.Match(
                    value =>
                        $"{Fixed(value, 4)}: the typical gap between two items' observed and predicted correlation. "
                        + checks.Model.SrmsrByChance.Match(
                            limit => $"With these answers, chance alone gives up to {Fixed(limit, 4)}. ",
                            _ => ""
                        )
                        + $"In a large sample, up to {General(ModelFit.UsualSrmsr)} is commonly called good.",
                    Missing
                )
            ),
            (
                "M2",
                checks.Model.M2.Match(
                    test =>
                        $"{Fixed(test.Statistic, 1)} on {Fixed(test.DegreesOfFreedom, 0)} degrees of freedom, "
                        + $"p {P(test.P)}. RMSEA2 is {Fixed(test.Rmsea2, 3)} "
                        + $"(90% interval {Fixed(test.Rmsea2Low, 3)} to {Fixed(test.Rmsea2High, 3)}).",
                    Missing
                )
            ),
            (
                "Classification",
                checks
                    .Accuracy.Stated(checks.Accuracy.Test)
                    .Match(
                        share =>
                            $"The whole pattern is right for an estimated {Percent(share)} of persons. The "
                            + $"least certain attribute is {List([found.Attributes[least]])}, right for "
                            + $"{Percent(checks.Accuracy.Attributes[least])}."
                            + (
                                checks.Accuracy.Undetermined.Count > 0
                                    ? $" {Spread(found.Fit)} The class is right for {Percent(checks.Accuracy.Class)}."
                                    : ""
                            ),
                        Missing
                    )
            ),
            ("Item pairs", checks.MisfittingPairs.Match(pairs => Pairs(pairs, fit.Model.Q), Missing)),
        ]);
    }

    private static string Missing(string reason) => $"Not available: {reason}.";

    private static string P(double p) => p < 0.001 ? "< 0.001" : $"= {Fixed(p, 3)}";

    private static string Pairs(ValueList<ItemPairFit> worst, QMatrix q) =>
        worst.Count > 0
            ? "Explained worst: "
                + string.Join(
                    "; ",
                    worst
                        .Take(3)
                        .Select(pair =>
                            $"{List([q.ItemNames[pair.First], q.ItemNames[pair.Second]])} (correlation {Fixed(pair.Observed)}, "
                            + $"predicted {Fixed(pair.Expected)})"
                        )
                )
                + "."
            : $"No pair's correlation differs from the predicted one at the {Percent(FitChecks.PairLevel, 0)} level, "
                + "after Bonferroni's adjustment.";
}
