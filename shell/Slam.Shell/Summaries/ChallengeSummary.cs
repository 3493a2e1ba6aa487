using Slam.Core;

namespace Slam.Shell;

/// <summary>What the rival explanations made of a fit.</summary>
internal static class ChallengeSummary
{
    /// <summary>The doubts about the model itself, which come before any finding.</summary>
    public static void WriteVerdicts(Page page, Analysis analysis)
    {
        Warning[] verdicts = [.. OccasionColumn.Doubts(analysis.InputWarnings), .. analysis.Fit.Verdicts()];
        if (verdicts.Length > 0)
        {
            page.Heading("Read this first");
            Array.ForEach(verdicts, verdict => page.Paragraph(FlagNames.In(verdict.Message)));
        }
    }

    public static void Write(Page page, Fit fit)
    {
        if (fit.Challenges.Count == 0)
        {
            return;
        }

        page.Heading("Challenges");
        if (!fit.Settings.RunsChallenges)
        {
            page.Paragraph("None was run (--challenge off), so no prerequisite is supported and no mastery settled.");
            return;
        }

        foreach (var challenge in fit.Challenges)
        {
            page.Paragraph($"{challenge.Name}, {Result(challenge)}: {FlagNames.In(challenge.Reason)}.");
        }
    }

    public static string Result(Challenge challenge) => Names.Of(challenge.Result).Replace('-', ' ');
}
