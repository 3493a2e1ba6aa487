namespace Slam.Core;

/// <summary>The uncertainty and the fit of a fitted model. Immutable; equal by content.</summary>
/// <param name="StandardErrors">Standard errors, conditional on the selected patterns, or on a network's graph.</param>
/// <param name="ModelFit">M2, RMSEA2 and SRMSR.</param>
/// <param name="ItemFit">Each item's RMSD, and the worst item pairs.</param>
/// <param name="Accuracy">The classification accuracy.</param>
/// <param name="QValidation">A suggested q-vector for each item.</param>
/// <param name="Warnings">Reasons to read the figures with care.</param>
public sealed record Diagnosis(
    StandardErrors StandardErrors,
    ModelFit ModelFit,
    ItemFit ItemFit,
    ClassificationAccuracy Accuracy,
    ValueList<QSuggestion> QValidation,
    ValueList<Warning> Warnings
)
{
    /// <summary>The groups' differences and the items' bias, if the fit has two or more groups.</summary>
    public Reported<GroupDiagnosis> Groups { get; init; } =
        Reported<GroupDiagnosis>.Not("the fit has no groups to compare");

    /// <summary>For each item, its Wald tests against the reduced models; none unless it is a GDINA or LCDM item of several attributes.</summary>
    public ValueList<ValueList<ItemModelTest>> ModelTests { get; init; } = [];

    /// <summary>Every diagnostic of a fit, on the responses that it was fitted to.</summary>
    public static Diagnosis Of(Fit fit, Responses responses, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        T Stage<T>(int done, string name, Func<T> compute)
        {
            progress?.Invoke(new(name, done, 5));
            return compute();
        }

        Require.That(
            fit.Survey is null || responses.Survey is not null,
            nameof(responses),
            "The fit is of a survey, so the responses must have its design."
        );
        var checks = Stage(0, "posteriors", () => new Checks(fit, responses, map));
        var (itemFit, modelFit) = Stage(1, "model fit", checks.Misfit);
        var errors = Stage(2, "standard errors", () => checks.Errors);
        var groups = Stage(3, "groups and accuracy", checks.Groups);
        var diagnosis = new Diagnosis(
            errors,
            modelFit,
            itemFit,
            checks.Accuracy,
            Stage(4, "Q validation", checks.Suggestions),
            [
                .. Cautions(fit, responses, checks.SampleSize, fit.LogLikelihoodOf(responses, checks.Map)),
                .. RoutedItems.Warnings(fit.Model.Q, fit.PartsOf(responses)),
                .. groups?.Warnings(fit) ?? [],
            ]
        )
        {
            ModelTests = checks.ModelTests(),
        };
        return groups is null ? diagnosis : diagnosis with { Groups = Reported<GroupDiagnosis>.Of(groups) };
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"Diagnosis: accuracy {Accuracy.Stated(Math.Round(Accuracy.Test, 3))}, SRMSR {ModelFit.Srmsr}, "
        ) + $"{QValidation.Count(item => item.IsChange)} changes to Q";

    private static IEnumerable<Warning> Cautions(Fit fit, Responses responses, double sampleSize, double logLikelihood)
    {
        if (!fit.HasLogLikelihood(logLikelihood))
        {
            yield return new(
                "other-data",
                FormattableString.Invariant(
                    $"These responses have log-likelihood {logLikelihood:F2}, not {fit.LogLikelihood:F2}. "
                ) + "Standard errors hold only for the fitted data: check the file, its weights and its missing codes."
            );
        }

        if (
            responses is { Survey: null, Weights: { } weights }
            && !weights.Take(responses.PersonCount).All(double.IsInteger)
        )
        {
            yield return new(
                "fractional-weights",
                "The weights are taken as counts of persons, but are not whole numbers. If they are sampling weights, "
                    + "standard errors are too small and tests reject too often: fit with them as such (SurveyDesign.WithWeights)."
            );
        }

        if (fit.LearnedQ.IsAvailable)
        {
            yield return new("learned-q", $"Standard errors, tests of fit and accuracy are {LearnedQ.Conditional}.");
        }

        if (fit.Settings.HoldItems)
        {
            yield return new(
                "held-items",
                "Standard errors and tests of fit take the held items' parameters as known. They leave out the error of the fit that those came from."
            );
        }

        if (!fit.Converged)
        {
            yield return new(
                "no-convergence",
                "The fit did not converge, so its standard errors are rough. Raise StoppingRule.MaxIterations."
            );
        }

        if (sampleSize < 5.0 * fit.ParameterCount)
        {
            yield return new(
                "small-sample",
                FormattableString.Invariant($"{sampleSize:G6} persons are few for {fit.ParameterCount} parameters. ")
                    + "Standard errors then run large, and the p-value of M2 is rough."
            );
        }
    }
}
