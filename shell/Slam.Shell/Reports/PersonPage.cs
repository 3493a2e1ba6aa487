using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>A person's feedback in plain words. Every name is escaped, and nothing depends on colour.</summary>
internal static class PersonPage
{
    private const int MostNamed = 8;

    private const string Css = """
        * { box-sizing: border-box; }
        body { max-width: 680px; margin: 0 auto; padding: 32px 20px; color: #1b2733; background: #fff; font: 16px/1.5 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
        h1 { margin: 0; font-size: 28px; line-height: 1.2; }
        h2 { margin: 28px 0 6px; font-size: 19px; break-after: avoid; }
        p { margin: 8px 0; }
        small, footer { color: #52606d; font-size: 13px; }
        small { display: block; }
        .box { margin: 18px 0; padding: 8px 16px; border-left: 5px solid #0072b2; background: #eef4f8; break-inside: avoid; }
        .box h2 { margin-top: 6px; }
        .care { border-color: #e69f00; background: #fdf6e7; }
        table { width: 100%; border-collapse: collapse; }
        th, td { padding: 8px 12px 8px 0; border-bottom: 1px solid #e1e7ec; text-align: left; font-weight: 400; }
        thead th { border-color: #1b2733; font-size: 13px; vertical-align: bottom; overflow-wrap: normal; }
        td { white-space: nowrap; font-variant-numeric: tabular-nums; }
        tr { break-inside: avoid; }
        tr > :last-child { width: 24%; padding-right: 0; text-align: right; }
        .bar { height: 6px; background: #e1e7ec; }
        .bar div { height: 6px; background: #7b8794; }
        .mastered td:nth-child(2) { font-weight: 600; color: #0065a0; }
        .mastered .bar div { background: #0072b2; }
        .not-yet td:nth-child(2) { font-weight: 600; color: #9a4a00; }
        .not-yet .bar div { background: #d55e00; }
        footer { margin-top: 24px; break-inside: avoid; }
        @page { margin: 18mm; }
        @media print { body { max-width: none; padding: 0; font-size: 11pt; print-color-adjust: exact; } th, td { padding-block: 4px; } }
        """;

    public static string Html(Fit fit, string id, Feedback feedback, SkillDoubt[] doubts, bool isUnusual)
    {
        var (names, name) = (fit.Model.Q.AttributeNames, Escape(Shorten(id, 200)));
        SkillState[] states = [SkillState.Mastered, SkillState.Undecided, SkillState.NotYet];
        var rows = states
            .SelectMany(state => Feedback.Having(feedback.Skills, state))
            .OrderBy(k => !feedback.Skills[k].IsSeen)
            .Select(k => Row(names[k], feedback.Skills[k], doubts[k]));
        var care = isUnusual
            ? "<div class=\"box care\"><p><b>Read this page with care.</b> Your answers are unlike those of almost everybody else, so they may not show what you can do. Talk them over with your teacher.</p></div>"
            : "";
        care += doubts.Contains(SkillDoubt.OneAbility)
            ? "<div class=\"box care\"><p><b>This test does not tell these skills apart.</b> One overall level explains everybody's answers just as well. Read the results below as a sign of how you did overall, and not as separate strengths and gaps.</p></div>"
            : "";
        care += fit.Misfits()
            ? "<div class=\"box care\"><p><b>The chances below may be too sure.</b> The model behind this page does not describe everybody's answers well. Treat them as a guide.</p></div>"
            : "";
        var isCareless =
            fit.CarelessShare is not null && feedback.Answered > 0 && !feedback.Skills.Any(skill => skill.IsSeen);
        care += isCareless
            ? "<div class=\"box care\"><p><b>These answers do not show what you can do.</b> They look much like guesses, so the chances below are mostly those of everybody. Try the test again.</p></div>"
            : "";
        string[] advice = doubts.Contains(SkillDoubt.OneAbility)
            ? ["This test cannot say which skill to work on first."]
            : [.. Next(names, feedback)];
        var unseen =
            !isCareless && feedback.Skills.Any(skill => !skill.IsSeen)
                ? " Where your answers cannot settle a skill, the chance comes from people who answered like you, and the skill stays undecided."
                : "";
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>Skills of {name}</title>
            <style>
            {Css}
            </style>
            </head>
            <body>
            <header><h1>Skills of <bdi>{name}</bdi></h1><p>{Summary(feedback, doubts)}</p></header>
            <main>{care}
            <div class="box"><h2>What to learn next</h2>{string.Concat(
                advice.Select(text => $"<p>{text}</p>")
            )}</div>
            <h2>Skill by skill</h2>
            <table><thead><tr><th scope="col">Skill</th><th scope="col">Result</th><th scope="col">Chance that you have it</th></tr></thead>
            <tbody>
            {string.Join('\n', rows)}
            </tbody></table>
            </main>
            <footer><p>A skill counts as mastered from a chance of {Percent(
                Feedback.Sure,
                0
            )}, and as not yet mastered up to {Percent(
                1 - Feedback.Sure,
                0
            )}. In between it is undecided: more questions would tell.{unseen}</p>
            <p>These are estimates from one set of answers, and can be wrong. They are no grade.</p></footer>
            </body>
            </html>

            """;
    }

    private static string Summary(Feedback feedback, SkillDoubt[] doubts)
    {
        string Tally(SkillState state) => Fixed(Feedback.Having(feedback.Skills, state).Count(), 0);
        var unsure = Feedback.Having(feedback.Skills, SkillState.Mastered).Count(k => doubts[k] != SkillDoubt.None);
        var caution = unsure > 0 ? $" ({Fixed(unsure, 0)} of them in doubt)" : "";
        return feedback.Answered == 0
            ? "You answered no question, so nothing can be said about your skills."
            : $"You answered {Count(feedback.Answered, "question")}. Of {Count(feedback.Skills.Count, "skill")}: {Tally(SkillState.Mastered)} mastered{caution}, {Tally(SkillState.NotYet)} not yet, {Tally(SkillState.Undecided)} undecided.";
    }

    private static IEnumerable<string> Next(ValueList<string> names, Feedback feedback)
    {
        string Named(IEnumerable<int> skills) => $"<b>{Escape(List(skills.Select(k => names[k]), MostNamed))}</b>";
        int[] later = [.. Feedback.Having(feedback.Skills, SkillState.NotYet).Except(feedback.LearnNext)];
        if (feedback.LearnNext.Count > 0)
        {
            yield return $"Work on {Named(feedback.LearnNext)}.";
        }

        if (feedback.CheckNext.Count > 0)
        {
            yield return $"Try more questions on {Named(feedback.CheckNext.OrderBy(k => !feedback.Skills[k].IsSeen))}, to see where you stand.";
        }

        if (later.Length > 0)
        {
            yield return $"{Named(later)} can wait: another of these skills comes first.";
        }

        if (feedback.Skills.All(skill => skill.State == SkillState.Mastered))
        {
            yield return "You seem to have every skill of this test, so you can move on.";
        }
    }

    // A chance is never certain, and rounding must not carry it over a bound.
    private static string Row(string name, SkillFeedback skill, SkillDoubt doubt)
    {
        var percent = Math.Round(100 * skill.Probability);
        percent = skill is { IsSeen: true, State: SkillState.Undecided }
            ? Math.Clamp(percent, 101 - (100 * Feedback.Sure), (100 * Feedback.Sure) - 1)
            : percent;
        var chance = percent switch
        {
            0 => "&lt;1%",
            100 => "&gt;99%",
            _ => $"{Fixed(percent, 0)}%",
        };
        var result = skill.State switch
        {
            SkillState.Mastered => doubt == SkillDoubt.None ? "Mastered" : "Seems mastered",
            SkillState.NotYet => doubt == SkillDoubt.None ? "Not yet" : "Probably not yet",
            _ => "Undecided",
        };
        var note = doubt switch
        {
            _ when !skill.IsSeen => "Your answers cannot settle this one.",
            SkillDoubt.OneAbility => "In doubt: this test cannot tell this skill from doing well overall.",
            SkillDoubt.Undetermined => "In doubt: no question tests this skill on its own.",
            SkillDoubt.Unsettled => "In doubt: the test does not settle where mastery of this skill begins.",
            SkillDoubt.Unchallenged => "In doubt: whether the test settles this skill was not checked.",
            _ => "",
        };
        return $"<tr class=\"{Names.Of(skill.State)}\"><th scope=\"row\"><bdi>{Escape(Shorten(name, 200))}</bdi>{(note.Length == 0 ? "" : $"<small>{note}</small>")}</th>"
            + $"<td>{result}</td><td>{chance}<div class=\"bar\"><div style=\"width:{Fixed(percent, 0)}%\"></div></div></td></tr>";
    }
}
