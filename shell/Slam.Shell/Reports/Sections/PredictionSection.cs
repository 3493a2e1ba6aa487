using OxyPlot;
using OxyPlot.Legends;
using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>How well the fit and its rivals predicted held-out answers.</summary>
internal static class PredictionSection
{
    public static void Write(HtmlPage page, Reported<CrossValidation> result)
    {
        if (!result.IsAvailable)
        {
            return;
        }

        var validation = result.Value;
        page.Section("prediction", "Prediction");
        page.Callout(
            validation.Verdict == AttributeValue.Better
                ? "This fit predicts better than one ability"
                : "This fit does not clearly beat one ability",
            PredictionWording.Findings(validation),
            good: validation.Verdict == AttributeValue.Better
        );
        page.Paragraph(string.Join(' ', [PredictionWording.Method(validation), .. validation.LeftOut]));
        page.Table(
            ["Model", "#AUC", "#Difference", "#Log-loss", "#Difference"],
            validation.Models,
            model => PredictionWording.Row(validation, model, Fixed),
            room: 1000
        );
        page.Note(PredictionWording.Measures);
        page.Figure(
            "calibration",
            Calibration([validation.Models[0], validation.Models[^1]]),
            "A dot is a tenth of the predictions; it lies on the diagonal where the chances can be taken at their word. "
                + PredictionWording.Calibration(validation.Models[0].Quality)
        );
    }

    private static string Calibration(ValidatedModel[] models)
    {
        var plot = Plots.Between(Plots.Shares("Predicted chance"), Plots.Shares("Answered right"));
        plot.Series.Add(Plots.Stroke(Palette.Faint, 1, [new(0, 0), new(1, 1)]));
        foreach (var (index, model) in models.Index().Reverse())
        {
            var points = model.Quality.Calibration.Select(tenth => new DataPoint(tenth.Predicted, tenth.Observed));
            plot.Series.Add(Palette.Line(index, points, model.Model));
        }

        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendLineSpacing = 4 });
        return Plots.ToSvg(plot, 560, 380, "The share of right answers against the predicted chance");
    }
}
