using Slam.Core;

namespace Slam.Shell;

/// <summary>The rival explanations that were tried.</summary>
internal static class ChallengeSection
{
    /// <summary>The doubts about the model itself, which come before any finding.</summary>
    public static void WriteVerdicts(HtmlPage page, Findings found)
    {
        foreach (var verdict in found.InputDoubts.Concat(found.Fit.Verdicts()))
        {
            var heading = verdict.Code switch
            {
                Challenges.Misfit => "The model misfits",
                ReversedItems.Code => "Check the key",
                OccasionColumn.Doubtful => "Check the order of the occasions",
                _ => "One ability predicts as well",
            };
            page.Callout(heading, FlagNames.In(verdict.Message));
        }

        if (found.IsRejected && !found.Fit.Misfits())
        {
            page.Callout(
                "The model misfits",
                "The answers depart from the model by far more than chance would give (M2, p < 0.0001), "
                    + "so read every figure as an approximation. The section Fit says by how much."
            );
        }
    }

    public static void Write(HtmlPage page, Fit fit)
    {
        if (fit.Challenges.Count == 0)
        {
            return;
        }

        page.Section("challenges", "Challenges");
        page.Paragraph(
            "Other accounts of the same answers. A prerequisite is supported, and a share settled, only if it survives them."
        );
        page.Facts(
            fit.Challenges.Select(challenge =>
                ($"{challenge.Name}: {ChallengeSummary.Result(challenge)}", Sentence(challenge.Reason))
            )
        );
    }

    private static string Sentence(string phrase) =>
        phrase.Length == 0 ? "" : $"{char.ToUpperInvariant(phrase[0])}{FlagNames.In(phrase[1..])}.";
}
