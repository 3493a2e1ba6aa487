using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Slam.Shell;

/// <summary>Where a row of a study goes in its charts.</summary>
/// <param name="Panel">The panel's title.</param>
/// <param name="Level">Its place along the axis of what varies.</param>
/// <param name="Series">The line or marker.</param>
/// <param name="Row">Its statistics.</param>
internal sealed record StudyPoint(string Panel, string Level, string Series, StudyRow Row);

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

    public StudyChart(StudySummary summary)
    {
        (varied, var all) = Arrange([.. summary.Rows.Where(row => row.Replications > 0)]);
        HashSet<string> First(Func<StudyPoint, string> key, int count) => [.. all.Select(key).Distinct().Take(count)];
        var (panels, levels) = (First(point => point.Panel, MaxPanels), First(point => point.Level, MaxRows));
        var series = First(point => point.Series, Palette.SeriesCount);
        points = [.. all.Where(point => panels.Contains(point.Panel) && levels.Contains(point.Level) && series.Contains(point.Series))];
        IsPartial = points.Length < all.Length;
    }

    /// <summary>Whether there are too many designs or methods to draw them all.</summary>
    public bool IsPartial { get; }

    /// <summary>The chart; null if the measure applies to no row. <paramref name="paper"/> gives a cell's published value.</summary>
    public string? Draw(string title, Func<StudyRow, MonteCarloEstimate> measure, bool isRate, Func<StudyRow, double?> paper)
    {
        StudyPoint[] known = [.. points.Where(point => measure(point.Row).Count > 0)];
        if (known.Length == 0)
        {
            return null;
        }

        var canvas = new SvgCanvas();
        string[] series = [.. points.Select(point => point.Series).Distinct()];
        var top = Legend(canvas, series, known.Any(point => paper(point.Row) is not null));
        var most = isRate ? 1 : Math.Max(1e-9, known.Max(point => measure(point.Row).Mean + Margin(measure(point.Row))) * 1.04);
        var lowest = known.Min(point => Math.Min(measure(point.Row).Mean - Margin(measure(point.Row)), paper(point.Row) ?? 1));
        var least = isRate ? Math.Clamp(Math.Floor(5 * lowest) / 5, 0, 0.8) : 0;
        var panels = known.GroupBy(point => point.Panel).ToArray();
        var columns = panels.Length == 4 ? 2 : Math.Min(3, panels.Length);
        var (width, height) = (Plots.Width / columns, columns == 3 ? 210.0 : 250);
        foreach (var (p, panel) in panels.Index())
        {
            var levels = panel.Select(point => point.Level).Distinct().ToList();
            var value = Plots.Axis(null);
            (value.Minimum, value.Maximum, value.IntervalLength) = (least, most, varied is null ? 80 : 30);
            var plot = varied is null ? Rows(value, levels) : Lines(value, levels, width);
            DataPoint At(StudyPoint point, double y, double shift) => varied is null
                ? new(y, -levels.IndexOf(point.Level) - shift)
                : new(levels.IndexOf(point.Level) + (shift / 2.5), y);

            var published = panel.DistinctBy(point => point.Level).Where(point => paper(point.Row) is not null);
            plot.Series.Add(Published(published.Select(point => At(point, paper(point.Row)!.Value, 0))));
            foreach (var line in panel.GroupBy(point => Array.IndexOf(series, point.Series)))
            {
                var shift = 0.7 * (line.Key - ((series.Length - 1) / 2.0)) / series.Length;
                var marks = Palette.Line(line.Key, line.Select(point => At(point, measure(point.Row).Mean, shift)));
                marks.LineStyle = varied is null ? LineStyle.None : LineStyle.Solid;
                plot.Series.Add(Plots.Stroke(marks.Color, 1, line.SelectMany(point => new[] { -1, 1 }
                    .Select(side => measure(point.Row).Mean + (side * Margin(measure(point.Row))))
                    .Select(end => At(point, Math.Clamp(end, least, most), shift)).Append(DataPoint.Undefined))));
                plot.Series.Add(marks);
            }

            (width, height) = varied is null ? (Plots.Width, 36 + (levels.Count * Math.Max(22, 12 * series.Length))) : (width, height);
            canvas.Plot(plot, new(p % columns * width, top + (p / columns * height), width, height));
            Name(canvas, plot, panel.Key, levels);
        }

        return canvas.ToSvg(Plots.Width, top + ((panels.Length + columns - 1) / columns * height), title);
    }

    private static double Margin(MonteCarloEstimate value) => value.Count > 1 ? 1.96 * value.StandardError : 0;

    private static bool IsNumber(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out _);

    // A setting swept by the methods (pem:c=0.01, pem:c=0.02, …) comes first, then the numeric factor with most levels.
    private static (string? Varied, StudyPoint[] Points) Arrange(StudyRow[] rows)
    {
        string[][] methods = [.. rows.Select(row => row.Method.Split(':', '='))];
        if (methods.All(parts => parts.Length == 3 && parts[1] == methods[0][1] && IsNumber(parts[2]))
            && methods.DistinctBy(parts => parts[2]).Count() > 2)
        {
            return (methods[0][1], [.. rows.Zip(methods, (row, parts) => new StudyPoint(row.Cell, parts[2], parts[0], row))]);
        }

        var factor = rows.SelectMany(row => row.Factors).Distinct().GroupBy(level => level.Name)
            .Where(levels => levels.Count() > 1 && levels.All(level => IsNumber(level.Level)))
            .MaxBy(levels => (levels.Count(), levels.Key == "N"))?.Key;
        return (factor, [.. rows.Select(row => factor is null
            ? new StudyPoint("", row.Factors.Count == 1 ? row.Factors[0].Level : row.Cell, row.Method, row)
            : new StudyPoint(
                string.Join(", ", row.Factors.Where(level => level.Name != factor)),
                row.Factors.First(level => level.Name == factor).Level, row.Method, row))]);
    }

    private static double Legend(SvgCanvas canvas, string[] series, bool withPaper)
    {
        var (x, y) = (12.0, 10.0);
        foreach (var (i, name) in (withPaper ? series.Append("the paper's best") : series).Index())
        {
            var text = SvgCanvas.Fit(name, 12, 400);
            var width = SvgCanvas.Width(text, 12) + 34;
            (x, y) = x + width > Plots.Width ? (12, y + 20) : (x, y);
            var line = i < series.Length ? Palette.Line(i, []) : Published([]);
            canvas.DrawMarker(
                new(x, y), line.MarkerType, null, 4, line.MarkerFill, line.MarkerStroke, 1, EdgeRenderingMode.Automatic);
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
        (x.Minimum, x.Maximum, x.MajorStep, x.MinorStep) = (-0.4, levels.Count - 0.6, Math.Ceiling(needed / (width - 64)), 1);
        var plot = Plots.Between(x, value);
        (plot.Padding, plot.PlotMargins) = (new(0), new(52, 32, 12, 46));
        return plot;
    }

    private void Name(SvgCanvas canvas, PlotModel plot, string panel, List<string> levels)
    {
        var area = plot.PlotArea;
        if (varied is not null)
        {
            canvas.Label(area.Center.X, area.Top - 17, SvgCanvas.Fit(panel, 12, area.Width), 12, HorizontalAlignment.Center);
            canvas.Label(area.Center.X, area.Bottom + 33, SvgCanvas.Fit(varied, 12, area.Width), 12, HorizontalAlignment.Center);
            return;
        }

        foreach (var (i, level) in levels.Index())
        {
            canvas.Label(area.Left - 10, plot.Axes[1].Transform(-i), SvgCanvas.Fit(level, 12, 320), 12, HorizontalAlignment.Right);
        }
    }
}
