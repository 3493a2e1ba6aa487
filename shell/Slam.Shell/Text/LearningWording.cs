using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The skills of a fit over time in words, the same on the terminal and in the report.</summary>
internal static class LearningWording
{
    public const string Key =
        "At first and Now are the shares who master the skill among the learners who practised it: before their first attempt "
        + "at it, and after their last attempt of all. Everybody also counts the other learners, by their ability. Rate is the "
        + "chance that an attempt teaches the skill. Right is the chance of a right answer without and with mastery, which shows what mastery means here.";

    public static string[] Headings => ["Skill", "Learners", "At first", "Now", "Everybody", "Rate", "Right", "Status"];

    /// <summary>The skills, those with the most attempts first.</summary>
    public static int[] Order(TraceFit traced) =>
        [.. Enumerable.Range(0, traced.Skills.Count).OrderByDescending(k => traced.Skills[k].Attempts)];

    public static string[] Row(Fit fit, int k)
    {
        var skill = fit.Tracing.Value.Skills[k];
        string Known(string text) => skill.Learners > 0 ? text : "-";
        return
        [
            fit.Model.Q.AttributeNames[k],
            Fixed(skill.Learners, 0),
            Known(Percent(skill.AtFirst, 0)),
            Known(Percent(skill.Now, 0)),
            Known(Percent(skill.Share, 0)),
            Known(Percent(skill.LearningRate, 0)),
            Known($"{Percent(skill.RightWithout, 0)}, {Percent(skill.RightWith, 0)}"),
            Names.Of(fit.MasteryFindings()[k].Status),
        ];
    }

    public static string Standing(Fit fit)
    {
        var (all, settled) = (
            fit.MasteryFindings().Count,
            fit.MasteryFindings().Count(own => own.Status == MasteryStatus.Settled)
        );
        return fit.IsChallenged()
            ? $"The log settles the share of everybody for {Fixed(settled, 0)} of {Count(all, "skill")}."
                + (settled < all ? " Read the figures of an unsettled skill as rough, also each learner's." : "")
            : "No rival explanation was tried, so no share is settled.";
    }
}
