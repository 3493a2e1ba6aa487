using System.Text;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Builds one HTML page. Every method takes plain text and escapes it, so no caller writes markup.</summary>
/// <param name="detail">The part of each long table and gallery to show, from 0 to 1.</param>
internal sealed class HtmlPage(double detail)
{
    private const int MaxBytes = 1_000_000;

    private readonly StringBuilder body = new();
    private readonly List<string> links = [];
    private readonly List<ReportFigure> figures = [];

    /// <summary>The page that <paramref name="write"/> fills, with as much detail as fits in a megabyte.</summary>
    public static Report Build(string title, string subtitle, Action<HtmlPage> write)
    {
        for (var detail = 1.0; ; detail /= 2)
        {
            var page = new HtmlPage(detail);
            write(page);
            var html = page.Html(title, subtitle);
            if (Encoding.UTF8.GetByteCount(html) < MaxBytes || detail < 0.01)
            {
                return new(html, [.. page.figures]);
            }
        }
    }

    /// <summary>How many entries to show where there is usually room for this many.</summary>
    public int Room(int usual) => Math.Max(1, (int)(usual * detail));

    public void Section(string id, string heading)
    {
        Add($"{(links.Count > 0 ? "</section>" : "")}<section id=\"{id}\"><h2>{Escape(heading)}</h2>");
        links.Add($"<a href=\"#{id}\">{Escape(heading)}</a>");
    }

    public void Heading(string text) => Add(Element("h3", text));

    public void Paragraph(string text) => Add(Element("p", text));

    public void Note(string text) => Add(Element("p", text, "note"));

    /// <summary>A boxed statement. The heading carries the meaning; the colour only repeats it.</summary>
    public void Callout(string heading, string text, bool good = false) =>
        Add($"<div class=\"callout{(good ? " good" : "")}\">{Element("b", heading)}{Element("p", text)}</div>");

    public void Tiles(IEnumerable<(int Count, string Noun)> tiles) =>
        Wrap(
            "div",
            "tiles",
            tiles.Select(tile =>
                $"<div>{Element("b", Fixed(tile.Count, 0))}{Element("span", Noun(tile.Count, tile.Noun))}</div>"
            )
        );

    public void Facts(IEnumerable<(string Term, string Text)> facts, string style = "facts") =>
        Wrap("dl", style, facts.Select(fact => $"<div>{Element("dt", fact.Term)}{Element("dd", fact.Text)}</div>"));

    public void Steps(IEnumerable<string> steps) => Wrap("ol", "steps", steps.Select(step => Element("li", step)));

    /// <summary>A table of the first rows. A heading that starts with <c>#</c> marks a column of numbers.</summary>
    public void Table<T>(string[] headings, IReadOnlyList<T> rows, Func<T, string[]> cells, int room, string rest = "")
    {
        string Row(string tag, IEnumerable<string> texts) =>
            "<tr>"
            + string.Concat(texts.Select((text, c) => Element(tag, text, headings[c].StartsWith('#') ? "n" : null)))
            + "</tr>";

        Add($"<div class=\"scroll\"><table><thead>{Row("th", headings.Select(text => text.TrimStart('#')))}</thead>");
        Wrap("tbody", null, rows.Take(Room(room)).Select(row => Row("td", cells(row))));
        Add("</table></div>");
        if (rows.Count > Room(room))
        {
            Note($"The first {Fixed(Room(room), 0)} of {Count(rows.Count, "row")}. {rest}");
        }
    }

    /// <summary>A table with many columns, set small.</summary>
    public void WideTable(string[] headings, string[][] rows, int room, string rest)
    {
        Add("<div class=\"wide\">");
        Table(headings, rows, row => row, room, rest);
        Add("</div>");
    }

    /// <summary>A chart, which is also kept under its name for saving as a file.</summary>
    public void Figure(string name, string svg, string caption)
    {
        figures.Add(new(name, svg));
        Add($"<figure id=\"figure-{name}\">{svg}{Element("figcaption", caption)}</figure>");
    }

    /// <summary>Sets the figures that <paramref name="write"/> adds side by side.</summary>
    public void Gallery(Action write)
    {
        Add("<div class=\"gallery\">");
        write();
        Add("</div>");
    }

    private static string Element(string tag, string text, string? style = null) =>
        $"{Open(tag, style)}{Escape(Shorten(text, 2000))}</{tag}>";

    private static string Open(string tag, string? style) => style is null ? $"<{tag}>" : $"<{tag} class=\"{style}\">";

    private void Wrap(string tag, string? style, IEnumerable<string> children) =>
        Add($"{Open(tag, style)}{string.Join('\n', children)}</{tag}>");

    private void Add(string markup) => body.Append(markup).Append('\n');

    private string Html(string title, string subtitle) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Element("title", title)}
            <style>
            {PageStyle.Css}
            </style>
            </head>
            <body>
            <header>{Element("h1", title)}{Element("p", subtitle)}<nav>{string.Join(' ', links)}</nav></header>
            <main>
            {body}</section>
            </main>
            </body>
            </html>

            """;
}
