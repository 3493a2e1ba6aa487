using OxyPlot;
using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The report of a fit over time: each skill's figures and learning curve.</summary>
internal static class LearningSection
{
    // A share of fewer learners is mostly noise.
    private const int LeastLearners = 10;

    public static Report Of(Analysis analysis) =>
        HtmlPage.Build("How each skill was learned", "Knowledge tracing", page =>
        {
            var fit = analysis.Fit;
            page.Section("summary", "Summary");
            foreach (var verdict in fit.Verdicts())
            {
                page.Callout("One ability may be enough", FlagNames.In(verdict.Message));
            }

            page.Tiles([
                (fit.Persons, "learner"),
                ((int)(fit.Answers ?? 0), "attempt"),
                (fit.Model.Q.ItemCount, "item"),
                (fit.Model.Q.AttributeCount, "skill"),
            ]);
            page.Facts([
                ("What was fitted", ModelText.Of(fit).Asked),
                .. analysis.CrossValidation.Match<(string, string)[]>(
                    result => [("How well it predicts", PredictionWording.Findings(result))],
                    _ => []
                ),
                ("How sure this is", $"{LearningWording.Standing(fit)} {analysis.Identifiability.Explanation}"),
            ]);
            SummarySection.WriteWarnings(page, analysis.Warnings);
            WriteSkills(page, fit);
            WriteCurves(page, fit);
            PredictionSection.Write(page, analysis.CrossValidation);
            ChallengeSection.Write(page, fit);
            page.Section("settings", "Settings");
            page.Facts(
                [
                    ("Effort", General(fit.Settings.Effort)),
                    ("Seed", FormattableString.Invariant($"{fit.Settings.Seed}")),
                    ("Software", $"Slam {analysis.SoftwareVersion}"),
                    ("Hash of the inputs", analysis.InputHash),
                ],
                "settings"
            );
            page.Heading("What the method did");
            page.Steps(fit.Route.Select(FlagNames.In));
        });

    private static void WriteSkills(HtmlPage page, Fit fit)
    {
        page.Section("skills", "Skills");
        page.Table(
            [.. LearningWording.Headings.Select((heading, at) => at is > 0 and < 7 ? $"#{heading}" : heading), "Why"],
            LearningWording.Order(fit.Tracing.Value),
            k => [.. LearningWording.Row(fit, k), FlagNames.In(fit.MasteryFindings()[k].Reason)],
            room: 1024,
            "All are in fit.json."
        );
        page.Note(LearningWording.Key);
    }

    private static void WriteCurves(HtmlPage page, Fit fit)
    {
        var (skills, names) = (fit.Tracing.Value.Skills, fit.Model.Q.AttributeNames);
        int[] drawn =
        [
            .. LearningWording
                .Order(fit.Tracing.Value)
                .Where(k => skills[k].Learners >= LeastLearners)
                .Take(page.Room(400)),
        ];
        page.Section("curves", "Learning curves");
        page.Paragraph(
            "Each chart follows a skill through the learners' first attempts at it, while at least ten go on. The dots are the share "
                + "of right answers, the blue line is what the fit predicted, and the dashed orange line is the share who master the skill. "
                + "Where strong learners stop early, later points are of weaker ones, and a curve can fall though everybody learns."
                + (
                    drawn.Length < skills.Count
                        ? $" Of {Count(skills.Count, "skill")}, {Fixed(drawn.Length, 0)} are shown; fit.json has every curve."
                        : ""
                )
        );
        page.Gallery(() =>
        {
            foreach (var k in drawn)
            {
                CurvePoint[] curve = [.. skills[k].Curve.TakeWhile(point => point.Learners >= LeastLearners)];
                page.Figure(
                    FormattableString.Invariant($"curve-{k + 1}"),
                    Chart(curve, names[k]),
                    $"{Shorten(names[k], 80)}: from {Fixed(curve[0].Learners, 0)} to {Count(curve[^1].Learners, "learner")}"
                );
            }
        });
    }

    // Drawn by hand, as a hundred charts with full axes would fill the page's megabyte.
    private static string Chart(CurvePoint[] curve, string name)
    {
        const double Left = 40,
            Width = 210,
            Top = 8,
            Height = 110;
        (double X, double Y) At(int attempt, double share) =>
            (Left + (Width * attempt / Math.Max(1, curve.Length - 1)), Top + (Height * (1 - share)));
        string Path(IEnumerable<(double X, double Y)> points, string style, string each = "") =>
            $"<path d=\"{string.Concat(points.Select((point, at) => FormattableString.Invariant($"{(at == 0 || each.Length > 0 ? 'M' : 'L')}{point.X:F1} {point.Y:F1}{each}")))}\" fill=\"none\" {style}/>";
        string Line(Func<CurvePoint, double> share, OxyColor colour, string style, string each = "") =>
            Path(curve.Select((point, at) => At(at, share(point))), $"stroke=\"{Hex(colour)}\" {style}", each);
        string Label(double x, double y, string text) =>
            FormattableString.Invariant($"<text x=\"{x:F0}\" y=\"{y:F0}\">{text}</text>");
        double[] marks = [0, 0.5, 1];
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"260\" height=\"140\" viewBox=\"0 0 260 140\" role=\"img\" aria-label=\"The learning curve of {Escape(Shorten(name, 80))}\">"
            + Path(marks.Select(share => At(0, share)), $"stroke=\"{Hex(Palette.Rule)}\"", "h210")
            + $"<g font-family=\"sans-serif\" font-size=\"11\" text-anchor=\"end\" fill=\"{Hex(Palette.Muted)}\">"
            + string.Concat(marks.Select(share => Label(Left - 7, At(0, share).Y + 4, Percent(share, 0))))
            + Label(Left + 3, 135, "1")
            + (curve.Length > 1 ? Label(Left + Width + 6, 135, $"attempt {curve.Length}") : "")
            + "</g>"
            + Line(point => point.Mastery, Palette.Orange, "stroke-width=\"2\" stroke-dasharray=\"5 3\"")
            + Line(point => point.Predicted, Palette.Blue, "stroke-width=\"2\"")
            + Line(point => point.Observed, Palette.Ink, "stroke-width=\"5\" stroke-linecap=\"round\"", "h0")
            + "</svg>";
    }

    private static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";
}
