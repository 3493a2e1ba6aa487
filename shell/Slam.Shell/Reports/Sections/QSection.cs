using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>A learned or revised Q, and how sure it is.</summary>
internal static class QSection
{
    private const string Rest = "All are in fit.json.";

    public static void Write(HtmlPage page, Fit fit)
    {
        if (fit.LearnedQ is not { IsAvailable: true, Value: var learned })
        {
            return;
        }

        page.Section("q", QWording.Title(learned));
        page.Paragraph(QWording.Finding(fit));
        page.Table(
            ["Model", "#Criterion", "#Above the best", "#Starts agreeing"],
            QWording.Trials(learned, Fixed),
            row => row,
            60,
            Rest
        );
        page.Note(QWording.Criterion);
        if (!learned.HasAttributes)
        {
            return;
        }

        WriteMaps(page, fit.Model.Q, learned);
        if (learned.Changes.Count > 0)
        {
            page.Heading("Changes");
            page.Table(
                ["Item", "Change", "Attribute", "#Evidence"],
                learned.Changes,
                change => QWording.Change(fit.Model.Q, change, Fixed),
                100,
                Rest
            );
            page.Note(QWording.Evidence);
        }

        if (learned.UnsureEntries() is { Count: > 0 } unsure)
        {
            page.Heading("Unsure entries");
            page.Table(
                ["Item", "Attribute", "#Entry", "#Certainty"],
                unsure,
                entry => QWording.Entry(fit, entry, Fixed),
                25,
                Rest
            );
        }

        var verdict = learned.Identifiability;
        page.Callout(
            verdict.IsProved ? "Enough answers would settle this Q" : "It is not proved that the answers can settle Q",
            verdict.Explanation,
            verdict.IsProved
        );
        page.Paragraph(QWording.Conditional);
    }

    private static void WriteMaps(HtmlPage page, QMatrix q, LearnedQ learned)
    {
        static int[][] Parts(int count, int most) =>
            [.. Enumerable.Range(0, count).Chunk(1 + ((count - 1) / (1 + ((count - 1) / most))))];
        var parts = (
            from items in Parts(q.ItemCount, QHeatMap.MostItems)
            from attributes in Parts(q.AttributeCount, QHeatMap.MostAttributes)
            select (items, attributes)
        ).ToArray();
        foreach (var (at, (items, attributes)) in parts.Take(page.Room(8)).Index())
        {
            var place =
                parts.Length == 1
                    ? ""
                    : $"Items {items[0] + 1} to {items[^1] + 1}{(attributes.Length < q.AttributeCount ? $", attributes {attributes[0] + 1} to {attributes[^1] + 1}" : "")}. ";
            page.Figure(
                at == 0 ? "q-matrix" : $"q-matrix-{at + 1}",
                QHeatMap.Draw(q, learned, items, attributes),
                place
                    + (
                        at > 0
                            ? ""
                            : $"The darker a cell, the likelier that the item requires the attribute. {QWording.Certainty} No data could settle a free entry."
                    )
            );
        }

        if (parts.Length > page.Room(8))
        {
            page.Note("The rest of Q is in q.csv.");
        }
    }
}
