using System.Text.RegularExpressions;
using Slam.Core;

namespace Slam.Shell;

/// <summary>One chart of a report.</summary>
/// <param name="Name">A name for its file, such as <c>hierarchy</c>.</param>
/// <param name="Svg">A complete SVG document.</param>
public sealed record ReportFigure(string Name, string Svg)
{
    /// <summary>The name.</summary>
    public override string ToString() => Name;
}

/// <summary>
/// One self-contained HTML page of less than a megabyte, with its charts. It has no scripts and loads nothing. The same
/// results give the same text in every locale. Immutable; equal by content.
/// </summary>
public sealed partial record Report
{
    internal const string FileName = "report.html";

    private const string TooCostly = "at this size it is left to slam diagnose";

    internal Report(string html, ValueList<ReportFigure> figures) => (Html, Figures) = (html, figures);

    /// <summary>The page.</summary>
    public string Html { get; }

    /// <summary>The page's charts, in order.</summary>
    public ValueList<ReportFigure> Figures { get; }

    /// <summary>The report of a fit.</summary>
    /// <param name="analysis">The fit.</param>
    /// <param name="responses">The responses that were fitted. Without them there is no item fit or model fit.</param>
    /// <param name="map">Runs the blocks of the diagnostics; by default in sequence.</param>
    public static Report ForAnalysis(Analysis analysis, Responses? responses = null, BlockMap? map = null)
    {
        ArgumentNullException.ThrowIfNull(analysis);

        if (!analysis.Fit.ListsPatterns())
        {
            return LearningSection.Of(analysis);
        }

        // The checks of a log would take another run of the sampler, and nearly all be withheld.
        var checks =
            responses is null
            || !analysis.Fit.Fitted.Quick.TakesRows
            || (!analysis.Fit.Fitted.Quick.TakesLogs && PopulationSelection.IsLog(responses))
                ? null
                : FitChecks.Of(analysis.Fit, responses, map, TooCostly);
        var found = new Findings(analysis.Fit, analysis.Identifiability, analysis.Bootstrap, checks)
        {
            InputDoubts = [.. OccasionColumn.Doubts(analysis.InputWarnings)],
        };
        var path = new PathSection(found);
        var subtitle = $"Cognitive diagnosis with {SettingsSection.Models(analysis.Fit)} items";
        return HtmlPage.Build("Who masters what, and in which order", subtitle, page =>
        {
            SummarySection.Write(page, found, analysis.CrossValidation, analysis.Warnings.Count);
            SummarySection.WriteWarnings(page, analysis.Warnings);
            QSection.Write(page, analysis.Fit);
            TransitionSection.Write(page, analysis.Fit);
            HierarchySection.Write(page, found);
            PredictionSection.Write(page, analysis.CrossValidation);
            PatternSection.WritePatterns(page, found);
            PatternSection.WriteMastery(page, found);
            ChallengeSection.Write(page, analysis.Fit);
            GroupSection.Write(page, found);
            ItemSection.Write(page, found);
            ModelFitSection.Write(page, found, hadResponses: responses is not null);
            VerdictSection.Write(page, found);
            path.Write(page);
            SettingsSection.Write(page, found, analysis);
        });
    }

    /// <summary>The report of a simulation study, finished or not.</summary>
    public static Report ForStudy(StudySummary summary)
    {
        ArgumentNullException.ThrowIfNull(summary);
        return HtmlPage.Build($"Simulation study: {summary.Name}", summary.Description, page =>
            StudySections.Write(page, summary)
        );
    }

    /// <summary>Writes report.html, and each chart as figures/NAME.svg. The caller commits the folder.</summary>
    public void WriteTo(OutputFolder folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        folder.WriteText(FileName, writer => writer.Write(Html));
        foreach (var figure in Figures)
        {
            folder.WriteText(Path.Combine("figures", $"{figure.Name}.svg"), writer => writer.Write(figure.Svg));
        }

        // An earlier run's chart beside the new ones would pass for one of them.
        foreach (var file in Figures.Count == 0 ? [] : Directory.GetFiles(Path.Combine(folder.Location, "figures")))
        {
            if (
                OccasionalFigure().IsMatch(Path.GetFileName(file))
                && Figures.All(figure => figure.Name != Path.GetFileNameWithoutExtension(file))
            )
            {
                folder.RemoveOnCommit(file);
            }
        }
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Report: {Wording.Count(Figures.Count, "figure")}";

    [GeneratedRegex(
        @"^((path-(shares|ebic|size|hierarchy)|q-matrix|curve)(-[0-9]+)?|screening-coverage|calibration|transitions|groups|patterns)\.svg$"
    )]
    private static partial Regex OccasionalFigure();
}
