using Slam.Core;

namespace Slam.Shell;

/// <summary>The readable form of a fit's groups, and of what a diagnosis says about them.</summary>
internal static class GroupSummary
{
    private const int MostRows = 40;
    private const int MostColumns = 8;

    public static void Write(Page page, Fit fit, bool all)
    {
        if (!fit.IsGrouped())
        {
            return;
        }

        var (names, mastery) = (fit.Model.Q.AttributeNames, fit.Groups.Select(group => group.Mastery()).ToArray());
        string[][] rows =
        [
            ["Group", "Persons", .. names.Select((name, k) => fit.IsDoubted(k) ? $"{name} ?" : name)],
            .. fit.Groups.Select(string[] (group, g) => [group.Name, $"{group.Persons}", .. mastery[g].Select(Share)]),
        ];
        page.Heading("Mastery by group");
        page.Paragraph(GroupWording.Overview(fit));

        // The longer side runs down the page.
        rows =
            names.Count > fit.Groups.Count && names.Count > MostColumns / 2
                ? [.. rows[0].Select((_, c) => Array.ConvertAll(rows, row => row[c]))]
                : rows;
        var columns = all ? rows[0].Length : MostColumns + 2;
        Table(page, [.. rows[0].Take(columns)], [.. rows.Skip(1).Select(row => row.Take(columns).ToArray())], all);
        if (columns < rows[0].Length)
        {
            page.Paragraph($"and {Page.Count(rows[0].Length - columns, "more column")}; --all lists them.");
        }

        if (ModelText.Of(fit).Undiagnosed is null)
        {
            page.Paragraph("slam diagnose gives standard errors of the differences, and tests the items for bias.");
        }
    }

    /// <param name="page">Where it goes.</param>
    /// <param name="fit">The fit.</param>
    /// <param name="diagnosis">What it shows.</param>
    /// <param name="figure">Shows a number with some decimals, or points to why there is none.</param>
    /// <param name="all">Whether to list everything, however long.</param>
    public static void WriteDiagnosis(
        Page page,
        Fit fit,
        GroupDiagnosis diagnosis,
        Func<Reported<double>, int, string> figure,
        bool all
    )
    {
        var (q, groups) = (fit.Model.Q, fit.Groups);
        WriteBias(page, fit, diagnosis, figure, all);
        page.Heading("Mastery by group");
        var mastery = groups.Select(group => group.Mastery()).ToArray();
        Table(
            page,
            ["Attribute", "Group", "Mastery", "SE"],
            [
                .. q.AttributeNames.SelectMany(
                    (name, k) =>
                        groups.Select(
                            string[] (group, g) =>
                                [
                                    name,
                                    group.Name,
                                    mastery[g][k].IsUndetermined
                                        ? Wording.Range(mastery[g][k])
                                        : Page.Number(mastery[g][k].Share, 3),
                                    figure(diagnosis.MasteryErrors[g][k], 3),
                                ]
                        )
                ),
            ],
            all
        );
        page.Heading("Differences in mastery");
        Table(
            page,
            ["Attribute", "Group", "Less", "Difference", "SE", "p"],
            [
                .. diagnosis.Differences.Select(
                    string[] (one) =>
                        [
                            q.AttributeNames[one.Attribute],
                            groups[one.Group].Name,
                            groups[one.Reference].Name,
                            Page.Number(one.Difference, 3),
                            figure(one.StandardError, 3),
                            one.P.Match(DiagnosisSummary.PValue, _ => "-"),
                        ]
                ),
            ],
            all
        );
        page.Paragraph("p is not adjusted for the number of comparisons.");
        if (fit.Settings.FreedItems.Count > 0)
        {
            page.Heading("Freed items");
            Table(
                page,
                ["Item", "Group", "Parameter", "Value", "SE"],
                [
                    .. from j in fit.Settings.FreedItems
                    from g in Enumerable.Range(0, groups.Count)
                    from row in FitTables
                        .ItemRows(fit.Of(groups[g]), j)
                        .Zip(diagnosis.StandardErrors[g].Probabilities[j])
                    select new[]
                    {
                        q.ItemNames[j],
                        groups[g].Name,
                        row.First.Parameter,
                        Page.Number(row.First.Value, 4),
                        figure(row.Second, 4),
                    },
                ],
                all
            );
        }
    }

    private static void WriteBias(
        Page page,
        Fit fit,
        GroupDiagnosis diagnosis,
        Func<Reported<double>, int, string> figure,
        bool all
    )
    {
        page.Heading("Item bias");
        page.Paragraph($"{GroupWording.Flags(fit, diagnosis)} {GroupWording.Remedy(fit, diagnosis)}");
        if (!diagnosis.Bias.Any(bias => bias.IsAvailable))
        {
            return;
        }

        string[] Row(int j) =>
            diagnosis
                .Bias[j]
                .Match<string[]>(
                    bias =>
                        [
                            Page.Number(bias.Statistic, 2),
                            $"{bias.DegreesOfFreedom}",
                            DiagnosisSummary.PValue(bias.P),
                            DiagnosisSummary.PValue(bias.AdjustedP),
                            Page.Number(bias.Effect, 2),
                            Page.Number(bias.Gap, 3),
                            (bias.IsFlagged ? $"favours {GroupWording.Favours(fit, bias)}" : "")
                                + (fit.IsFreed(j) ? " (freed)" : ""),
                        ],
                    reason => ["-", "-", "-", "-", "-", "-", figure(Reported<double>.Not(reason), 0)]
                );
        Table(
            page,
            ["Item", "Chi-square", "df", "p", "Adjusted p", "Effect", "Gap", "Flag"],
            [
                .. Enumerable
                    .Range(0, diagnosis.Bias.Count)
                    .OrderBy(j => diagnosis.Bias[j].Match(bias => bias.P, _ => 2))
                    .Select(string[] (j) => [fit.Model.Q.ItemNames[j], .. Row(j)]),
            ],
            all
        );
        page.Paragraph($"{GroupWording.Method} {GroupWording.Effects}");
    }

    private static string Share(AttributeMastery mastery) =>
        mastery.IsUndetermined ? Wording.Range(mastery) : Page.Percent(mastery.Share);

    private static void Table(Page page, string[] headers, string[][] rows, bool all)
    {
        page.Table(headers, rows.Take(all ? rows.Length : MostRows), leftAligned: 0);
        if (!all && rows.Length > MostRows)
        {
            page.Paragraph($"and {Page.Count(rows.Length - MostRows, "more row")}; --all lists them.");
        }
    }
}
