using Slam.Core;

namespace Slam.Shell;

/// <summary>Finds the items of responses that come without a Q: every column that has no other role, or every item that a long table names.</summary>
internal static class OwnItems
{
    // Stands in until the table is open. A string of answers or a row of items is taken to be at least about this long.
    public static LabelledQ Unknown { get; } = new(Q(6), []) { IsOpen = true };

    /// <summary>A Q in which every item requires the one attribute.</summary>
    public static QMatrix Q(int items) => QMatrix.FromPatterns(Enumerable.Repeat(AttributePattern.All(1), items));

    public static ResponseReader Reader(Table table, InputOptions options)
    {
        if (LongColumns.AreMeant(table, Unknown, options))
        {
            return ResponseReader.For(table, Unknown, options);
        }

        var id = table.Find(options.IdColumn, "--id");
        int[] taken = [id, new WeightColumn(table, options).Column, .. new DesignReader(table, options).Columns];
        List<int> free =
        [
            .. table.Columns().Except(taken).Where(column => table.Header is null || !table.IsBlank(column)),
        ];
        var count =
            options.Layout == ResponseLayout.Strings
                ? InString(table, options, free)
                : InColumns(table, id, free, options);
        return ResponseReader.For(table, new(Q(Counted(table, count)), []), options.WithByPosition(true));
    }

    /// <summary>For each spelling in a long table, its item. Spellings that differ only in case are one item.</summary>
    public static int[] Number(string[] spellings)
    {
        var items = new Dictionary<string, int>();
        return
        [
            .. spellings
                .Select(NameText.Key)
                .Select(key => items.TryAdd(key, items.Count) ? items.Count - 1 : items[key]),
        ];
    }

    public static QMatrix Named(Table table, LongRows rows)
    {
        string[] names = [.. rows.Spellings.DistinctBy(NameText.Key)];
        return Q(Counted(table, names.Length)).WithItemNames(names);
    }

    public static InputException NoColumn(Table table) =>
        table.FailAtHeader(-1, "No column is left for the answers.", "Check --id, --weights and --ignore.");

    private static int Counted(Table table, int items) =>
        items <= 0 ? throw NoColumn(table)
        : items > Limits.Items
            ? throw table.FailAtHeader(
                -1,
                $"There are more than the limit of {NameText.Counted(Limits.Items, "item")}.",
                "Check that the persons are the rows."
            )
        : items;

    private static int InString(Table table, InputOptions options, List<int> free)
    {
        var column =
            options.ResponseColumn.Length > 0
                ? table.Find(options.ResponseColumn, "--response-column")
                : free.FindLast(at => !table.IsBlank(at));
        var lengths = table.SampleOf(column).Select(cell => cell.Length).Where(length => length > 0).DefaultIfEmpty();
        return free.Count == 0 && options.ResponseColumn.Length == 0
            ? 0
            : lengths.CountBy(length => length).MaxBy(entry => entry.Value).Key - options.IdWidth;
    }

    private static int InColumns(Table table, int id, List<int> free, InputOptions options)
    {
        int[] ids = table.Header is null ? [] : [.. ItemColumns.IdColumns(table, free)];
        if (
            id < 0
            && ids.Length == 0
            && free is [var first, ..]
            && table.HoldsLabels(first)
            && table.SampleOf(first).Distinct().Count() == table.Sample.Length
        )
        {
            ids = [first];
        }

        // A few odd cells are bad answers, of which the reader tells.
        int[] items = [.. free.Except(ids)];
        foreach (
            var column in items.Where(column =>
                NameText.Points(table.Name(column)) is null && !table.HoldsVerdicts(column)
            )
        )
        {
            string[] given = [.. table.SampleOf(column).Where(table.Cells.IsGiven)];
            string[] odd = [.. given.Where(cell => !table.Cells.IsBinary(cell))];
            if (options.Key.Length > 0 ? odd.Distinct().Count() > 12 : odd.Length > 1 && 4 * odd.Length > given.Length)
            {
                var answers = table.Cells.AreScores ? $"a score from 0 to {ItemSteps.Most}" : "0 or 1";
                throw table.FailAtHeader(
                    column,
                    $"Without a Q every column is an item, but {table.Label(column)} holds {NameText.Listing(odd.Distinct().Take(3))}, not {answers}.",
                    $"If it is no item, leave it aside with --ignore {column + 1}, or give it to --id or --weights. Otherwise recode it as {answers}, or declare its codes with --missing."
                        + (
                            LongColumns.AreLikely(table, Unknown)
                                ? " If each row holds one answer with its person and item, add --layout long."
                                : ""
                        )
                );
            }
        }

        return items.Length;
    }
}
