using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The report of a simulation study.</summary>
internal static class StudySections
{
    private static readonly (string Measure, string Title, bool IsRate, string Meaning)[] Charts =
    [
        ("wholeQ", "Whole Q right", true, "How often every entry of Q is right, up to the order of its columns."),
        ("qEntries", "Entries of Q right", true, "The share of Q's entries that are right."),
        (
            "attributeAccuracy",
            "Attributes right",
            true,
            "The share of the persons' attributes that are classified rightly."
        ),
        ("promisedAccuracy", "Accuracy promised", true, "What the fit itself states that share to be."),
        ("ordersFound", "True prerequisites found", true, "The share of the true orders that the fit supports."),
        ("falseOrders", "False prerequisites", false, "The number of supported orders that are false."),
        ("accuracy", "Recovery", true, "The mean of TPR and 1 − FDR; 1 is perfect."),
        ("truePositiveRate", "True patterns found (TPR)", true, "The share of the true patterns that were selected."),
        (
            "precision",
            "Selected patterns that are true (1 − FDR)",
            true,
            "The share of the selected patterns that are true."
        ),
        ("exactRecovery", "Exact recovery", true, "How often exactly the true set was selected."),
        ("selectedSize", "Patterns selected", false, "The size of the selected set."),
        (
            "proportionRmse",
            "Error of the shares",
            false,
            "The RMSE of the true patterns' proportions; lower is better."
        ),
        ("screeningCoverage", "Screening coverage", true, "The share of the true patterns that screening kept."),
        ("seconds", "Seconds a fit", false, "Wall-clock time, which depends on the machine and its load."),
    ];

    public static void Write(HtmlPage page, StudySummary summary)
    {
        WriteSummary(page, summary);
        var chart = new StudyChart(summary);
        page.Section("charts", "Charts");
        page.Paragraph(
            "A marker is a mean over the replications, and its stroke is a 95% Monte Carlo interval."
                + (chart.IsPartial ? " There are too many designs or methods to draw; the tables have the rest." : "")
        );
        var measures = StudyMeasure.In(summary).ToDictionary(measure => measure.Name);
        foreach (
            var (name, title, isRate, meaning) in Charts
                .Where(entry => measures.ContainsKey(entry.Measure))
                .Take(page.Room(Charts.Length))
        )
        {
            double? Paper(StudyRow row) =>
                name == "accuracy" ? row.Published.Max(paper => (double?)paper.Accuracy) : null;
            if (chart.Draw(title, measures[name].Of, isRate, Paper) is { } svg)
            {
                page.Heading(title);
                page.Figure(System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(name), svg, meaning);
            }
        }

        page.Section("tables", "Tables");
        foreach (var table in StudyTables.Of(summary))
        {
            page.Paragraph(table.Caption);
            page.WideTable(table.Headers, table.Rows, 400, "All are in summary.csv.");
        }

        page.Section("settings", "Settings");
        page.Facts([
            ("Methods", List(summary.Rows.Select(row => row.Method).Distinct(), 30)),
            .. summary
                .Rows.SelectMany(row => row.Factors)
                .Distinct()
                .GroupBy(level => level.Name)
                .Take(20)
                .Select(levels => (levels.Key, List(levels.Select(level => level.Level), 30))),
            ("Seed", FormattableString.Invariant($"{summary.Seed}")),
            ("Software", $"Slam {Software.Version}"),
        ]);
    }

    private static void WriteSummary(HtmlPage page, StudySummary summary)
    {
        var methods = summary.Rows.GroupBy(row => row.Method).ToArray();
        page.Section("summary", "Summary");
        page.Tiles([
            (summary.Rows.Count / methods.Length, "design"),
            (methods.Length, "method"),
            (summary.Replications, "replication"),
            (summary.Rows.Sum(row => row.Replications), "fit"),
        ]);
        if (!summary.IsComplete)
        {
            page.Callout(
                "The study is not finished",
                "These figures rest on the replications that have ended. Run the "
                    + "same command again to resume, or merge the other shards."
            );
        }

        if (summary.Rows.Any(row => row.WholeQ.Count > 0))
        {
            page.Paragraph(
                "Each method learned or revised Q from simulated answers, and its Q was compared with the true one. Silently wrong means wrong with no warning, and no entry marked as unsure or free."
            );
            page.Table(
                ["Design", "Method", "#Whole Q right", "#Entries right", "#K right", "#Silently wrong"],
                [.. summary.Rows.Where(row => row.WholeQ.Count > 0)],
                row =>
                    [
                        row.Cell,
                        row.Method,
                        Percent(row.WholeQ.Mean, 0),
                        Percent(row.QEntries.Mean),
                        Percent(row.AttributeCount.Mean, 0),
                        Percent(row.SilentlyWrong.Mean, 0),
                    ],
                30,
                "All are in summary.csv."
            );
        }

        if (summary.Rows.Any(row => row.NetworkChosen.Count > 0))
        {
            page.Paragraph(
                "Each method was given simulated answers, and each person's most probable pattern was compared with the true one. A sound method comes close to the true model, and promises what it delivers."
            );
            page.Table(
                ["Design", "Method", "#Attributes right", "#True model", "#Promised", "#False orders"],
                [.. summary.Rows.Where(row => row.NetworkChosen.Count > 0)],
                row =>
                    [
                        row.Cell,
                        row.Method,
                        Fixed(row.AttributeAccuracy.Mean, 3),
                        Fixed(row.TrueModelAccuracy.Mean, 3),
                        Fixed(row.PromisedAccuracy.Mean, 3),
                        Fixed(row.FalseOrders.Mean),
                    ],
                30,
                "All are in summary.csv."
            );
        }

        if (summary.Rows.All(row => row.Accuracy.Count == 0) && summary.Rows.Any(row => row.Replications > 0))
        {
            return;
        }

        page.Paragraph(
            "Each method was given simulated answers, and the patterns that it selected were compared with "
                + "the true ones. Recovery is the mean of two shares: the true patterns that were found, and the selected "
                + "patterns that are true. Here it is averaged over the designs, the best method first."
        );
        var results = methods
            .SelectMany(rows => rows.Where(row => row.Accuracy.Count > 0))
            .Select(row => new DesignResult(row.Method, row.Cell, row.Accuracy.Mean, row.ExactRecovery.Mean));
        page.Table(
            ["Method", "#Recovery", "#Exactly right", "#Lowest recovery", "In the design"],
            MethodStanding.Rank(results),
            standing =>
                [
                    standing.Method,
                    Fixed(standing.Accuracy, 3),
                    Percent(standing.ExactRecovery, 0),
                    Fixed(standing.Worst.Accuracy, 3),
                    standing.Worst.Design,
                ],
            30
        );
    }
}
