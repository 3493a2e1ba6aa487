using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads a Q of one row a step: a column of items, a column <c>step</c> or <c>cat</c>, and the attributes.</summary>
internal static class StepReader
{
    /// <summary>Null if the table has no column of steps.</summary>
    public static LabelledQ? Read(Table table, InputOptions options, bool isList)
    {
        List<int> columns = [.. table.Columns().Where(column => !table.IsBlank(column))];
        var step = options.QTransposed ? -1 : columns.FirstOrDefault(column => HoldsSteps(table, column), -1);
        if (step < 0)
        {
            return null;
        }

        if (!options.PartialCredit || isList)
        {
            RefuseLaterSteps(table, step, options.PartialCredit, isList);
            return null;
        }

        // R writes its row numbers in a first column without a name.
        columns.Remove(step);
        var item = ColumnChoice.Narrow(columns, at => table.Role(at) == ColumnRole.Item).FirstOrDefault(-1);
        columns.RemoveAll(column => column == item || (column < item && table.IsUnnamed(column)));
        var isBits = table.SampleOf(item).Contains("0") && table.SampleOf(item).All(table.Cells.IsBinary);
        if (columns.Count == 0 || (table.Role(item) != ColumnRole.Item && isBits))
        {
            throw table.FailAtHeader(
                step,
                "Beside the steps, Q needs a column of items and a column for each attribute.",
                "Head the first two columns item and step."
            );
        }

        var attributes = QReader.Names(table, columns, Limits.Attributes, "attribute");
        Row[][] items =
        [
            .. Rows(table, options, item, step, columns)
                .GroupBy(row => NameText.Key(row.Item))
                .Select(rows => InOrder(table, step, rows)),
        ];
        string[] labels = [.. items.Select(rows => rows[0].Item)];
        var q = QMatrix.FromPatterns(items.SelectMany(rows => rows.Select(row => row.Requires)));
        q = NameText.AreCounted(attributes) ? q : q.WithAttributeNames(attributes);
        var areCounted = NameText.AreCounted(labels);
        q = ScoreLog.Named(table, () =>
            q.AsSteps(items.SelectMany((rows, j) => rows.Select(_ => areCounted ? $"Item{j + 1}" : labels[j])))
        );
        return new(q.FirstSteps(), labels) { StepRows = q };
    }

    // An attribute may be called cat, and a column of topics too.
    public static bool HoldsSteps(Table table, int column) =>
        NameText.Key(table.Name(column)) is "STEP" or "CAT"
        && table.SampleOf(column) is var cells
        && cells.Any(cell => table.Cells.Kind(cell) is CellKind.One or CellKind.Number)
        && (
            cells.Any(cell => table.Cells.Kind(cell) == CellKind.Number)
            || cells.All(cell => table.Cells.Kind(cell) == CellKind.One)
        );

    private static void RefuseLaterSteps(Table table, int step, bool partialCredit, bool isList)
    {
        var cells = table.SampleOf(step);
        if (!cells.All(table.Cells.IsBinary) && (isList ? partialCredit : cells.Distinct().Count() < cells.Length))
        {
            throw table.FailAtHeader(
                step,
                $"The column {table.Label(step)} seems to number the steps of the items.",
                (
                    isList
                        ? "Give steps a column of zeros and ones for each attribute, not lists of skills."
                        : "If the answers are scores, add --partial-credit."
                ) + " If the column is something else, name it in --q-ignore."
            );
        }
    }

    private static List<Row> Rows(Table table, InputOptions options, int item, int step, List<int> attributes)
    {
        var rows = new List<Row>();
        while (table.Next())
        {
            var (name, number) = (CsvRows.Unguard(table.Row.Text(item)), NumberedNames.Whole(table.Row.Text(step)));
            rows.Add(
                rows.Count == Limits.Items ? throw table.Fail(-1, QReader.TooMany(Limits.Items, "step"), QReader.Shrink)
                : name.Length == 0
                    ? throw table.Fail(
                        item,
                        "The row has no item.",
                        "Repeat the item's name in the row of each of its steps."
                    )
                : number is < 1 or > ItemSteps.Most
                    ? throw table.Fail(
                        step,
                        $"{NameText.Quoted(table.Row.Text(step))} is no step.",
                        $"Number each item's steps from 1, up to {ItemSteps.Most}. A score of 0 has no row."
                    )
                : new(
                    table.Row.Line,
                    name,
                    (int)number,
                    new(attributes.Count, QReader.ReadRow(table, attributes, options))
                )
            );
        }

        return rows;
    }

    private static Row[] InOrder(Table table, int column, IEnumerable<Row> item)
    {
        Row[] rows = [.. item.OrderBy(row => row.Step)];
        foreach (var (before, row) in rows.Index().Where(entry => entry.Item.Step != entry.Index + 1))
        {
            throw table.File.Fail(
                row.Line,
                column,
                row.Step == before
                    ? $"Step {row.Step} of item {NameText.Quoted(row.Item)} is repeated from line {rows[before - 1].Line}."
                    : $"There is a gap in the steps of item {NameText.Quoted(row.Item)}: it has a step {row.Step} but no step {before + 1}.",
                "Give each item one row for each score from 1 to its highest."
            );
        }

        return rows;
    }

    private sealed record Row(long Line, string Item, int Step, AttributePattern Requires);
}
