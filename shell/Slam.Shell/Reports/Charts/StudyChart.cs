using OxyPlot;
using OxyPlot.Axes;

namespace Slam.Shell;

/// <summary>
/// One measure of a study with 95% Monte Carlo intervals: as lines in small panels where a number varies, and otherwise
/// as one row of dots a design.
/// </summary>
internal sealed class StudyChart
{
    private const int MaxPanels = 12;
    private const int MaxRows = 60;

    // Null when no number varies.
    private readonly string? varied;
    private readonly StudyPoint[] points;
    private readonly string[] series;

    public StudyChart(StudySummary summary)
    {
        (varied, var all) = StudyPoint.Arrange([.. summary.Rows.Where(row => row.Replications > 0)]);
        HashSet<string> First(Func<StudyPoint, string> key, int count) => [.. all.Select(key).Distinct().Take(count)];
        var (panels, levels) = (First(point => point.Panel, MaxPanels), First(point => point.Level, MaxRows));
        series = [.. all.Select(point => point.Series).Distinct().Take(Palette.SeriesCount)];
        points =
        [
            .. all.Where(point =>
                panels.Contains(point.Panel) && levels.Contains(point.Level) && series.Contains(point.Series)
            ),
        ];
        IsPartial = points.Length < all.Length;
    }

    /// <summary>Whether there are too many designs or methods to draw them all.</summary>
    public bool IsPartial { get; }

    /// <summary>The chart, with a cross at each published value; null if the measure applies to no row.</summary>
    public string? Draw(
        string title,
        Func<StudyRow, MonteCarloEstimate> measure,
        bool isRate,
        Func<StudyRow, double?> paper
    )
    {
        var marks = points
            .Where(point => measure(point.Row).Count > 0)
            .Select(point => new Mark(point, measure(point.Row), paper(point.Row)))
            .ToArray();
        if (marks.Length == 0)
        {
            return null;
        }

        var canvas = new SvgCanvas();
        var top = Legend(canvas, marks.Any(mark => mark.Paper is not null));
        var (least, most) = isRate
            ? (Math.Clamp(Math.Floor(5 * marks.Min(mark => Math.Min(mark.Low, mark.Paper ?? 1))) / 5, 0, 0.8), 1.0)
            : (0.0, Math.Max(1e-9, 1.04 * marks.Max(mark => mark.High)));
        var panels = marks.GroupBy(mark => mark.Point.Panel).ToArray();
        var columns = panels.Length == 4 ? 2 : Math.Min(3, panels.Length);
        var rows = marks.DistinctBy(mark => mark.Point.Level).Count();
        var width = Plots.Width / columns;
        var height =
            varied is null ? 36 + (rows * Math.Max(22, 12 * series.Length))
            : columns == 3 ? 210
            : 250;
        foreach (var (p, panel) in panels.Index())
        {
            var levels = panel.Select(mark => mark.Point.Level).Distinct().ToList();
            var value = Plots.Axis(null);
            (value.Minimum, value.Maximum, value.IntervalLength) = (least, most, varied is null ? 80 : 30);
            var plot = varied is null ? Rows(value, levels) : Lines(value, levels, width);
            Fill(plot, [.. panel], levels, end => Math.Clamp(end, least, most));
            canvas.Plot(plot, new(p % columns * width, top + (p / columns * height), width, height));
            Name(canvas, plot, panel.Key, levels);
        }

        return canvas.ToSvg(Plots.Width, top + ((panels.Length + columns - 1) / columns * height), title);
    }

    private void Fill(PlotModel plot, Mark[] marks, List<string> levels, Func<double, double> clamp)
    {
        DataPoint At(Mark mark, double value, double shift) =>
            varied is null
                ? new(clamp(value), -levels.IndexOf(mark.Point.Level) - shift)
                : new(levels.IndexOf(mark.Point.Level) + (shift / 2.5), clamp(value));

        var published = marks.DistinctBy(mark => mark.Point.Level).Where(mark => mark.Paper is not null);
        plot.Series.Add(Published(published.Select(mark => At(mark, mark.Paper!.Value, 0))));
        foreach (var line in marks.GroupBy(mark => Array.IndexOf(series, mark.Point.Series)))
        {
            // Methods often tie, so each stands a little to the side of the others.
            var shift = 0.7 * (line.Key - ((series.Length - 1) / 2.0)) / series.Length;
            var means = Palette.Line(line.Key, line.Select(mark => At(mark, mark.Value.Mean, shift)));
            means.LineStyle = varied is null ? LineStyle.None : LineStyle.Solid;
            plot.Series.Add(
                Plots.Stroke(
                    means.Color,
                    1,
                    line.SelectMany(mark =>
                        new[] { At(mark, mark.Low, shift), At(mark, mark.High, shift), DataPoint.Undefined }
                    )
                )
            );
            plot.Series.Add(means);
        }
    }

    private double Legend(SvgCanvas canvas, bool withPaper)
    {
        var (x, y) = (12.0, 10.0);
        foreach (var (i, name) in (withPaper ? series.Append("the paper's best") : series).Index())
        {
            var text = SvgCanvas.Fit(name, 12, 400);
            var width = SvgCanvas.Width(text, 12) + 34;
            (x, y) = x + width > Plots.Width ? (12, y + 20) : (x, y);
            var line = i < series.Length ? Palette.Line(i, []) : Published([]);
            canvas.DrawMarker(
                new(x, y),
                line.MarkerType,
                null,
                4,
                line.MarkerFill,
                line.MarkerStroke,
                1,
                EdgeRenderingMode.Automatic
            );
            canvas.Label(x + 10, y, text);
            x += width;
        }

        return y + 14;
    }

    private static OxyPlot.Series.LineSeries Published(IEnumerable<DataPoint> points)
    {
        var line = Plots.Stroke(Palette.Muted, 1, points);
        (line.LineStyle, line.MarkerType, line.MarkerSize) = (LineStyle.None, MarkerType.Cross, 5);
        (line.MarkerStroke, line.MarkerFill) = (Palette.Ink, Palette.Ink);
        return line;
    }

    private static PlotModel Rows(Axis value, List<string> levels)
    {
        var y = Plots.Axis(null, _ => "");
        (y.Minimum, y.Maximum, y.MajorStep, y.MinorStep) = (0.5 - levels.Count, 0.5, 1, 1);
        var plot = Plots.Between(value, y);
        plot.PlotMargins = new(Math.Min(320, levels.Max(level => SvgCanvas.Width(level, 12))) + 14, 0, 0, 22);
        return plot;
    }

    private static PlotModel Lines(Axis value, List<string> levels, double width)
    {
        var x = Plots.Axis(null, place => levels.ElementAtOrDefault((int)Math.Round(place)) ?? "", grid: false);
        var needed = levels.Count * (levels.Max(level => SvgCanvas.Width(level, 12)) + 3);
        (x.Minimum, x.Maximum, x.MajorStep, x.MinorStep) = (
            -0.4,
            levels.Count - 0.6,
            Math.Ceiling(needed / (width - 64)),
            1
        );
        var plot = Plots.Between(x, value);
        (plot.Padding, plot.PlotMargins) = (new(0), new(52, 32, 12, 46));
        return plot;
    }

    private void Name(SvgCanvas canvas, PlotModel plot, string panel, List<string> levels)
    {
        var area = plot.PlotArea;
        if (varied is not null)
        {
            canvas.Label(
                area.Center.X,
                area.Top - 17,
                SvgCanvas.Fit(panel, 12, area.Width),
                12,
                HorizontalAlignment.Center
            );
            canvas.Label(
                area.Center.X,
                area.Bottom + 33,
                SvgCanvas.Fit(varied, 12, area.Width),
                12,
                HorizontalAlignment.Center
            );
            return;
        }

        foreach (var (i, level) in levels.Index())
        {
            canvas.Label(
                area.Left - 10,
                plot.Axes[1].Transform(-i),
                SvgCanvas.Fit(level, 12, 320),
                12,
                HorizontalAlignment.Right
            );
        }
    }

    private sealed record Mark(StudyPoint Point, MonteCarloEstimate Value, double? Paper)
    {
        public double Low => Value.Mean - Margin;

        public double High => Value.Mean + Margin;

        private double Margin => Value.Margin;
    }
}
