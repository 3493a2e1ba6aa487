using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>What changed between the occasions, and whether the items stayed the same.</summary>
internal static class TransitionSection
{
    private const int MostRows = 60;
    private const int MostTables = 12;

    /// <summary>The line of the summary; none without occasions.</summary>
    public static (string, string)[] PlainWords(Fit fit) =>
        fit.Transitions.Count == 0 ? [] : [("What changed", TransitionWording.Finding(fit))];

    public static void Write(HtmlPage page, Fit fit)
    {
        if (fit.Transitions.Count == 0)
        {
            return;
        }

        page.Section("transitions", "Transitions");
        page.Paragraph(TransitionWording.Terms);
        var (count, names) = (fit.Model.Q.AttributeCount, fit.Model.Q.AttributeNames);
        page.Figure(
            "transitions",
            RowChart.Ranges(
                [
                    .. names
                        .Take(MostRows)
                        .Select(
                            (name, k) =>
                                (
                                    name
                                        + (
                                            fit.Transitions[k].Status == MasteryStatus.Settled
                                            && fit.Transitions[fit.Transitions.Count - count + k].Status
                                                == MasteryStatus.Settled
                                                ? ""
                                                : " ?"
                                        ),
                                    fit.Transitions[k].Before.OrNull(),
                                    fit.Transitions[fit.Transitions.Count - count + k].After.OrNull()
                                )
                        ),
                ],
                "The share of persons who master each attribute at the first occasion and at the last"
            ),
            $"The share of persons who master each attribute at {Shorten(fit.Occasions[0], 40)} (hollow) and at {Shorten(fit.Occasions[^1], 40)} (filled). A ? marks shares that are not settled."
        );
        foreach (var (title, rows) in TransitionWording.Tables(fit).Take(page.Room(MostTables)))
        {
            page.Heading(title);
            page.WideTable(
                TransitionWording.Headers,
                [.. rows.Select(own => TransitionWording.Row(fit, own))],
                MostRows,
                "fit.json has them all."
            );
        }

        if (TransitionWording.Tables(fit).Count() > page.Room(MostTables))
        {
            page.Note("fit.json has the other steps and groups.");
        }

        foreach (var note in TransitionWording.Notes(fit).Take(page.Room(20)))
        {
            page.Note(note);
        }

        page.Section("drift", "Item drift");
        page.Paragraph(TransitionWording.Drift(fit));
        if (TransitionWording.Flagged(fit) is [_, ..] flagged)
        {
            page.Table(
                TransitionWording.DriftHeaders,
                flagged,
                j => TransitionWording.DriftRow(fit, j),
                MostRows,
                "fit.json has them all."
            );
        }
    }
}
