using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using OxyPlot;
using Slam.Core;
using static Slam.Shell.SvgCanvas;
using Point = Microsoft.Msagl.Core.Geometry.Point;

namespace Slam.Shell;

/// <summary>A picture of a hierarchy.</summary>
/// <param name="Svg">The picture.</param>
/// <param name="Edges">How many of the edges it shows.</param>
/// <param name="Groups">How many of the groups it shows.</param>
internal sealed record HierarchyPicture(string Svg, int Edges, int Groups);

/// <summary>Draws a hierarchy in layers, laid out by Msagl, leaving out what would make it illegible.</summary>
/// <param name="hierarchy">The hierarchy.</param>
/// <param name="attributes">The attributes' names.</param>
/// <param name="size">The font size, which all distances follow.</param>
internal sealed class HierarchyGraph(Hierarchy hierarchy, ValueList<string> attributes, double size)
{
    public const int UsualEdges = 48;

    private const int MaxLooseGroups = 100;
    private const int MaxLines = 6;

    /// <summary>The most edges that are all drawn. Of more, somewhat fewer than this are.</summary>
    public int MaxEdges { get; init; } = UsualEdges;

    public Func<HierarchyEdge, bool> IsDotted { get; init; } = _ => false;

    /// <summary>Draws as many of the edges as fit the page, taking them in the order given.</summary>
    public HierarchyPicture Draw(IReadOnlyList<HierarchyEdge> edges, Func<HierarchyEdge, string?> label)
    {
        var room = edges.Count <= MaxEdges ? MaxLooseGroups : 0;
        int[] loose = [.. Enumerable.Range(0, hierarchy.Groups.Count).Except(Ends(edges)).Take(room)];
        for (var count = edges.Count <= MaxEdges ? edges.Count : MaxEdges - (UsualEdges / 2); ; count = count * 2 / 3)
        {
            GeometryGraph[] parts = [.. Connected([.. edges.Take(count)]).Select(part => Narrowest(part, label))];

            // The page may shrink a picture by a quarter before its text becomes too small.
            if (parts.All(part => part.Width <= Plots.Width / 0.75))
            {
                return new(Render(parts, loose), count, parts.Sum(part => part.Nodes.Count) + loose.Length);
            }
        }
    }

    private static IEnumerable<int> Ends(IEnumerable<HierarchyEdge> edges) =>
        edges.SelectMany(edge => new[] { edge.From, edge.To }).Distinct().Order();

    // Laid out together, unconnected parts would make one long strip.
    private static IEnumerable<HierarchyEdge[]> Connected(HierarchyEdge[] edges)
    {
        var parts = new List<HierarchyEdge[]>();
        foreach (var edge in edges)
        {
            var touched = parts.FindAll(part => Ends(part).Any(tied => tied == edge.From || tied == edge.To));
            parts.RemoveAll(touched.Contains);
            parts.Add([edge, .. touched.SelectMany(part => part)]);
        }

        return parts.Select(part => part.OrderBy(edge => (edge.From, edge.To)).ToArray());
    }

    private GeometryGraph Narrowest(HierarchyEdge[] edges, Func<HierarchyEdge, string?> label)
    {
        var upright = Layout(edges, label, sideways: false);
        var turned = upright.Width > Plots.Width ? Layout(edges, label, sideways: true) : upright;
        return turned.Width < upright.Width ? turned : upright;
    }

    private GeometryGraph Layout(HierarchyEdge[] edges, Func<HierarchyEdge, string?> label, bool sideways)
    {
        var graph = new GeometryGraph { Margins = 4 };
        var nodes = Ends(edges)
            .ToDictionary(
                tied => tied,
                tied => new Node(
                    CurveFactory.CreateRectangle(SizeOf(tied).Width, SizeOf(tied).Height, new Point()),
                    tied
                )
            );
        nodes.Values.ToList().ForEach(graph.Nodes.Add);
        foreach (var edge in edges)
        {
            var line = new Edge(nodes[edge.From], nodes[edge.To]) { UserData = edge };
            line.EdgeGeometry.TargetArrowhead = new() { Length = size * 0.7 };
            if (label(edge) is { } text)
            {
                line.Label = new(Width(text, size - 2) + 8, size + 2, line) { UserData = text };
            }

            graph.Edges.Add(line);
        }

        var settings = new SugiyamaLayoutSettings
        {
            NodeSeparation = size * 1.2,
            LayerSeparation =
                size
                * (
                    sideways ? 6
                    : edges.Length > UsualEdges ? 1.5
                    : 3
                ),
            MinNodeHeight = size,
            MinNodeWidth = size,
            Transformation = sideways
                ? PlaneTransformation.Rotation(Math.PI / 2)
                : PlaneTransformation.UnitTransformation,
        };
        new LayeredLayout(graph, settings).Run();
        graph.UpdateBoundingBox();
        return graph;
    }

    // The parts flow in rows, the tallest first, and the groups without an arrow after them.
    private string Render(GeometryGraph[] parts, int[] loose)
    {
        var canvas = new SvgCanvas();
        var limit = hierarchy.Groups.Count > 15 ? Plots.Width : size * 36;
        var (width, height, x, top) = (0.0, 0.0, 0.0, 0.0);
        ScreenPoint Place(double across, double down)
        {
            (x, top) =
                x > 0 && x + across > Math.Max(limit, width) ? (0, height + (down > 3 * size ? size : 0)) : (x, top);
            var corner = new ScreenPoint(x, top);
            (width, height, x) = (Math.Max(width, x + across), Math.Max(height, top + down), x + across + (size / 2));
            return corner;
        }

        foreach (var part in parts.OrderByDescending(part => Math.Round(part.Height)))
        {
            var corner = Place(part.Width, part.Height);
            ScreenPoint At(Point point) => new(corner.X + point.X - part.Left, corner.Y + part.Top - point.Y);
            part.Edges.ToList().ForEach(edge => DrawEdge(canvas, edge, At));
            part.Nodes.ToList().ForEach(node => DrawGroup(canvas, (int)node.UserData, At(node.Center)));
        }

        (x, top) = (0, height + (parts.Length > 0 ? size : 0));
        foreach (var tied in loose)
        {
            var (across, down) = (SizeOf(tied).Width + 8, SizeOf(tied).Height + 8);
            DrawGroup(canvas, tied, Place(across, down) + new ScreenVector(across / 2, down / 2));
        }

        return canvas.ToSvg(width, height, "Which attributes are prerequisites of which");
    }

    private void DrawEdge(SvgCanvas canvas, Edge edge, Func<Point, ScreenPoint> at)
    {
        string Text(Point point) => $"{Number(at(point).X)} {Number(at(point).Y)}";
        string Trace(ICurve curve) =>
            curve switch
            {
                Curve whole => string.Concat(whole.Segments.Select(Trace)),
                CubicBezierSegment bend => $"C{Text(bend.B(1))} {Text(bend.B(2))} {Text(bend.B(3))}",
                _ => $"L{Text(curve.End)}",
            };

        var implied = ((HierarchyEdge)edge.UserData).ImpliedByQ;
        var dotted = IsDotted((HierarchyEdge)edge.UserData);
        var colour = implied || dotted ? Palette.Muted : Palette.Ink;
        canvas.Path(
            $"M{Text(edge.Curve.Start)}{Trace(edge.Curve)}",
            default,
            colour,
            1.2,
            implied ? [4, 3]
                : dotted ? [1, 2]
                : null
        );
        var (tip, end) = (edge.EdgeGeometry.TargetArrowhead.TipPosition, edge.Curve.End);
        var wing = (tip - end).Rotate90Ccw() * 0.38;
        canvas.Path(
            $"M{Text(tip)} {Text(end + wing)} {Text(end - wing)}z",
            implied || dotted ? OxyColors.White : colour,
            colour
        );
        if (edge.Label is { UserData: string text } label)
        {
            var centre = at(label.Center);
            canvas.Label(centre.X, centre.Y, text, size - 2, HorizontalAlignment.Center, colour: Palette.Blue);
        }
    }

    private void DrawGroup(SvgCanvas canvas, int tied, ScreenPoint centre)
    {
        var (box, lines) = (SizeOf(tied), Lines(tied));
        canvas.Box(new(centre - new ScreenVector(box.Width / 2, box.Height / 2), box), Palette.Wash, Palette.Blue, 4);
        foreach (var (i, line) in lines.Index())
        {
            var y = centre.Y + ((i - ((lines.Length - 1) / 2.0)) * size * LineHeight);
            canvas.Label(centre.X, y, line, size, HorizontalAlignment.Center);
        }
    }

    private OxySize SizeOf(int tied) =>
        new(
            Lines(tied).Max(line => Width(line, size)) + (size * 1.3),
            size * ((Lines(tied).Length * LineHeight) + 0.9)
        );

    // Short names share a line.
    private string[] Lines(int tied)
    {
        string[] names =
        [
            .. hierarchy.Groups[tied].Take(4 * MaxLines).Select(k => Fit(attributes[k], size, size * 18)),
        ];
        var perLine = Math.Clamp((int)(size * 9 / names.Max(name => Width(name + ", ", size))), 1, 4);
        var shown = hierarchy.Groups[tied].Count > perLine * MaxLines ? perLine * (MaxLines - 1) : names.Length;
        var lines = names.Take(shown).Chunk(perLine).Select(line => string.Join(", ", line));
        var rest = hierarchy.Groups[tied].Count - shown;
        return rest > 0 ? [.. lines, $"and {Wording.Fixed(rest, 0)} more"] : [.. lines];
    }
}
