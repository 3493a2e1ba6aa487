using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// One named row for each attribute or item on a scale from 0 to 100%, folded into columns when long.
/// </summary>
internal static class RowChart
{
    private const double RowHeight = 20;

    public static string Bars(
        IReadOnlyList<(string Name, double Share, AttributeMastery Range)> rows,
        string description,
        double? width = null
    ) =>
        Draw(
            [.. rows.Select(row => (row.Name, Wording.Percent(row.Share, 0)))],
            description,
            width ?? Plots.Width,
            (row, y) =>
            {
                var (bar, range) = (
                    Plots.Stroke(Palette.Blue, 12, [new(0, y), new(rows[row].Share, y)]),
                    rows[row].Range
                );
                return range.IsUndetermined
                    ? [bar, Plots.Stroke(Palette.Orange, 3, [new(range.Least, y), new(range.Most, y)])]
                    : [bar];
            }
        );

    /// <summary>A hollow dot at the low end and a filled one at the high end; an unknown end is left out.</summary>
    public static string Ranges(IReadOnlyList<(string Name, double? Low, double? High)> rows, string description)
    {
        return Draw([.. rows.Select(row => (row.Name, ""))], description, Plots.Width, Marks);

        Series[] Marks(int row, int y)
        {
            DataPoint[] low = rows[row].Low is { } from ? [new(from, y)] : [];
            DataPoint[] high = rows[row].High is { } to ? [new(to, y)] : [];
            var (hollow, filled) = (Palette.Line(4, low), Palette.Line(0, high));
            hollow.MarkerSize = filled.MarkerSize = 4;
            return [Plots.Stroke(Palette.Faint, 2, [.. low, .. high]), hollow, filled];
        }
    }

    private static string Draw(
        (string Name, string Value)[] rows,
        string description,
        double total,
        Func<int, int, Series[]> marks
    )
    {
        var longest = Math.Min(300, rows.Max(row => SvgCanvas.Width(row.Name, 12)));
        var columns = Math.Clamp(
            (rows.Length + 15) / 16,
            1,
            Math.Clamp((int)(total / (Math.Min(longest, 250) + 170)), 1, 4)
        );
        var (perColumn, width) = ((rows.Length + columns - 1) / columns, total / columns);
        var (names, height) = (Math.Min(longest, width - 170), (perColumn * RowHeight) + 32);
        var canvas = new SvgCanvas();
        foreach (var (column, members) in Enumerable.Range(0, rows.Length).Chunk(perColumn).Index())
        {
            var x = Plots.Shares(null, width - names > 320 ? 0.25 : 0.5);
            var y = new LinearAxis
            {
                Minimum = 0.5 - perColumn,
                Maximum = 0.5,
                IsAxisVisible = false,
            };
            var plot = Plots.Between(x, y);
            (plot.Padding, plot.PlotMargins) = (new(0), new(names + 12, 4, 52, 28));
            foreach (var series in members.SelectMany((row, place) => marks(row, -place)))
            {
                plot.Series.Add(series);
            }

            canvas.Plot(plot, new(column * width, 0, width, height));
            foreach (var (place, row) in members.Index())
            {
                var (name, level) = (SvgCanvas.Fit(rows[row].Name, 12, names), y.Transform(-place));
                canvas.Label(x.Transform(0) - 9, level, name, align: HorizontalAlignment.Right);
                if (rows[row].Value.Length > 0)
                {
                    canvas.Label(x.Transform(1) + 5, level, rows[row].Value, 11, colour: Palette.Muted);
                }
            }
        }

        return canvas.ToSvg(total, height, description);
    }
}
