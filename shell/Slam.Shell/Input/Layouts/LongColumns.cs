namespace Slam.Shell;

/// <summary>Which column of a long table holds what: by the flags, then by <see cref="ColumnChoice"/>, then by their order.</summary>
/// <param name="Person">The column of ids.</param>
/// <param name="Item">The column of items.</param>
/// <param name="Response">The column of answers; -1 in a table of pairs that has none.</param>
/// <param name="Orders">The columns that may put attempts in order, the likeliest first.</param>
/// <param name="AreGuessed">Whether only their order says which holds the persons and which the items.</param>
internal sealed record LongColumns(int Person, int Item, int Response, int[] Orders, bool AreGuessed)
{
    public int Order => Orders.FirstOrDefault(-1);

    /// <summary>The row that names at least so many of person, item and response, if no data come before it.</summary>
    public static (int Header, int Data)? Locate(IReadOnlyList<TextRow> rows, int roles)
    {
        var above = rows.Index().TakeWhile(row => !row.Item.Cells.Any(Cells.Standard.IsBinary));
        var (at, header) = above
            .Where(row => row.Item.Extent > 0)
            .Take(10)
            .FirstOrDefault(row => Roles(row.Item) >= roles);
        return header is null ? null : (at, at + 1);
    }

    /// <summary>Whether a table is declared long, or is headed as a long one and cannot be a wide one.</summary>
    public static bool AreMeant(Table table, LabelledQ q, InputOptions options)
    {
        if (table.IsUnfolded || options.Layout != ResponseLayout.Wide || options.ByPosition)
        {
            return table.IsUnfolded || options.Layout == ResponseLayout.Stacked;
        }

        var (columns, header) = (Enumerable.Range(0, table.Width), table.Header ?? new(0, []));
        var isPairs = table.Width == 2 && table.HasRoles(ColumnRole.Person, ColumnRole.Item);
        var items =
            isPairs || table.HasRoles(ColumnRole.Person, ColumnRole.Item, ColumnRole.Response)
                ? columns.Where(at => table.Role(at) == ColumnRole.Item)
                : [];
        items = items.Where(column => table.Any(column, cell => Cells.Standard.Kind(cell) > CellKind.Missing));

        // A log's flags may be as many as a wide table's answers, but only there do persons recur with other items.
        var persons = columns.Where(at =>
            table.Role(at) == ColumnRole.Person && table.Distinct(at) * 2 <= table.Sample.Length
        );
        bool Recurs(int item) => persons.Any(at => table.Distinct(at, item) * 2 > table.Sample.Length);
        bool IsLog(int item) => q.IsNamed || columns.Count(table.HoldsAnswers) < q.Q.ItemCount || Recurs(item);
        return options is { ItemColumn: not "", ResponseColumn: not "" }
            || ((table.Has(options.ItemColumn) || items.Any(IsLog)) && q.Lookup.CountIn(header.Cells) == 0);
    }

    /// <summary>Whether the cells suggest a long table: a few answers beside two columns of ids that recur.</summary>
    public static bool AreLikely(Table table, LabelledQ q)
    {
        var rows = table.Sample.Length;
        var columns = Enumerable.Range(0, table.Width > 40 || rows < 4 ? 0 : table.Width).ToLookup(table.HoldsAnswers);
        bool Pairs(int first) =>
            columns[false].Any(other => other != first && table.Distinct(first, other) * 10 >= rows * 9);
        return columns[true].Count() is > 0 and <= 2
            && columns[true].Count() < q.Q.ItemCount
            && columns[false].Any(first => table.Distinct(first) is > 1 and var count && count < rows && Pairs(first));
    }

    public static LongColumns Find(Table table, LabelledQ q, InputOptions options, int[] reserved, bool needsResponse)
    {
        var (person, parts) = (
            table.Find(options.IdColumn, "--id"),
            table.FindAll(options.ItemColumn, "--item-column")
        );
        var response = table.Find(options.ResponseColumn, "--response-column");
        var order = table.Find(options.OrderColumn == "rows" ? "" : options.OrderColumn, "InputOptions.OrderColumn");
        var key = table.Has(options.Key) ? table.Find(options.Key, "InputOptions.Key") : -1;
        int[] given = [person, response, key, .. parts];
        if (given.FirstOrDefault(column => column >= 0 && given.Count(column) > 1, -1) is >= 0 and var twice)
        {
            throw table.FailAtHeader(twice, "This column is given in two roles.", "Name another for one of them.");
        }

        var choice = new ColumnChoice(table, [.. given, order, .. reserved]);
        var free = choice.Free;
        free.RemoveAll(column => table.Header is not null && table.IsUnnamed(column));
        var item = parts.Length > 0 ? choice.Join(parts) : choice.Items(q);
        person = person < 0 ? choice.Persons(item) : person;
        response = response < 0 ? choice.Responses(person, item, areRaw: options.Key.Length > 0) : response;

        // Among more columns than roles, one of zeros and ones may be anything.
        var open = (person < 0 ? 1 : 0) + (item < 0 ? 1 : 0);
        if (response < 0 && free.Count == open + 1)
        {
            free.Remove(response = ColumnChoice.Narrow(free, table.HoldsAnswers)[^1]);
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

        person = person < 0 ? choice.Take([free[0]]) : person;
        item = item < 0 ? choice.Take([free[0]]) : item;
        if (needsResponse && parts.Length == 0)
        {
            choice.RequireWholeItems(person, item);
        }

        int[] orders =
            needsResponse && options.OrderColumn.Length == 0 ? choice.Order(options.OverTime)
            : order < 0 ? []
            : [order];
        free.RemoveAll(column => options.OverTime && orders is [var first, ..] && column == first);
        var columns = new LongColumns(person, item, response, orders, open == 2);
        Scoring.OfLog(table, q, columns, options.Key, options.Key.Length > 0 ? key : choice.Possible(response));
        LeftAside.Note(table, free, "Left aside");
        return columns;
    }

    private static int Roles(TextRow row) =>
        ColumnRoles.CountIn(row, ColumnRole.Person, ColumnRole.Item, ColumnRole.Response);
}
