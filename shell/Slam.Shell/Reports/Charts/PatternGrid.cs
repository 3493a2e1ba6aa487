using System.Text;
using OxyPlot;
using Slam.Core;
using static Slam.Shell.SvgCanvas;

namespace Slam.Shell;

/// <summary>Patterns as rows of filled and empty cells, each with a bar for its share.</summary>
internal static class PatternGrid
{
    /// <summary>With more attributes the cells become unnamed stripes.</summary>
    public const int NamedAttributes = 150;

    private const int BandSize = 50;
    private const double Left = 40;

    public static string Draw(IReadOnlyList<RankedPattern> rows, ValueList<string> attributes)
    {
        var canvas = new SvgCanvas();
        var bands = attributes.Count > NamedAttributes ? 1 : (attributes.Count + BandSize - 1) / BandSize;
        var perBand = (attributes.Count + bands - 1) / bands;
        var cell = Math.Min(30, (rows[0].Frequency is null ? 680.0 : 640.0) / perBand);
        var (height, top) = (Math.Clamp(cell, 15, rows.Count > 20 ? 18 : 24), 0.0);
        foreach (var band in Enumerable.Range(0, attributes.Count).Chunk(perBand))
        {
            top +=
                band.Length > BandSize ? Ticks(canvas, band.Length, cell) : Names(canvas, band, attributes, cell, top);
            foreach (var (r, row) in rows.Index())
            {
                canvas.Label(Left - 8, top + ((r + 0.5) * height), row.Label, 11, HorizontalAlignment.Right);
                var y = top + ((r + 0.5) * height);
                Cells(canvas, [.. band.Select(row.Pattern.Except(row.Open).Has)], cell, y, height - 2);
                if (band.Any(row.Open.Has))
                {
                    var halves = Runs([.. band.Select(row.Open.Has)], cell, y + ((height - 2) / 4)).Filled;
                    canvas.Path(halves, default, Palette.Blue, (height - 2) / 2);
                }
            }

            if (band[0] == 0)
            {
                Shares(canvas, rows, Left + (perBand * cell) + 16, top, height);
            }

            top += (rows.Count * height) + 10;
        }

        return canvas.ToSvg(Plots.Width, top - 6, "The selected attribute patterns and their shares");
    }

    private static double Names(SvgCanvas canvas, int[] band, ValueList<string> names, double cell, double top)
    {
        var size = Math.Min(12, cell - 2.5);
        var longest = Math.Min(190, band.Max(k => Width(names[k], size)));
        var turn = longest <= cell - 3 ? 0 : -90;
        var height = Math.Max(22, turn == 0 ? 0 : longest + 8);
        foreach (var (c, k) in band.Index())
        {
            canvas.Label(
                Left + ((c + 0.5) * cell) - 1,
                top + height - (turn == 0 ? 10 : 5),
                Fit(names[k], size, longest),
                size,
                turn == 0 ? HorizontalAlignment.Center : HorizontalAlignment.Left,
                turn
            );
        }

        return height;
    }

    private static double Ticks(SvgCanvas canvas, int count, double cell)
    {
        var step = count > 500 ? 100 : 50;
        for (var k = step; k <= count - (step / 2); k += step)
        {
            canvas.Label(Left + ((k - 0.5) * cell), 10, Wording.Fixed(k, 0), 11, HorizontalAlignment.Center);
        }

        return 22;
    }

    // A row is two thick strokes, which keeps a thousand attributes to a few kilobytes.
    private static void Cells(SvgCanvas canvas, bool[] mastered, double cell, double y, double height)
    {
        var (filled, behind) = Runs(mastered, cell, y);
        canvas.Path(behind, default, Palette.Rule, height);
        canvas.Path(filled, default, Palette.Blue, height);
    }

    private static (string Filled, string Behind) Runs(bool[] mastered, double cell, double y)
    {
        var gap = mastered.Length > BandSize ? 0 : 2;
        var (filled, empty) = (new StringBuilder(), new StringBuilder());
        for (int start = 0, end; start < mastered.Length; start = end)
        {
            end = gap > 0 ? start + 1 : Array.IndexOf(mastered, !mastered[start], start);
            end = end < 0 ? mastered.Length : end;
            var run = $"M{Number(Left + (start * cell))} {Number(y)}h{Number(((end - start) * cell) - gap)}";
            (mastered[start] ? filled : empty).Append(mastered[start] || gap > 0 ? run : "");
        }

        var behind = gap > 0 ? empty.ToString() : $"M{Number(Left)} {Number(y)}h{Number(mastered.Length * cell)}";
        return (filled.ToString(), behind);
    }

    private static void Shares(
        SvgCanvas canvas,
        IReadOnlyList<RankedPattern> rows,
        double left,
        double top,
        double height
    )
    {
        var resampled = rows[0].Frequency is not null;
        var scale = (Plots.Width - left - (resampled ? 110 : 56)) / rows.Max(row => row.Share);
        canvas.Label(left, top - 10, "Share", colour: Palette.Muted);
        if (resampled)
        {
            canvas.Label(
                Plots.Width - 2,
                top - 10,
                "Selected in",
                12,
                HorizontalAlignment.Right,
                colour: Palette.Muted
            );
        }

        foreach (var (r, row) in rows.Index())
        {
            var y = top + ((r + 0.5) * height);
            canvas.Box(new(left, y - (height * 0.3), Math.Max(0.5, row.Share * scale), height * 0.6), Palette.Orange);
            canvas.Label(left + (row.Share * scale) + 6, y, Wording.Percent(row.Share), 11);
            if (row.Frequency is { } frequency)
            {
                canvas.Label(Plots.Width - 2, y, Wording.Percent(frequency, 0), 11, HorizontalAlignment.Right);
            }
        }
    }
}
