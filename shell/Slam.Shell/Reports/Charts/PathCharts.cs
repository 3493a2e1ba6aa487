using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What changes along a solution path of one kind of tuning value. The penalty grows to the right.</summary>
internal sealed class PathCharts(IReadOnlyList<PathPoint> path)
{
    private const int MaxOtherPatterns = 60;
    private const int MaxPoints = 120;

    private readonly PathPoint best = path.Lowest();

    public string Symbol => path[0].Tuning < 0 ? "λ" : "Υ";

    private IEnumerable<PathPoint> Points =>
        path.Where((point, i) => i % (1 + (path.Count / MaxPoints)) == 0 || ReferenceEquals(point, best))
            .OrderByDescending(point => point.Tuning);

    /// <summary>The report's leading patterns in colour, and the largest of the others in grey.</summary>
    public string Shares(IReadOnlyList<RankedPattern> selected)
    {
        var shares = Points
            .SelectMany(point =>
                point.Patterns.Select((pattern, l) => (pattern, point.Tuning, Share: point.Proportions[l]))
            )
            .ToLookup(entry => entry.pattern);

        // A square-root scale spreads out the rare patterns, which are the ones that come and go.
        IEnumerable<DataPoint> Course(AttributePattern pattern) =>
            Points.Select(point => new DataPoint(
                point.Tuning,
                Math.Sqrt(shares[pattern].FirstOrDefault(entry => entry.Tuning == point.Tuning).Share)
            ));

        var y = Plots.Axis("Share of persons", root => Wording.General(Math.Round(100 * root * root, 6)) + "%");
        y.Minimum = 0;
        var plot = Frame(y);
        RankedPattern[] named = [.. selected.Where(row => shares.Contains(row.Pattern)).Take(Palette.SeriesCount)];
        var others = shares
            .Where(course => named.All(row => row.Pattern != course.Key))
            .OrderByDescending(course => course.Max(entry => entry.Share))
            .Take(MaxOtherPatterns);
        foreach (var (i, course) in others.Index())
        {
            plot.Series.Add(Plots.Stroke(Palette.Faint, 1, Course(course.Key)));
            plot.Series[^1].Title = i == 0 ? "others" : null;
        }

        foreach (var (i, row) in named.Index())
        {
            plot.Series.Add(Palette.Line(i, Course(row.Pattern), row.Label));
        }

        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendLineSpacing = 4 });
        return Plots.ToSvg(plot, Plots.Width, 330, $"Each pattern's share against {Symbol}");
    }

    public string Ebic() => Single(Plots.Axis("EBIC"), point => point.Ebic);

    public string Size()
    {
        var y = Plots.Axis("Patterns selected");
        (y.Minimum, y.MinimumMajorStep) = (0, 1);
        return Single(y, point => point.Patterns.Count);
    }

    private string Single(LinearAxis y, Func<PathPoint, double> value)
    {
        y.MinimumRange = 2;
        var plot = Frame(y);
        plot.Series.Add(Palette.Line(0, Points.Select(point => new DataPoint(point.Tuning, value(point)))));
        return Plots.ToSvg(plot, 410, 250, $"{y.Title} against {Symbol}");
    }

    private PlotModel Frame(Axis y)
    {
        var x = Plots.Axis($"{Symbol} (stronger selection to the right)", grid: false);
        (x.StartPosition, x.EndPosition) = (1, 0);
        var plot = Plots.Between(x, y);
        plot.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = best.Tuning,
                Color = Palette.Muted,
                LineStyle = LineStyle.Dash,
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        return plot;
    }
}
