using Slam.Core;

namespace Slam.Shell;

/// <summary>The readable form of an analysis.</summary>
internal static class FitSummary
{
    /// <param name="page">Where it goes.</param>
    /// <param name="analysis">What it shows.</param>
    /// <param name="at">Tuning values whose hierarchies are shown too.</param>
    /// <param name="all">Whether to list everything, items included, however long.</param>
    public static void Write(Page page, Analysis analysis, IEnumerable<double> at, bool all)
    {
        var fit = analysis.Fit;
        ChallengeSummary.WriteVerdicts(page, analysis);
        WriteOverview(page, fit);
        page.Reading(analysis.Reading);
        QSummary.Write(page, fit, all);
        PredictionSummary.Write(page, analysis.CrossValidation);
        TransitionSummary.Write(page, fit, all);
        GroupSummary.Write(page, fit, all);
        PrerequisiteSummary.Write(page, fit, all);
        LearningSummary.Write(page, fit, all);
        if (fit.ListsPatterns())
        {
            PatternSummary.WritePatterns(page, fit, all);
            PatternSummary.WriteAttributes(page, fit, all);
        }

        ChallengeSummary.Write(page, fit);
        PrerequisiteSummary.WriteReading(page, fit, all && fit.ListsPatterns());
        IdentifiabilitySummary.WriteBrief(page, analysis.Identifiability, fit.ListsPatterns());
        BootstrapSummary.Write(page, analysis, all);
        if (all)
        {
            WriteParameters(page, fit);
            WriteItems(page, fit);
        }

        WriteMethod(page, fit);
        PathSummary.Write(page, fit);
        foreach (var tuning in at)
        {
            PathSummary.WriteAt(page, fit, tuning, all);
        }
    }

    public static void WriteWarnings(Page page, ValueList<Warning> warnings)
    {
        if (warnings.Count > 0)
        {
            page.Heading("Warnings");
        }

        foreach (var warning in warnings)
        {
            page.Paragraph($"[{warning.Code}] {FlagNames.In(warning.Message)}");
        }
    }

    private static void WriteOverview(Page page, Fit fit)
    {
        var (q, models) = (fit.Model.Q, fit.Model.Measurement.Models.Distinct());
        var weight =
            fit.SampleSize == fit.Persons || fit.Survey is not null
                ? ""
                : $" (total weight {Page.Number(fit.SampleSize, 1)})";
        page.Heading(ModelText.Of(fit).Heading);
        page.Paragraph(
            $"{Page.Count(fit.Persons, "person")}{weight}, {Wording.Items(q)} "
                + $"({string.Join(", ", models)}), {Page.Count(q.AttributeCount, "attribute")}"
        );
        page.Paragraph(Wording.Population(fit));
        if (fit.HeldItems.Count > 0)
        {
            page.Paragraph($"Held at the parameters of an earlier fit: {Wording.HeldItems(fit)}");
        }

        if (fit.Survey is { } survey)
        {
            page.Paragraph(Wording.Survey(fit, survey));
        }

        page.Paragraph(
            $"Log-likelihood {Page.Number(fit.LogLikelihood, 2)} "
                + (
                    fit.Fitted.LogLikelihoodError is > 0 and var error
                        ? $"(Monte Carlo error {Page.Number(error, 2)}) "
                        : ""
                )
                + $"with {Page.Count(fit.ParameterCount, "parameter")}; "
                + (fit.Converged ? "converged" : "NOT converged")
        );
        if (fit.Fitted.WithoutCriteria.Length == 0)
        {
            page.Paragraph(
                $"AIC {Page.Number(fit.Aic, 2)}, BIC {Page.Number(fit.Bic, 2)}, EBIC {Page.Number(fit.Ebic, 2)}"
            );
            page.Paragraph(
                ModelText.Of(fit).Undiagnosed ?? "For tests of how well the model fits the answers, see slam diagnose."
            );
        }
    }

    private static void WriteParameters(Page page, Fit fit)
    {
        if (ModelText.Of(fit).Parameters is var (title, rows, note))
        {
            page.Heading(title);
            page.Table(rows[0], rows.Skip(1));
            page.Paragraph(note);
        }
    }

    private static void WriteItems(Page page, Fit fit)
    {
        page.Heading("Items");
        page.Table(
            ["Item", "Model", "Requires", "Parameter", "Value"],
            fit.Model.Q.Rows.SelectMany(
                (_, j) =>
                    FitTables
                        .ItemRows(fit, j)
                        .Select(
                            (row, r) =>
                                r == 0
                                    ? new[]
                                    {
                                        row.Item,
                                        row.Model,
                                        row.Requires,
                                        row.Parameter,
                                        Page.Number(row.Value, 4),
                                    }
                                    : ["", "", "", row.Parameter, Page.Number(row.Value, 4)]
                        )
            )
        );
    }

    private static void WriteMethod(Page page, Fit fit)
    {
        page.Heading($"Method: {ModelText.Of(fit).Method}, seed {fit.Settings.Seed}");
        foreach (var stage in fit.Route.Where(stage => stage != fit.PopulationChoice))
        {
            page.Paragraph(stage);
        }

        if (fit.Settings.Starts > 1)
        {
            page.Paragraph($"{fit.StartsAtBest} of {fit.Settings.Starts} starts reached the best value.");
        }
    }
}
