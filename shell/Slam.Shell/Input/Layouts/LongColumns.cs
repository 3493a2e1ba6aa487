namespace Slam.Shell;

/// <summary>Which column of a long table holds what: by the flags, then the header, then the cells, then the order.</summary>
/// <param name="Person">The column of ids.</param>
/// <param name="Item">The column of items.</param>
/// <param name="Response">The column of answers; -1 in a table of pairs that has none.</param>
/// <param name="AreGuessed">Whether only their order says which holds the persons and which the items.</param>
internal sealed record LongColumns(int Person, int Item, int Response, bool AreGuessed)
{
    /// <summary>The row that names at least so many of person, item and response, if no data come before it.</summary>
    public static (int Header, int Data)? Locate(IReadOnlyList<TextRow> rows, int roles)
    {
        foreach (
            var (at, row) in rows.Index()
                .TakeWhile(row => !row.Item.Cells.Any(Cells.Standard.IsBinary))
                .Where(row => row.Item.Extent > 0)
                .Take(10)
        )
        {
            if (Roles(row) >= roles)
            {
                return (at, at + 1);
            }
        }

        return null;
    }

    /// <summary>Whether a table that was not declared long is headed as one, and cannot be a wide one.</summary>
    public static bool ArePlain(Table table, LabelledQ q) =>
        table.Header is { } header
        && (
            Roles(header) == 3
            || (table.Width == 2 && ColumnRoles.CountIn(header, ColumnRole.Person, ColumnRole.Item) == 2)
        )
        && q.Lookup.CountIn(header.Cells) == 0
        && (q.IsNamed || Enumerable.Range(0, table.Width).Count(column => HoldsAnswers(table, column)) < q.Q.ItemCount)
        && Enumerable
            .Range(0, table.Width)
            .Any(column =>
                Role(table, column) == ColumnRole.Item
                && !(
                    HoldsAnswers(table, column)
                    && table
                        .SampleOf(column)
                        .All(cell => Cells.Standard.Kind(cell) != CellKind.Number || !table.Cells.AreScores)
                )
            );

    /// <summary>Whether the cells suggest a long table: a few answers beside two columns of ids that recur.</summary>
    public static bool AreLikely(Table table, LabelledQ q)
    {
        if (table.Width > 40 || table.Sample.Length < 4)
        {
            return false;
        }

        var columns = Enumerable.Range(0, table.Width).ToLookup(column => HoldsAnswers(table, column));
        int Distinct(Func<TextRow, string> key) => table.Sample.Select(key).Distinct().Count();
        int[] recurring =
        [
            .. columns[false]
                .Where(column => Distinct(row => row[column]) is > 1 and var count && count < table.Sample.Length),
        ];
        return columns[true].Count() is > 0 and <= 2
            && columns[true].Count() < q.Q.ItemCount
            && recurring.Any(first =>
                columns[false]
                    .Any(second =>
                        second != first
                        && Distinct(row => $"{row[first]}\n{row[second]}") * 10 >= table.Sample.Length * 9
                    )
            );
    }

    public static LongColumns Find(Table table, LabelledQ q, InputOptions options, int[] reserved, bool needsResponse)
    {
        int[] given =
        [
            table.Find(options.IdColumn, "--id"),
            table.Find(options.ItemColumn, "--item-column"),
            table.Find(options.ResponseColumn, "--response-column"),
        ];
        if (
            given.Where(column => column >= 0).CountBy(column => column).FirstOrDefault(use => use.Value > 1) is
            { Value: > 1 } twice
        )
        {
            throw table.FailAtHeader(
                twice.Key,
                "This column is given in two roles.",
                "Check --id, --item-column and --response-column."
            );
        }

        var free = table.Columns().Except([.. given, .. reserved]).Where(column => !table.IsBlank(column)).ToList();
        free.RemoveAll(column => table.Header is not null && table.Name(column) is "" or "Unnamed: 0" or "...1");

        // Each test narrows the columns that the ones before it left, unless it would leave none.
        int Take(int known, Func<int, bool> fits, params Func<int, bool>[] tests)
        {
            var left = tests.Aggregate(free.Where(fits).ToArray(), (all, test) =>
                all.Where(test).ToArray() is [_, ..] some ? some : all
            );
            var column =
                known >= 0 ? known
                : left is [var only] ? only
                : -1;
            free.Remove(column);
            return column;
        }

        int Distinct(int column) => table.SampleOf(column).Distinct().Count();
        bool NamesItems(int column) =>
            q.IsNamed && table.SampleOf(column).Any(cell => q.Lookup.Find(cell) >= 0 && NumberedNames.Whole(cell) < 0);
        bool Answers(int column) => HoldsAnswers(table, column);
        var item = Take(given[1], NamesItems, column => Role(table, column) == ColumnRole.Item);
        item = Take(
            item,
            column => Role(table, column) == ColumnRole.Item,
            column => q.Match([.. table.SampleOf(column).Distinct()]).Any(j => j >= 0)
        );
        var response = Take(given[2], column => Role(table, column) == ColumnRole.Response, Answers);

        // Beside user_id, a column called id that never repeats numbers the rows.
        var person = Take(
            given[0],
            column => Role(table, column) == ColumnRole.Person,
            column => NameText.Letters(table.Name(column)) != "ID" || Distinct(column) < table.Sample.Length
        );
        var open = (person < 0 ? 1 : 0) + (item < 0 ? 1 : 0);
        if (response < 0 && free.Count > open)
        {
            // Among more columns than roles, one of zeros and ones may be anything.
            response =
                free.Count == open + 1
                    ? Take(
                        -1,
                        _ => true,
                        Answers,
                        column => column == free.Last(other => Answers(other) == Answers(column))
                    )
                    : -1;
        }

        if (response < 0 && needsResponse && open == 0 && free.Count == 0)
        {
            throw table.FailAtHeader(
                -1,
                "There are persons and items, but no column of responses.",
                "Add one, with 1 for right and 0 for wrong."
            );
        }

        if ((open > 0 && free.Count != open) || (response < 0 && needsResponse))
        {
            throw table.FailAtHeader(
                -1,
                "It is not clear which columns hold the person, the item and the response.",
                needsResponse
                    ? "Name them with --id, --item-column and --response-column."
                    : "Head them person, item and response."
            );
        }

        person = Take(person, column => column == free[0]);
        item = Take(item, column => column == free[0]);
        LeftAside.Note(table, free, "Left aside");
        return new(person, item, response, open == 2);
    }

    private static int Roles(TextRow row) =>
        ColumnRoles.CountIn(row, ColumnRole.Person, ColumnRole.Item, ColumnRole.Response);

    private static ColumnRole Role(Table table, int column) => ColumnRoles.Of(table.Name(column));

    private static bool HoldsAnswers(Table table, int column) =>
        table.SampleOf(column) is var cells
        && cells.Any(table.Cells.IsBinary)
        && cells.All(cell => table.Cells.Kind(cell) <= CellKind.Missing);
}
