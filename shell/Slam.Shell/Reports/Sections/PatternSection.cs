using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The selected patterns, and the mastery of each attribute that follows from them.</summary>
internal static class PatternSection
{
    private const int MaxBars = 100;

    public static void WritePatterns(HtmlPage page, Findings found)
    {
        if (found.Fit.HasOnlyRarePatterns())
        {
            return;
        }

        page.Section("patterns", "Patterns");
        page.Paragraph(
            "Each row is one kind of person. A dark cell is an attribute that they master; a pale cell is "
                + "one that they do not."
                + (
                    found.Patterns.Any(row => row.Open.Count > 0)
                        ? " A half-filled cell is one that the test cannot show for them."
                        : ""
                )
        );
        var text = ModelText.Of(found.Fit);
        var most = Math.Min(text.Patterns.Most * 3 / 2, found.Attributes.Count > 50 ? 25 : 40);
        RankedPattern[] shown = [.. found.Patterns.Take(page.Room(most))];
        var caption = text.Caption(shown.Length, Percent(shown.Sum(row => row.Share)));
        if (found.Attributes.Count > PatternGrid.NamedAttributes)
        {
            caption += " Attributes are numbered in the order of Q.";
        }

        if (shown[0].Frequency is not null)
        {
            caption += $" “Selected in” is the share of {Count(found.Resamples, "bootstrap resample")} that chose it.";
        }

        page.Figure("patterns", PatternGrid.Draw(shown, found.Attributes), caption);
    }

    public static void WriteMastery(HtmlPage page, Findings found)
    {
        page.Section("mastery", "Mastery");
        (string Name, double Share, AttributeMastery Range)[] rows =
        [
            .. found.Attributes.Zip(found.Mastery, found.Ranges).OrderByDescending(row => row.Second),
        ];
        string[] open =
        [
            .. rows.Where(row => row.Range.IsUndetermined)
                .Select(row => $"{Shorten(row.Name, 40)} ({Range(row.Range)})"),
        ];
        var caption = "The share of persons who master each attribute, the most widely mastered first.";
        if (rows.Length > MaxBars)
        {
            caption +=
                $" Of {Count(rows.Length, "attribute")}, only the {MaxBars / 2} highest and the {MaxBars / 2} "
                + "lowest are shown.";
            rows = [.. rows[..(MaxBars / 2)], .. rows[^(MaxBars / 2)..]];
        }

        page.Figure("mastery", RowChart.Bars(rows, "The share of persons who master each attribute"), caption);
        if (open.Length > 0)
        {
            page.Note(
                $"The test leaves these undetermined for some persons: {List(open, 12)}. The answers allow any share in such a "
                    + $"range, which an orange line shows. {Spread(found.Fit)}"
            );
        }

        if (found.Fit.IsChallenged())
        {
            page.Table(
                ["Attribute", "#Share", "#Standard error", "Status"],
                [.. found.Attributes.Zip(found.Fit.MasteryFindings()).OrderByDescending(row => row.Second.Share)],
                row =>
                    [
                        Shorten(row.First, 40),
                        Percent(row.Second.Share),
                        row.Second.StandardError.Match(error => Percent(error), _ => Dash),
                        Names.Of(row.Second.Status) + (row.Second.Reason.Length > 0 ? $": {row.Second.Reason}" : ""),
                    ],
                40,
                "All are in fit.json."
            );
        }
    }
}
