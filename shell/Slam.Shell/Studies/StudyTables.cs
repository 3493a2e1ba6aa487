using System.Globalization;

namespace Slam.Shell;

/// <summary>A titled table of text.</summary>
internal sealed record TextTable(string Caption, string[] Headers, string[][] Rows)
{
    public string ToMarkdown() =>
        $"{Caption}\n\n" + string.Concat(Rows.Prepend([.. Headers.Select(_ => "---")]).Prepend(Headers).Select(Line));

    private static string Line(string[] cells) => $"| {string.Join(" | ", cells.Select(Escaped))} |\n";

    private static string Escaped(string cell) =>
        OutputText.Printable(cell).Replace("|", "\\|", StringComparison.Ordinal);
}

/// <summary>One statistic of a <see cref="StudyRow"/>, with its name in files and its heading in tables.</summary>
internal sealed record StudyMeasure(string Name, string Heading, int Decimals, Func<StudyRow, MonteCarloEstimate> Of)
{
    private static readonly StudyMeasure[] OfPopulations =
    [
        new("networkChosen", "Network", 2, row => row.NetworkChosen),
        new("attributeAccuracy", "Right", 3, row => row.AttributeAccuracy),
        new("trueModelAccuracy", "True model", 3, row => row.TrueModelAccuracy),
        new("promisedAccuracy", "Promised", 3, row => row.PromisedAccuracy),
        new("ordersFound", "Orders found", 3, row => row.OrdersFound),
        new("orderPrecision", "Orders true", 3, row => row.OrderPrecision),
        new("falseOrders", "False orders", 2, row => row.FalseOrders),
        new("anyFalseOrder", "Any false", 2, row => row.AnyFalseOrder),
        new("oneAbility", "One ability", 2, row => row.OneAbility),
        new("misfit", "Misfit", 2, row => row.Misfit),
        new("settled", "Settled", 2, row => row.Settled),
    ];

    private static readonly StudyMeasure[] OfLearning =
    [
        new("wholeQ", "Whole Q", 2, row => row.WholeQ),
        new("qEntries", "Entries", 4, row => row.QEntries),
        new("attributeCount", "K right", 2, row => row.AttributeCount),
        new("silentlyWrong", "Silently wrong", 2, row => row.SilentlyWrong),
        new("wholeGamma", "Gamma", 2, row => row.WholeGamma),
        new("freeMarked", "Free marked", 3, row => row.FreeMarked),
    ];

    private static readonly StudyMeasure[] OfAll =
    [
        new("precision", "1-FDR", 3, row => row.Precision),
        new("truePositiveRate", "TPR", 3, row => row.TruePositiveRate),
        new("accuracy", "Mean", 3, row => row.Accuracy),
        new("exactRecovery", "Exact", 2, row => row.ExactRecovery),
        new("selectedSize", "Size", 1, row => row.SelectedSize),
        new("proportionRmse", "RMSE", 4, row => row.ProportionRmse),
        new("screeningCoverage", "Coverage", 3, row => row.ScreeningCoverage),
        new("sureScreening", "All covered", 2, row => row.SureScreening),
        new("screenedSize", "Screened", 0, row => row.ScreenedSize),
        new("convergence", "Converged", 2, row => row.Convergence),
        new("seconds", "Seconds", 3, row => row.Seconds),
    ];

    /// <summary>The measures in a study's files. One of lists alone has none of the populations' or of Q.</summary>
    public static StudyMeasure[] In(StudySummary summary) =>
        [
            .. summary.Rows.Any(row => row.WholeQ.Count > 0) ? OfLearning : [],
            .. summary.Rows.Any(row => row.NetworkChosen.Count > 0) ? OfPopulations : [],
            .. OfAll,
        ];
}

/// <summary>A study's statistics as tables for reading. A column that says nothing is left out.</summary>
internal static class StudyTables
{
    public static IEnumerable<TextTable> Of(StudySummary summary)
    {
        StudyRow[][] cells = [.. summary.Rows.GroupBy(row => row.Cell).Select(cell => cell.ToArray())];
        var runs = summary.IsComplete ? $"{summary.Replications}" : $"up to {summary.Replications}";
        var method = FormattableString.Invariant($"{runs} replications, seed {summary.Seed}");
        if (summary.Rows.Any(row => row.Published.Count > 0))
        {
            yield return Table($"1-FDR / TPR beside Gu and Xu (2019); {method}.", cells, Comparison(cells));
        }

        yield return Table(
            $"Means, with Monte Carlo standard errors in brackets; {method}.",
            [.. summary.Rows.Select(row => new[] { row })],
            Details(summary)
        );
    }

    private static IEnumerable<Column> Comparison(StudyRow[][] cells)
    {
        foreach (var (m, first) in cells[0].Index())
        {
            PublishedResult? Paper(StudyRow[] cell) =>
                cell[m].Published.FirstOrDefault(paper => paper.Method == first.Method);
            yield return new(first.Method, cell => Pair(cell[m].Precision.Mean, cell[m].TruePositiveRate.Mean));
            if (cells.Any(cell => Paper(cell) is not null))
            {
                yield return new("paper", cell =>
                    Paper(cell) is { } paper ? Pair(paper.Precision, paper.TruePositiveRate) : "-"
                );
            }
        }

        if (Array.FindIndex(cells[0], row => row.Method == "auto") is var auto and >= 0)
        {
            yield return new("auto, mean", cell => WithError(cell[auto].Accuracy, 3));
            yield return new("paper's best mean", cell =>
                Number(cell[0].Published.Max(paper => (double?)paper.Accuracy), 3)
            );
        }
    }

    private static IEnumerable<Column> Details(StudySummary summary)
    {
        yield return new("Method", rows => rows[0].Method);
        if (!summary.IsComplete)
        {
            yield return new("Ended", rows => $"{rows[0].Replications}");
        }

        foreach (var measure in StudyMeasure.In(summary))
        {
            var values = summary.Rows.Select(measure.Of).Where(value => value.Count > 0);
            if (values.Any(value => measure.Name != "convergence" || value.Mean < 1))
            {
                yield return new(measure.Heading, rows => WithError(measure.Of(rows[0]), measure.Decimals));
            }
        }
    }

    private static TextTable Table(string caption, StudyRow[][] lines, IEnumerable<Column> columns)
    {
        var labels = lines[0]
            [0]
            .Factors.Select((factor, f) => new Column(factor.Name, rows => rows[0].Factors[f].Level));
        Column[] all = [.. labels, .. columns];
        return new(
            caption,
            [.. all.Select(column => column.Heading)],
            [.. lines.Select(line => all.Select(column => column.Text(line)).ToArray())]
        );
    }

    private static string Pair(double precision, double rate) =>
        double.IsNaN(precision) ? "-" : $"{Number(precision, 3)} / {Number(rate, 3)}";

    private static string WithError(MonteCarloEstimate value, int decimals) =>
        Number(value.Mean, decimals) + (value.Count > 1 ? $" ({Number(value.StandardError, decimals)})" : "");

    private static string Number(double? value, int decimals) =>
        value is { } number && double.IsFinite(number)
            ? number.ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";

    private sealed record Column(string Heading, Func<StudyRow[], string> Text);
}
