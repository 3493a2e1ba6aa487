using System.Globalization;

namespace Slam.Core;

/// <summary>What the names of occasions say of their order.</summary>
internal static class OccasionOrder
{
    private static readonly string[] Clocks = ["H:mm", "H:mm:ss", "h:mm tt", "h:mm:ss tt"];

    private static readonly string[] Everywhere =
    [
        "yyyy M d",
        "yyyy M",
        "M yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d MMM yy",
        "MMM yyyy",
        "MMMM yyyy",
    ];

    // Countries differ in whether the month, the day or the year comes first.
    private static readonly string[][] Customs =
    [
        ["M d yyyy", "M d yy"],
        ["d M yyyy", "d M yy"],
        ["yy M d"],
    ];

    /// <summary>The orders that the names allow as numbers or as dates: none for other names, and several for ambiguous dates.</summary>
    public static ValueList<string>[] Readings(ValueList<string> names) =>
        names.All(name => double.IsFinite(Number(name)))
            ? [ValueList.From(names.OrderBy(Number))]
            :
            [
                .. Customs
                    .Where(custom => names.All(name => Date(name, custom) is not null))
                    .Select(custom => ValueList.From(names.OrderBy(name => Date(name, custom))))
                    .Distinct(),
            ];

    private static double Number(string name) =>
        double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    private static (DateOnly, TimeOnly)? Date(string name, string[] custom)
    {
        var cut = name.IndexOf(':', StringComparison.Ordinal) is > 0 and var colon
            ? name.LastIndexOfAny([' ', 'T'], colon)
            : -1;
        var (day, hour) = cut < 0 ? (name, "0:00") : (name[..cut], name[(cut + 1)..]);
        day = string.Join(' ', day.Split(['/', '.', '-', ',', ' '], StringSplitOptions.RemoveEmptyEntries));
        return
            DateOnly.TryParseExact(
                day,
                [.. Everywhere, .. custom],
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var date
            ) && TimeOnly.TryParseExact(hour, Clocks, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? (date, time)
            : null;
    }
}
