using Slam.Core;

namespace Slam.Shell;

/// <summary>A learned or revised Q, and how sure it is.</summary>
internal static class QSummary
{
    public static void Write(Page page, Fit fit, bool all)
    {
        if (fit.LearnedQ is not { IsAvailable: true, Value: var learned })
        {
            return;
        }

        var q = fit.Model.Q;
        void Table<T>(string[] headers, IReadOnlyList<T> rows, Func<T, string[]> cells, int most, string note)
        {
            if (rows.Count > 0)
            {
                page.Line();
                page.Table(headers, rows.Take(all ? rows.Count : most).Select(cells));
                foreach (
                    var text in new[]
                    {
                        all || rows.Count <= most ? "" : $"The first {most} of {rows.Count}; --all lists every one.",
                        note,
                    }.Where(text => text.Length > 0)
                )
                {
                    page.Paragraph(text);
                }
            }
        }

        string Listed(IEnumerable<string> names) => all ? string.Join(", ", names) : Wording.List(names, 7);
        page.Heading(QWording.Title(learned));
        page.Paragraph(QWording.Finding(fit));
        Table(
            ["Model", "Criterion", "Above the best", "Starts agreeing"],
            QWording.Trials(learned, Page.Number),
            row => row,
            int.MaxValue,
            QWording.Criterion
        );
        if (!learned.HasAttributes)
        {
            return;
        }

        int[] shown = learned.Given.IsAvailable ? [] : [.. Enumerable.Range(0, q.AttributeCount)];
        Table(
            ["Attribute", "Items that require it, the simplest first"],
            shown,
            k =>
                [
                    q.AttributeNames[k],
                    Listed(q.ItemsOfAttribute[k].OrderBy(j => q.Rows[j].Count).Select(j => q.ItemNames[j])),
                ],
            50,
            ""
        );
        Table(
            ["Item", "Change", "Attribute", "Evidence"],
            learned.Changes,
            change => QWording.Change(q, change, Page.Number),
            40,
            QWording.Evidence
        );
        Table(
            ["Unsure item", "Attribute", "Entry", "Certainty"],
            learned.UnsureEntries(),
            entry => QWording.Entry(fit, entry, Page.Number),
            15,
            QWording.Certainty
        );
        Table<int>(
            ["Item", "Free entries"],
            [.. Enumerable.Range(0, q.ItemCount).Where(j => learned.Free[j].Count > 0)],
            j => [q.ItemNames[j], Listed(learned.Free[j].Attributes.Select(k => q.AttributeNames[k]))],
            15,
            ""
        );
        page.Line();
        page.Paragraph(learned.Identifiability.Explanation);
        page.Paragraph(QWording.Conditional);
    }
}
