using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Each group's mastery, the differences between them, and the items' bias.</summary>
internal static class GroupSection
{
    private const int MostBars = 48;
    private const int MostRows = 60;

    // Narrow enough for its labels to be read on a phone.
    private const double ChartWidth = 400;

    public static void Write(HtmlPage page, Findings found)
    {
        var (fit, diagnosis) = (found.Fit, found.Checks?.Groups);
        if (!fit.IsGrouped())
        {
            return;
        }

        page.Section("groups", "Groups");
        page.Paragraph(GroupWording.Overview(fit));
        page.Table(
            ["Group", "#Persons", "#Answers right"],
            fit.Groups,
            group => [Name(group), Fixed(group.Persons, 0), Percent(group.ShareRight)],
            MostRows,
            "fit.json has every group."
        );
        WriteMastery(page, found, diagnosis);
        page.Section("bias", "Item bias");
        if (diagnosis is null)
        {
            page.Paragraph(
                ModelText.Of(fit).Undiagnosed ?? "The tests of bias and the standard errors are left to slam diagnose."
            );
        }
        else
        {
            WriteBias(page, fit, diagnosis);
        }

        WriteFreed(page, fit);
    }

    /// <summary>The line of the summary; none without groups.</summary>
    public static (string, string)[] PlainWords(Findings found) =>
        found.Fit.IsGrouped()
            ?
            [
                (
                    "Groups compared",
                    $"{List(found.Fit.Groups.Select(group => group.Name))}; see Groups. "
                        + (
                            found.Checks?.Groups is { } diagnosis
                                ? GroupWording.Flags(found.Fit, diagnosis)
                                : "Bias was not tested here."
                        )
                ),
            ]
            : [];

    private static string Name(GroupFit group) => Shorten(group.Name, 40);

    private static string P(double p) => p < 0.001 ? "<0.001" : Fixed(p, 3);

    private static void WriteMastery(HtmlPage page, Findings found, GroupDiagnosis? diagnosis)
    {
        var (groups, names) = (found.Fit.Groups, found.Attributes);
        var mastery = groups.Select(group => group.Mastery()).ToArray();
        (int K, int G)[] cells = [.. names.SelectMany((_, k) => groups.Select((_, g) => (k, g)))];
        page.Heading("Mastery by group");
        if (cells.Length <= MostBars)
        {
            page.Figure(
                "groups",
                RowChart.Bars(
                    [
                        .. cells.Select(cell =>
                            (
                                $"{Shorten(names[cell.K], 24)}: {Shorten(groups[cell.G].Name, 20)}",
                                mastery[cell.G][cell.K].Share,
                                mastery[cell.G][cell.K]
                            )
                        ),
                    ],
                    "The share of each group who master each attribute",
                    ChartWidth
                ),
                "The share of each group who master each attribute."
                    + (
                        mastery.Any(own => own.Any(one => one.IsUndetermined))
                            ? " An orange line is a range that the test leaves open."
                            : ""
                    )
            );
        }

        page.Table(
            ["Attribute", "Group", "#Mastery", "#SE"],
            cells,
            cell =>
                [
                    Shorten(names[cell.K], 60),
                    Name(groups[cell.G]),
                    mastery[cell.G][cell.K] is { IsUndetermined: true } open
                        ? Range(open)
                        : Percent(mastery[cell.G][cell.K].Share),
                    Fixed(100 * diagnosis?.MasteryErrors[cell.G][cell.K].OrNull(), 1),
                ],
            MostRows,
            "fit.json has them all."
        );
        if (diagnosis is null)
        {
            return;
        }

        page.Heading("Differences in mastery");
        page.Table(
            ["Groups", "#Points", "#SE", "#p"],
            diagnosis.Differences,
            one =>
                [
                    $"{Shorten(names[one.Attribute], 60)}: {Name(groups[one.Group])} less {Name(groups[one.Reference])}",
                    Fixed(100 * one.Difference, 1),
                    Fixed(100 * one.StandardError.OrNull(), 1),
                    one.P.Match(P, _ => Dash),
                ],
            MostRows,
            "slam diagnose lists them all."
        );
        page.Note(
            "Differences and standard errors (SE) are in percentage points. A difference within two standard errors of 0 may be chance; "
                + "p is not adjusted for the number of comparisons."
                + string.Concat(
                    diagnosis
                        .Differences.Select(one => one.StandardError.Reason)
                        .Where(reason => reason.Length > 0)
                        .Distinct()
                        .Take(3)
                        .Select(reason => $" A standard error is missing where {reason}.")
                )
        );
    }

    private static void WriteBias(HtmlPage page, Fit fit, GroupDiagnosis diagnosis)
    {
        int[] tested = [.. Enumerable.Range(0, diagnosis.Bias.Count).Where(j => diagnosis.Bias[j].IsAvailable)];
        if (tested.Length == 0)
        {
            page.Paragraph(GroupWording.Flags(fit, diagnosis));
            return;
        }

        var isClear = diagnosis.Flagged.All(fit.IsFreed);
        page.Callout(
            isClear ? "No shared item is flagged" : "Some items work differently between the groups",
            $"{GroupWording.Flags(fit, diagnosis)} {GroupWording.Remedy(fit, diagnosis)}",
            good: isClear
        );
        page.Table(
            ["Item", "#Effect", "#Gap", "#Adjusted p"],
            [.. tested.OrderBy(j => diagnosis.Bias[j].Value.P)],
            j =>
            {
                var bias = diagnosis.Bias[j].Value;
                return
                [
                    Shorten(fit.Model.Q.ItemNames[j], 80)
                        + (fit.IsFreed(j) ? " (freed)" : "")
                        + (bias.IsFlagged ? $": flagged, favours {GroupWording.Favours(fit, bias)}" : ""),
                    Fixed(bias.Effect),
                    Percent(bias.Gap, 0),
                    P(bias.AdjustedP),
                ];
            },
            MostRows,
            "slam diagnose lists them all."
        );
        page.Note($"{GroupWording.Method} {GroupWording.Effects}");
    }

    private static void WriteFreed(HtmlPage page, Fit fit)
    {
        if (fit.Settings.FreedItems.Count == 0)
        {
            return;
        }

        page.Heading("Freed items");
        page.Table(
            ["Item", "Group", "#Guess", "#Slip"],
            [.. fit.Settings.FreedItems.SelectMany(_ => fit.Groups, (item, group) => (Item: item, Group: group))],
            row =>
                [
                    Shorten(fit.Model.Q.ItemNames[row.Item], 80),
                    Name(row.Group),
                    Fixed(fit.Of(row.Group).LowChance(row.Item), 3),
                    Fixed(1 - fit.Of(row.Group).HighChance(row.Item), 3),
                ],
            MostRows,
            "items.csv has them all."
        );
    }
}
