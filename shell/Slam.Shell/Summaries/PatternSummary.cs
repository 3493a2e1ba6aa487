using Slam.Core;

namespace Slam.Shell;

/// <summary>The selected patterns, largest first, and the attributes that their digits stand for.</summary>
internal static class PatternSummary
{
    private const int MostLines = 80;
    private const int DigitsPerLine = 50;
    private const int MostNamedAttributes = 20;
    private const int MostAttributes = 150;
    private const int Extremes = 15;

    public static void WritePatterns(Page page, Fit fit, bool all)
    {
        if (fit.HasOnlyRarePatterns() && !all)
        {
            page.Heading("Commonest patterns");
            page.Paragraph($"{Wording.RarePatterns(fit)} --all lists it and others.");
            return;
        }

        var (model, attributes) = (fit.Model, fit.Model.Q.AttributeCount);
        int[] order = [.. Enumerable.Range(0, model.Patterns.Count).OrderByDescending(l => model.Proportions[l])];
        var listed = fit.ListedShare();
        var (heading, most) = ModelText.Of(fit).Patterns;
        var shown = all ? order.Length : Math.Min(most, MostLines / (((attributes - 1) / DigitsPerLine) + 1));
        var named = attributes <= MostNamedAttributes;
        var room = all ? int.MaxValue : page.Width - attributes - 26;
        page.Heading(heading);
        page.Table(
            ["Share", "Persons", "Pattern", named ? "Mastered" : ""],
            order
                .Take(shown)
                .SelectMany(l =>
                    Digits(model.Patterns[l])
                        .Select(
                            (digits, line) =>
                                line > 0
                                    ? new[] { "", "", digits, "" }
                                    :
                                    [
                                        Page.Percent(listed * model.Proportions[l]),
                                        Page.Number(
                                            listed
                                                * model.Proportions[l]
                                                * (fit.Survey is null ? fit.SampleSize : fit.Persons),
                                            0
                                        ),
                                        digits,
                                        named ? Mastered(model.Patterns[l], model.OpenIn(l), model.Q, room) : "",
                                    ]
                        )
                ),
            leftAligned: 2
        );
        if (order.Length > shown)
        {
            page.Paragraph(
                $"and {Page.Count(order.Length - shown, "smaller pattern")} with "
                    + $"{Page.Percent(listed * order.Skip(shown).Sum(l => model.Proportions[l]))} in all; --all lists them."
            );
        }

        if (listed < 1 - 1e-6)
        {
            page.Paragraph($"The patterns that the fit does not list hold {Page.Percent(1 - listed)}.");
        }
    }

    public static void WriteAttributes(Page page, Fit fit, bool all)
    {
        var (model, shares, judged) = (fit.Model, fit.Mastery(), fit.MasteryFindings());
        var hasErrors = judged.Any(own => own.StandardError.IsAvailable);
        bool IsDoubted(int k) => fit.IsDoubted(k);

        // Without patterns above it, the table is no key to their digits and need not be whole.
        var isCut = !all && shares.Count > MostAttributes && fit.HasOnlyRarePatterns();
        int[] shown = [.. Enumerable.Range(0, shares.Count).OrderByDescending(k => isCut ? shares[k].Share : 0)];
        string[][] rows =
        [
            .. (isCut ? [.. shown[..Extremes], .. shown[^Extremes..]] : shown).Select(
                string[] (k) =>
                    [
                        $"{k + 1}",
                        model.Q.AttributeNames[k]
                            + (
                                shares[k].IsUndetermined ? " *"
                                : IsDoubted(k) ? " ?"
                                : ""
                            ),
                        shares[k].IsUndetermined ? Wording.Range(shares[k]) : Page.Percent(shares[k].Share),
                        .. hasErrors ? [judged[k].StandardError.Match(Page.Percent, _ => "-")] : Array.Empty<string>(),
                    ]
            ),
        ];
        string[] headers = ["Place", "Attribute", "Mastered by", .. hasErrors ? ["SE"] : Array.Empty<string>()];
        var width = Math.Max(rows.Max(row => row[1].Length), headers[1].Length) + (hasErrors ? 29 : 22);
        var across =
            rows.Length <= MostNamedAttributes ? 1 : Math.Clamp(page.Width / width, 1, isCut ? 2 : int.MaxValue);
        var down = ((rows.Length - 1) / across) + 1;
        page.Heading("Attributes");
        page.Table(
            [.. Enumerable.Repeat(headers, across).SelectMany(cells => cells)],
            Enumerable
                .Range(0, down)
                .Select(r =>
                    Enumerable
                        .Range(0, across)
                        .SelectMany(c => rows.ElementAtOrDefault(r + (c * down)) ?? [.. headers.Select(_ => "")])
                        .ToArray()
                )
        );
        if (isCut)
        {
            page.Paragraph(
                $"The {Extremes} most and the {Extremes} least mastered of {Page.Count(shares.Count, "attribute")}; --all lists the others."
            );
        }

        if (shown.Any(IsDoubted))
        {
            page.Paragraph(
                "? Unsettled: another account of the answers, or another sample, could give a different share."
            );
        }

        string[] ranges =
        [
            .. model
                .Q.AttributeNames.Zip(shares)
                .Where(k => k.Second.IsUndetermined)
                .Select(k => $"{k.First} {Wording.Range(k.Second)}"),
        ];
        if (ranges.Length > 0)
        {
            page.Paragraph(
                $"* Undetermined. {Wording.Spread(fit)} The answers allow any share in these ranges: {Wording.List(ranges, MostNamedAttributes)}."
            );
        }
    }

    private static IEnumerable<string> Digits(AttributePattern pattern) =>
        pattern.Length <= MostNamedAttributes
            ? [pattern.ToString()]
            : pattern
                .ToString()
                .Chunk(DigitsPerLine)
                .Select(line => string.Join(' ', line.Chunk(10).Select(ten => new string(ten))));

    private static string Mastered(AttributePattern pattern, AttributePattern open, QMatrix q, int room)
    {
        if (open.Count == 0)
        {
            return Mastered(pattern, q, room);
        }

        var (count, names) = (
            $"; {open.Count} undetermined",
            string.Join(", ", open.Attributes.Select(k => q.AttributeNames[k]))
        );
        var sure = pattern.Except(open);
        var listed = sure.Count == 0 ? "none" : string.Join(", ", sure.Attributes.Select(k => q.AttributeNames[k]));
        return new[] { $"{listed}; undetermined: {names}", listed + count }.FirstOrDefault(
            text => text.Length <= room,
            $"{sure.Count} of {sure.Length}{count}"
        );
    }

    private static string Mastered(AttributePattern pattern, QMatrix q, int room)
    {
        string[] names = [.. pattern.Attributes.Select(k => q.AttributeNames[k])];
        var (has, lacks) = (string.Join(", ", names), "all but " + string.Join(", ", q.AttributeNames.Except(names)));
        return names.Length == 0 ? "none"
            : names.Length == pattern.Length ? "all"
            : has.Length <= room ? has
            : lacks.Length <= room ? lacks
            : $"{names.Length} of {pattern.Length}";
    }
}
