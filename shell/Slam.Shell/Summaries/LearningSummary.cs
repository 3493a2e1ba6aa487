using Slam.Core;

namespace Slam.Shell;

/// <summary>How each skill was learned.</summary>
internal static class LearningSummary
{
    private const int MostSkills = 25;

    public static void Write(Page page, Fit fit, bool all)
    {
        if (!fit.Tracing.IsAvailable)
        {
            return;
        }

        var order = LearningWording.Order(fit.Tracing.Value);
        var shown = all ? order.Length : Math.Min(MostSkills, order.Length);
        page.Heading("Skills");
        page.Table(LearningWording.Headings, order[..shown].Select(k => LearningWording.Row(fit, k)), leftAligned: 0);
        page.Paragraph(
            LearningWording.Standing(fit)
                + (shown < order.Length ? $" These are the {shown} most practised; --all lists the others." : "")
        );
        page.Paragraph(LearningWording.Key);
    }
}
