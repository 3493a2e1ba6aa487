using Slam.Core;

namespace Slam.Shell;

/// <summary>The readable form of an identifiability report.</summary>
internal static class IdentifiabilitySummary
{
    private const int MostRows = 12;

    /// <summary>The few lines in the summary of a fit.</summary>
    public static void WriteBrief(Page page, IdentifiabilityReport report, bool canCheck)
    {
        page.Heading($"Identifiability: {Names.Of(report.Conclusion)}");
        page.Paragraph(report.Explanation);
        if (canCheck && report.Conclusion != Conclusion.Identifiable)
        {
            page.Paragraph(
                "fit.json has the evidence. slam check on this Q and model, with any selected patterns, shows which items help."
            );
        }
    }

    /// <summary>The whole answer of <c>slam check</c>; <paramref name="patterns"/> is null for all patterns.</summary>
    public static void Write(
        Page page,
        IdentifiabilityReport report,
        Advice advice,
        MeasurementModel measurement,
        int? patterns,
        bool isOrdered
    )
    {
        var q = measurement.Q;
        var classes =
            report.Classes.IsZero ? "too many equivalence classes to count"
            : report.Classes > int.MaxValue
                ? $"about 2^{Math.Round(System.Numerics.BigInteger.Log(report.Classes, 2))} equivalence classes"
            : report.Classes.IsOne ? "1 equivalence class"
            : FormattableString.Invariant($"{report.Classes:N0} equivalence classes");
        page.Heading($"Conclusion: {Names.Of(report.Conclusion)}");
        page.Paragraph(report.Explanation);
        page.Paragraph(
            $"{Wording.Items(q)} ({string.Join(", ", measurement.Models.Distinct())}), "
                + $"{Page.Count(q.AttributeCount, "attribute")}; "
                + $"{(patterns is { } count ? Page.Count(count, "pattern") : isOrdered ? "all patterns of the hierarchy" : "all patterns")} in {classes}."
        );
        if (report is { Conclusion: Conclusion.Undetermined, Local.IsAvailable: true })
        {
            page.Paragraph(
                $"At almost all values the Jacobian has rank {report.Local.Value}"
                    + (report.Local.Value.IsFull ? ", so no values nearby give the same distribution." : ".")
            );
        }

        WriteConditions(page, report, q);
        if (report.Confounded.Count > 0)
        {
            page.Heading("Confounded patterns (examples)");
            Table(
                page,
                ["Pattern", "Answers like", "Differing in"],
                report.Confounded.Select(pair =>
                    new[] { $"{pair[0]}", $"{pair[1]}", Phrases.Attributes(q, Phrases.Difference(pair[0], pair[1])) }
                )
            );
        }

        if (report.Witness is [var first, var second])
        {
            WriteWitness(page, first, second);
        }

        if (report.Rivals.Count > 1)
        {
            page.Heading("Rivals (the first is shown above)");
            Table(
                page,
                ["Rival", "Differing in"],
                report.Rivals.Select((rival, at) => new[] { $"{at + 1}", Phrases.Attributes(q, rival.Attributes) })
            );
        }

        if (report.Conclusion != Conclusion.Identifiable)
        {
            WriteAdvice(page, advice, q);
        }
    }

    private static void WriteConditions(Page page, IdentifiabilityReport report, QMatrix q)
    {
        page.Heading("Conditions");
        (string Name, ConditionResult Result)[] conditions =
        [
            ("A and B (Theorem 1)", report.ConditionsAB),
            ("C (Theorem 1)", report.ConditionC),
            ("A* and B* (Theorem 2)", report.GenericAB),
            ("A** and B** (Corollary 2)", report.GenericQ),
            ("Classes (Corollary 3)", report.Partial),
            ("Complete Q", report.Completeness),
            ("DINA with all patterns", report.DinaConditions),
            .. report.HierarchyConditions.Verdict == Verdict.Unknown
                ? []
                : new[] { ("DINA under the hierarchy", report.HierarchyConditions) },
        ];
        HashSet<Certificate> shown = [];
        foreach (var (name, result) in conditions)
        {
            var proof = result.Certificate;
            var sets =
                proof.S2.Count > 0 && shown.Add(proof) ? $" S1: {Items(q, proof.S1)}. S2: {Items(q, proof.S2)}." : "";
            page.Paragraph($"{name}: {Names.Of(result.Verdict)}. {result.Reason}{sets}");
        }

        if (conditions.Any(condition => condition.Result.Verdict == Verdict.Unknown))
        {
            page.Paragraph("A larger --steps may settle what is unknown.");
        }
    }

    private static void WriteWitness(Page page, SlamModel first, SlamModel second)
    {
        page.Heading("Two parameter sets with one distribution (only where they differ)");
        var changed = Enumerable
            .Range(0, first.Patterns.Count)
            .Where(l => first.Patterns[l] != second.Patterns[l] || first.Proportions[l] != second.Proportions[l]);
        Table(
            page,
            ["First", "Share", "Second", "Share"],
            changed.Select(l =>
                new[]
                {
                    $"{first.Patterns[l]}",
                    Page.Number(first.Proportions[l], 4),
                    $"{second.Patterns[l]}",
                    Page.Number(second.Proportions[l], 4),
                }
            )
        );
        var values =
            from j in Enumerable.Range(0, first.Q.ItemCount)
            from pair in first.Items.Probabilities(j).Zip(second.Items.Probabilities(j)).Index()
            where pair.Item.First != pair.Item.Second
            select new[]
            {
                first.Q.ItemNames[j],
                Group(first.Measurement, j, pair.Index),
                Page.Number(pair.Item.First, 4),
                Page.Number(pair.Item.Second, 4),
            };
        Table(page, ["Item", "Chance of success if", "First", "Second"], values);
    }

    private static void WriteAdvice(Page page, Advice advice, QMatrix q)
    {
        page.Heading("Advice");
        if (advice.Items.Count == 0)
        {
            page.Paragraph("Conditions A, B and C hold already, and no item was found that settles the labels.");
            return;
        }

        page.Paragraph(
            $"Add {Page.Count(advice.Items.Count, "item")}. Checked again, the conclusion is "
                + $"{Names.Of(advice.Confirmation.Conclusion)}."
        );
        var rows = advice
            .Items.CountBy(item => item)
            .OrderByDescending(entry => entry.Key)
            .Select(entry => new[] { $"{entry.Value}", Phrases.Attributes(q, entry.Key.Attributes), $"{entry.Key}" });
        Table(page, ["Items", "Requiring", "q-vector"], rows, most: 40);
    }

    private static string Group(MeasurementModel measurement, int item, int group) =>
        measurement.GroupCount(item) == 2
            ? (group == 1 ? "capable" : "not capable")
            : "mastery is " + string.Concat(measurement.Q.RequiredBy(item).Select((_, b) => (group >> b) & 1));

    private static string Items(QMatrix q, ValueList<int> items) =>
        string.Join(", ", items.Take(MostRows).Select(j => q.ItemNames[j]))
        + (items.Count > MostRows ? $" and {items.Count - MostRows} more" : "");

    private static void Table(Page page, string[] headers, IEnumerable<string[]> rows, int most = MostRows)
    {
        string[][] all = [.. rows];
        if (all.Length > 0)
        {
            page.Table(headers, all.Take(most));
        }

        if (all.Length > most)
        {
            page.Paragraph($"{all.Length - most} more; --json lists them.");
        }
    }
}
