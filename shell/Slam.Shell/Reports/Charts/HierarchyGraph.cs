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
    private const int MaxEdges = 48;
    private const int MaxLooseGroups = 24;
    private const int MaxLines = 6;

    /// <summary>Draws as many of the edges as fit the page, taking them in the order given.</summary>
    public HierarchyPicture Draw(IReadOnlyList<HierarchyEdge> edges, Func<HierarchyEdge, string?> label)
    {
        var loose = Enumerable.Range(0, hierarchy.Groups.Count).Except(Ends(edges)).ToArray();
        for (var count = edges.Count <= MaxEdges ? edges.Count : MaxEdges / 2; ; count = count * 2 / 3)
        {
            HierarchyEdge[] shown = [.. edges.Take(count).OrderBy(edge => edge.From).ThenBy(edge => edge.To)];
            var graph = count == 0 ? null : Layout(shown, label, sideways: false);
            if (graph?.Width > Plots.Width)
            {
                graph = new[] { graph, Layout(shown, label, sideways: true) }.MinBy(layout => layout.Width);
            }

            // The page may shrink a picture by a quarter before its text becomes too small.
            if (graph is null || graph.Width <= Plots.Width / 0.75)
            {
                int[] apart = [.. loose.Take(MaxLooseGroups)];
                return new(Render(graph, apart), count, (graph?.Nodes.Count ?? 0) + apart.Length);
            }
        }
    }

    private static IEnumerable<int> Ends(IEnumerable<HierarchyEdge> edges) =>
        edges.SelectMany(edge => new[] { edge.From, edge.To }).Distinct().Order();

    private GeometryGraph Layout(HierarchyEdge[] edges, Func<HierarchyEdge, string?> label, bool sideways)
    {
        var graph = new GeometryGraph { Margins = 4 };
        var nodes = Ends(edges).ToDictionary(group => group, group =>
            new Node(CurveFactory.CreateRectangle(SizeOf(group).Width, SizeOf(group).Height, new Point()), group));
        nodes.Values.ToList().ForEach(graph.Nodes.Add);
        foreach (var edge in edges)
        {
            var line = new Edge(nodes[edge.From], nodes[edge.To]) { UserData = edge };
            line.EdgeGeometry.TargetArrowhead = new() { Length = size * 0.7 };
            if (label(edge) is { } text)
            {
                line.Label = new(Width(text, size - 2) + 4, size + 2, line) { UserData = text };
            }

            graph.Edges.Add(line);
        }

        var settings = new SugiyamaLayoutSettings
        {
            NodeSeparation = size * 1.2,
            LayerSeparation = size * (sideways ? 6 : 3),
            MinNodeHeight = size,
            MinNodeWidth = size,
            Transformation = sideways ? PlaneTransformation.Rotation(Math.PI / 2) : PlaneTransformation.UnitTransformation,
        };
        new LayeredLayout(graph, settings).Run();
        graph.UpdateBoundingBox();
        return graph;
    }

    private string Render(GeometryGraph? graph, int[] loose)
    {
        var canvas = new SvgCanvas();
        var (width, height) = (graph?.Width ?? 0, graph?.Height ?? 0);
        if (graph is not null)
        {
            ScreenPoint At(Point point) => new(point.X - graph.Left, graph.Top - point.Y);
            graph.Edges.ToList().ForEach(edge => DrawEdge(canvas, edge, At));
            graph.Nodes.ToList().ForEach(node => DrawGroup(canvas, (int)node.UserData, At(node.Center)));
        }

        // Groups without an arrow flow in rows underneath.
        var (limit, x, top) = (Math.Max(width, size * 40), 4.0, height + (graph is null ? 4 : size));
        foreach (var group in loose)
        {
            var box = SizeOf(group);
            (x, top) = x + box.Width > limit ? (4, height + 4) : (x, top);
            DrawGroup(canvas, group, new(x + (box.Width / 2), top + (box.Height / 2)));
            x += box.Width + 8;
            (width, height) = (Math.Max(width, x - 4), Math.Max(height, top + box.Height + 4));
        }

        return canvas.ToSvg(width, height, "Which attributes are prerequisites of which");
    }

    private void DrawEdge(SvgCanvas canvas, Edge edge, Func<Point, ScreenPoint> at)
    {
        string Text(Point point) => $"{Number(at(point).X)} {Number(at(point).Y)}";
        string Trace(ICurve curve) => curve switch
        {
            Curve whole => string.Concat(whole.Segments.Select(Trace)),
            CubicBezierSegment bend => $"C{Text(bend.B(1))} {Text(bend.B(2))} {Text(bend.B(3))}",
            _ => $"L{Text(curve.End)}",
        };

        var implied = ((HierarchyEdge)edge.UserData).ImpliedByQ;
        var colour = implied ? Palette.Muted : Palette.Ink;
        canvas.Path($"M{Text(edge.Curve.Start)}{Trace(edge.Curve)}", default, colour, 1.2, implied ? [4, 3] : null);
        var (tip, end) = (edge.EdgeGeometry.TargetArrowhead.TipPosition, edge.Curve.End);
        var wing = (tip - end).Rotate90Ccw() * 0.38;
        canvas.Path($"M{Text(tip)} {Text(end + wing)} {Text(end - wing)}z", implied ? OxyColors.White : colour, colour);
        if (edge.Label is { UserData: string text } label)
        {
            var centre = at(label.Center);
            canvas.Label(centre.X, centre.Y, text, size - 2, HorizontalAlignment.Center, colour: Palette.Blue);
        }
    }

    private void DrawGroup(SvgCanvas canvas, int group, ScreenPoint centre)
    {
        var (box, lines) = (SizeOf(group), Lines(group));
        canvas.Box(new(centre - new ScreenVector(box.Width / 2, box.Height / 2), box), Palette.Wash, Palette.Blue, 4);
        foreach (var (i, line) in lines.Index())
        {
            var y = centre.Y + ((i - ((lines.Length - 1) / 2.0)) * size * LineHeight);
            canvas.Label(centre.X, y, line, size, HorizontalAlignment.Center);
        }
    }

    private OxySize SizeOf(int group) => new(
        Lines(group).Max(line => Width(line, size)) + (size * 1.3), size * ((Lines(group).Length * LineHeight) + 0.9));

    // Short names share a line.
    private string[] Lines(int group)
    {
        string[] names = [.. hierarchy.Groups[group].Take(4 * MaxLines).Select(k => Fit(attributes[k], size, size * 18))];
        var perLine = Math.Clamp((int)(size * 9 / names.Max(name => Width(name + ", ", size))), 1, 4);
        var shown = hierarchy.Groups[group].Count > perLine * MaxLines ? perLine * (MaxLines - 1) : names.Length;
        var lines = names.Take(shown).Chunk(perLine).Select(line => string.Join(", ", line));
        var rest = hierarchy.Groups[group].Count - shown;
        return rest > 0 ? [.. lines, $"and {Wording.Fixed(rest, 0)} more"] : [.. lines];
    }
}
