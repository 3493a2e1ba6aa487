using OxyPlot;

namespace Slam.Shell;

/// <summary>
/// Okabe and Ito's colours for colour-blind readers. A series also has its own marker, for grey print.
/// </summary>
internal static class Palette
{
    private static readonly (uint Colour, MarkerType Marker, bool Hollow)[] Series =
    [
        (0xFF0072B2, MarkerType.Circle, false),
        (0xFFD55E00, MarkerType.Square, false),
        (0xFF009E73, MarkerType.Triangle, false),
        (0xFFCC79A7, MarkerType.Diamond, false),
        (0xFF000000, MarkerType.Circle, true),
        (0xFFE69F00, MarkerType.Square, true),
        (0xFF56B4E9, MarkerType.Triangle, true),
        (0xFF52606D, MarkerType.Diamond, true),
    ];

    public static OxyColor Ink => OxyColor.FromUInt32(0xFF1B2733);

    public static OxyColor Muted => OxyColor.FromUInt32(0xFF52606D);

    public static OxyColor Faint => OxyColor.FromUInt32(0xFFAAB6C1);

    public static OxyColor Rule => OxyColor.FromUInt32(0xFFE1E7EC);

    public static OxyColor Wash => OxyColor.FromUInt32(0xFFEEF4F8);

    public static OxyColor Blue => OxyColor.FromUInt32(0xFF0072B2);

    public static OxyColor Orange => OxyColor.FromUInt32(0xFFE69F00);

    public static int SeriesCount => Series.Length;

    /// <summary>A line in the style with this index.</summary>
    public static OxyPlot.Series.LineSeries Line(int index, IEnumerable<DataPoint> points, string? title = null)
    {
        var (code, marker, hollow) = Series[index % Series.Length];
        var colour = OxyColor.FromUInt32(code);
        var line = new OxyPlot.Series.LineSeries
        {
            Title = title,
            Color = colour,
            StrokeThickness = 1.5,
            MarkerType = marker,
            MarkerSize = 3,
            MarkerStroke = colour,
            MarkerFill = hollow ? OxyColors.White : colour,
        };
        line.Points.AddRange(points);
        return line;
    }
}
