using Slam.Core;

namespace Slam.Shell;

/// <summary>How well the fit and its rivals predicted held-out answers.</summary>
internal static class PredictionSummary
{
    public static void Write(Page page, Reported<CrossValidation> result)
    {
        if (!result.IsAvailable)
        {
            return;
        }

        var (validation, own) = (result.Value, result.Value.Models[0].Quality);
        page.Heading("Prediction of held-out answers");
        page.Paragraph(PredictionWording.Findings(validation));
        page.Table(
            ["Model", "AUC", "Difference", "Log-loss", "Difference"],
            validation.Models.Select(model => PredictionWording.Row(validation, model, Page.Number))
        );
        page.Paragraph(
            string.Join(' ', [PredictionWording.Method(validation), PredictionWording.Measures, .. validation.LeftOut])
        );
        page.Heading("Calibration of the fitted model");
        page.Table(
            ["Tenth", .. own.Calibration.Select((_, tenth) => $"{tenth + 1}")],
            [
                ["Predicted", .. own.Calibration.Select(tenth => Page.Number(tenth.Predicted, 3))],
                ["Observed", .. own.Calibration.Select(tenth => Page.Number(tenth.Observed, 3))],
            ]
        );
        page.Paragraph(PredictionWording.Calibration(own));
    }
}
