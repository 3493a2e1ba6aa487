using System.Globalization;
using System.Text;
using OxyPlot;
using Slam.Core;
using static Slam.Shell.SvgCanvas;

namespace Slam.Shell;

/// <summary>A part of a learned Q. A cell's shade is the chance that the item requires the attribute; marks repeat what colour says.</summary>
internal static class QHeatMap
{
    public const int MostItems = 60;
    public const int MostAttributes = 50;

    private const double Legend = 34;

    private static readonly OxyColor Free = OxyColor.FromUInt32(0xFFFBE3A6);
    private static readonly OxyColor Changed = OxyColor.FromUInt32(0xFFD55E00);

    public static string Draw(QMatrix q, LearnedQ learned, int[] items, int[] attributes)
    {
        var canvas = new SvgCanvas();
        var labels = Math.Min(attributes.Length > 30 ? 110 : 220, q.ItemNames.Max(name => Width(name, 11))) + 8;
        var (width, height) = (
            Math.Min(40, Math.Floor((Plots.Width - labels) / attributes.Length)),
            items.Length > 30 ? 15.0 : 19
        );
        var whole = Math.Max(680, labels + (width * attributes.Length) + 2);
        var left = Math.Floor(((whole - labels - (width * attributes.Length)) / 2) + labels);
        var top = Legend + Names(canvas, [.. attributes.Select(k => q.AttributeNames[k])], left, width);
        var (right, bottom) = (left + (width * attributes.Length), top + (height * items.Length));
        canvas.Box(new(left, top, right - left, bottom - top), Palette.Wash);

        // Every fifth line is darker, to lead the eye across a wide map.
        var lines = new[] { new StringBuilder(), new StringBuilder() };
        for (var c = 0; c <= attributes.Length; c++)
        {
            lines[c % 5 == 0 && attributes.Length > 10 ? 1 : 0]
                .Append(CultureInfo.InvariantCulture, $"M{Number(left + (c * width))} {Number(top)}V{Number(bottom)}");
        }

        for (var r = 0; r <= items.Length; r++)
        {
            lines[r % 5 == 0 && attributes.Length > 10 ? 1 : 0]
                .Append(CultureInfo.InvariantCulture, $"M{Number(left)} {Number(top + (r * height))}H{Number(right)}");
        }

        canvas.Path(lines[0].ToString(), default, OxyColors.White);
        if (lines[1].Length > 0)
        {
            canvas.Path(lines[1].ToString(), default, Palette.Faint);
        }

        var changed = learned.Changes.Select(change => change.Entry).ToHashSet();
        foreach (var (r, j) in items.Index())
        {
            canvas.Label(
                left - 6,
                top + ((r + 0.5) * height),
                Fit(q.ItemNames[j], 11, labels - 8),
                11,
                HorizontalAlignment.Right
            );
            foreach (var (c, k) in attributes.Index())
            {
                Cell(
                    canvas,
                    new(left + (c * width) + 1, top + (r * height) + 1, width - 2, height - 2),
                    q.Rows[j].Has(k),
                    learned.Certainty[j][k],
                    learned.Free[j].Has(k),
                    changed.Contains(new(j, k))
                );
            }
        }

        Key(canvas, learned.Given.IsAvailable, whole);
        return canvas.ToSvg(whole, bottom + 4, "The Q-matrix, with each entry's certainty");
    }

    private static void Cell(SvgCanvas canvas, OxyRect box, bool required, double certainty, bool free, bool changed)
    {
        var (chance, (x, y)) = (required ? certainty : 1 - certainty, (box.Center.X, box.Center.Y));
        if (free || chance > 0.005)
        {
            canvas.Box(box, free ? Free : OxyColor.Interpolate(Palette.Wash, Palette.Blue, chance));
        }

        var ink = !free && chance > 0.7 ? OxyColors.White : Palette.Ink;
        if (free && !required)
        {
            canvas.Path($"M{Number(x - 3)} {Number(y + 3)}l6 -6", default, Palette.Muted);
        }
        else if (free || required || certainty < LearnedQ.Sure)
        {
            var isUnsure = !free && certainty < LearnedQ.Sure;
            canvas.Label(
                x,
                y,
                (required ? "1" : "0") + (isUnsure ? "?" : ""),
                box.Width < 18 ? 9.5 : 11,
                HorizontalAlignment.Center,
                colour: ink
            );
        }

        if (changed)
        {
            canvas.Path(
                $"M{Number(box.Left)} {Number(box.Top)}H{Number(box.Right)}V{Number(box.Bottom)}H{Number(box.Left)}z",
                default,
                Changed,
                2
            );
        }
    }

    private static double Names(SvgCanvas canvas, string[] names, double left, double width)
    {
        var longest = Math.Min(170, names.Max(name => Width(name, 11)));
        var isUpright = longest <= width - 3;
        var height = isUpright ? 20 : Math.Ceiling(longest) + 8;
        foreach (var (c, name) in names.Index())
        {
            canvas.Label(
                left + ((c + 0.5) * width),
                Legend + height - (isUpright ? 10 : 5),
                Fit(name, 11, longest),
                11,
                isUpright ? HorizontalAlignment.Center : HorizontalAlignment.Left,
                isUpright ? 0 : -90
            );
        }

        return height;
    }

    private static void Key(SvgCanvas canvas, bool revised, double whole)
    {
        (string Text, bool Required, double Certainty, bool Free, bool Changed)[] keys =
        [
            ("required", true, 1, false, false),
            ("unsure 1", true, 0.65, false, false),
            ("unsure 0", false, 0.7, false, false),
            ("free 1", true, 0.5, true, false),
            ("free 0", false, 0.5, true, false),
            .. revised ? new[] { ("added", true, 1.0, false, true), ("dropped", false, 1.0, false, true) } : [],
        ];
        foreach (var (at, key) in keys.Index())
        {
            var x = ((whole - (keys.Length * 92)) / 2) + (at * 92);
            Cell(canvas, new(x, 4, 20, 15), key.Required, key.Certainty, key.Free, key.Changed);
            canvas.Label(x + 26, 11.5, key.Text, 11);
        }
    }
}
