using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Slam.Shell;

/// <summary>The look that all OxyPlot charts share.</summary>
internal static class Plots
{
    /// <summary>The width of the page's column.</summary>
    public const double Width = 880;

    public static PlotModel Between(Axis x, Axis y)
    {
        (x.Position, y.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        return new()
        {
            Culture = CultureInfo.InvariantCulture,
            TextColor = Palette.Ink,
            DefaultFontSize = 12,
            TitlePadding = 0,
            PlotAreaBorderThickness = new(0, 0, 0, 1),
            PlotAreaBorderColor = Palette.Muted,
            Padding = new(4, 10, 22, 4),
            Axes = { x, y },
        };
    }

    public static LinearAxis Axis(string? title, Func<double, string>? label = null, bool grid = true) =>
        new()
        {
            Title = title,
            AxisTitleDistance = 8,
            LabelFormatter = label ?? (value => Wording.General(Math.Round(value, 9))),
            MajorGridlineStyle = grid ? LineStyle.Solid : LineStyle.None,
            MajorGridlineColor = Palette.Rule,
            TicklineColor = grid ? Palette.Rule : Palette.Muted,
            MajorTickSize = 4,
            MinorTickSize = 0,
            MinimumPadding = 0.04,
            MaximumPadding = 0.04,
            IntervalLength = grid ? 40 : 70,
        };

    /// <summary>An axis from 0 to 100%.</summary>
    public static LinearAxis Shares(string? title, double step = 0.25)
    {
        var axis = Axis(title, value => Wording.Percent(value, 0));
        (axis.Minimum, axis.Maximum, axis.MajorStep) = (0, 1, step);
        return axis;
    }

    public static LineSeries Stroke(OxyColor colour, double thickness, IEnumerable<DataPoint> points)
    {
        var line = new LineSeries { Color = colour, StrokeThickness = thickness };
        line.Points.AddRange(points);
        return line;
    }

    public static string ToSvg(PlotModel plot, double width, double height, string description)
    {
        var canvas = new SvgCanvas();
        canvas.Plot(plot, new(0, 0, width, height));
        return canvas.ToSvg(width, height, description);
    }
}
