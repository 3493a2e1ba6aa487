using Slam.Core;

namespace Slam.Shell;

/// <summary>The readable form of a fit's transitions and of its items' drift.</summary>
internal static class TransitionSummary
{
    private const int MostRows = 120;

    public static void Write(Page page, Fit fit, bool all)
    {
        if (fit.Transitions.Count == 0)
        {
            return;
        }

        static string[] Plain(string[] headers) => [.. headers.Select(header => header.TrimStart('#'))];
        var (left, total) = (
            all ? int.MaxValue : MostRows,
            TransitionWording.Tables(fit).Sum(table => table.Rows.Length)
        );
        foreach (var (title, rows) in TransitionWording.Tables(fit).TakeWhile(_ => left > 0))
        {
            page.Heading(title);
            page.Table(
                Plain(TransitionWording.Headers),
                rows.Take(left).Select(own => TransitionWording.Row(fit, own)),
                leftAligned: 0
            );
            left -= rows.Length;
        }

        if (!all && total > MostRows)
        {
            page.Paragraph($"and {Page.Count(total - MostRows, "more row")}; --all lists them.");
        }

        foreach (
            var note in TransitionWording.Notes(fit).Take(all ? int.MaxValue : 12).Prepend(TransitionWording.Terms)
        )
        {
            page.Paragraph(note);
        }

        page.Heading("Item drift");
        page.Paragraph(TransitionWording.Drift(fit));
        int[] shown = all
            ? [.. Enumerable.Range(0, fit.Drift.Count).Where(j => fit.Drift[j].IsAvailable)]
            : [.. TransitionWording.Flagged(fit).Take(20)];
        if (shown.Length > 0)
        {
            page.Table(
                Plain(TransitionWording.DriftHeaders),
                shown.Select(j => TransitionWording.DriftRow(fit, j)),
                leftAligned: 0
            );
        }
    }
}
