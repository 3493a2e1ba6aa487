using System.Globalization;
using System.Text;
using OxyPlot;

namespace Slam.Shell;

/// <summary>
/// The surface that OxyPlot and the laid-out graphs draw on. OxyPlot's own exporter writes random ids, no view box and
/// several times the bytes; this one gives the same scalable text on every run.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    public const double LineHeight = 1.25;

    private readonly StringBuilder shapes = new();

    /// <summary>A text's width in the widest font that a reader's system is likely to substitute.</summary>
    public static double Width(string text, double size) =>
        size
        * text.Sum(letter =>
            letter switch
            {
                'i' or 'j' or 'l' or 'I' or ' ' or '.' or ',' or ':' or '\'' => 0.32,
                'f' or 'r' or 't' or '(' or ')' or '-' => 0.41,
                'm' or 'M' or 'W' or '%' or '@' or '…' or >= '\u2E80' => 1,
                'w' or '<' or '>' or '=' or '+' or '−' or '&' or '#' => 0.84,
                _ => char.IsUpper(letter) ? 0.74 : 0.64,
            }
        );

    /// <summary>The text, cut in the middle until it fits: names often differ only at their ends.</summary>
    public static string Fit(string text, double size, double width)
    {
        var fitted = text;
        int[] starts = [.. StringInfo.ParseCombiningCharacters(text), text.Length];
        for (var kept = Math.Min(starts.Length - 3, 120); kept > 1 && Width(fitted, size) > width; kept--)
        {
            fitted = $"{text[..starts[kept - (kept / 3)]]}…{text[starts[^(1 + (kept / 3))]..]}";
        }

        return fitted;
    }

    public static string Number(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    /// <summary>The finished picture, usable both inline and as a file.</summary>
    public string ToSvg(double width, double height, string description)
    {
        var (w, h) = (Number(Math.Ceiling(width)), Number(Math.Ceiling(height)));
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{w}\" height=\"{h}\" viewBox=\"0 0 {w} {h}\" "
            + $"role=\"img\" font-family=\"Helvetica,Arial,sans-serif\"><title>{Wording.Escape(description)}</title>"
            + $"<rect width=\"{w}\" height=\"{h}\" fill=\"#fff\"/>\n{shapes}</svg>\n";
    }

    public void Plot(IPlotModel plot, OxyRect area)
    {
        plot.Update(true);
        plot.Render(this, area);
        if (((PlotModel)plot).GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("A chart could not be drawn.", failure);
        }
    }

    public void Path(
        string data,
        OxyColor fill,
        OxyColor stroke = default,
        double thickness = 1,
        double[]? dashes = null
    )
    {
        var dashed = dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', dashes.Select(Number))}\"";
        Add($"<path d=\"{data}\"{Paint(fill, stroke, thickness)}{dashed}/>");
    }

    public void Box(OxyRect box, OxyColor fill, OxyColor stroke = default, double radius = 0) =>
        Add(
            $"<rect x=\"{Number(box.Left)}\" y=\"{Number(box.Top)}\" width=\"{Number(box.Width)}\" "
                + $"height=\"{Number(box.Height)}\" rx=\"{Number(radius)}\"{Paint(fill, stroke, 1)}/>"
        );

    /// <summary>One line of text, centred on <paramref name="y"/>.</summary>
    public void Label(
        double x,
        double y,
        string text,
        double size = 12,
        HorizontalAlignment align = HorizontalAlignment.Left,
        double turn = 0,
        OxyColor? colour = null
    ) => DrawText(new(x, y), text, colour ?? Palette.Ink, "", size, 400, turn, align, VerticalAlignment.Middle, null);

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    )
    {
        // Baselines are placed here because drawing programs disagree about dominant-baseline.
        var drop = fontSize * (0.35 - (0.6 * (int)valign));
        var anchor =
            halign == HorizontalAlignment.Left
                ? ""
                : $" text-anchor=\"{(halign == HorizontalAlignment.Center ? "middle" : "end")}\"";
        var turn = rotate == 0 ? "" : $" transform=\"rotate({Number(rotate)} {Number(p.X)} {Number(p.Y)})\"";
        Add(
            $"<text x=\"{Number(p.X)}\" y=\"{Number(p.Y + drop)}\" font-size=\"{Number(fontSize)}\"{anchor}{turn}"
                + $"{Paint(fill, default, 0)}>{Wording.Escape(text)}</text>"
        );
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Width(text, fontSize), fontSize * LineHeight);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => Path(Through(points), default, stroke, thickness, dashArray?.Select(dash => dash * thickness).ToArray());

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => Path(Through(points) + "z", fill, stroke, thickness);

    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) =>
        Add(
            $"<circle cx=\"{Number(rect.Center.X)}\" cy=\"{Number(rect.Center.Y)}\" r=\"{Number(rect.Width / 2)}\""
                + $"{Paint(fill, stroke, thickness)}/>"
        );

    // Every axis spans its data, so clipping would only halve the markers at the edges.
    protected override void SetClip(OxyRect clippingRectangle) { }

    protected override void ResetClip() { }

    private static string Through(IList<ScreenPoint> points) =>
        points.Count == 0 ? "M0 0" : "M" + string.Join(' ', points.Select(p => $"{Number(p.X)} {Number(p.Y)}"));

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness) =>
        $" fill=\"{Colour(fill)}\""
        + (stroke.A == 0 || thickness <= 0 ? "" : $" stroke=\"{Colour(stroke)}\" stroke-width=\"{Number(thickness)}\"");

    private static string Colour(OxyColor colour) =>
        colour.A == 0 ? "none" : $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    private void Add(string shape) => shapes.Append(shape).Append('\n');
}
