namespace Slam.Shell;

/// <summary>Spreads a string of one character an item, in Q's order, over columns, so that it reads as a wide table.</summary>
internal static class AnswerStrings
{
    public static TableHints Hints(Cells cells, int items, InputOptions options)
    {
        var marks = $"0123456789.{DelimitedRows.FixedBlank}" + (options.Key.Length > 0 ? "ABCDEFTabcd" : "");
        bool IsAnswers(string cell) =>
            cell.Count(marks.Contains) * 2 > Math.Min(cell.Length, items) && cell.Length * 2 > items;

        // Blanks delimit where the options speak of other columns.
        var isAlone =
            DesignColumns.Of(options) == DesignColumns.None
            && options.ResponseTable is { Delimiter: "", IgnoredColumns: [] };
        var isFixed = isAlone && options is { IdWidth: > 0, IdColumn: "", WeightsColumn: "", ResponseColumn: "" };
        return new(cells, null, row => IsAnswers(row[row.Extent - 1])) { IsFixed = isFixed };
    }

    public static ItemColumns Spread(Table table, LabelledQ q, InputOptions options, int[] reserved)
    {
        var (id, width, first) = (table.Find(options.IdColumn, "--id"), options.IdWidth, table.Width);
        var (column, length) = (table.Find(options.ResponseColumn, "--response-column"), width + q.Q.ItemCount);
        var free = new ColumnChoice(table, [id, column, .. reserved]).Free;
        column =
            column >= 0 ? column
            : free.Count > 0 ? free[^1]
            : throw OwnItems.NoColumn(table);
        id = id < 0 && width == 0 ? free.Except([column]).FirstOrDefault(-1) : id;
        LeftAside.Note(table, [.. free.Except([id, column])], "Left aside");
        LeftAside.NoteCountsAsIds(table, options.IdColumn.Length == 0 ? id : -1);
        ItemColumns.CheckOrder(table, q, options);

        // In fixed columns, an editor may have stripped the blanks at the ends of lines.
        var mayBeShort = table
            .SampleOf(column)
            .Any(cell => cell.Contains(DelimitedRows.FixedBlank) && cell.Length >= length);
        int[] before = [.. Enumerable.Range(0, first)];
        TextRow? Spread(TextRow row)
        {
            var text = Plain(row[column]).TrimEnd();
            var fits = text.Length == length || text.Length + width == 0 || (mayBeShort && text.Length < length);
            if (
                (!fits || row.Extent > first || row.Cells.Length < first)
                && RowLabels.Of(row[id]) is not { IsName: false }
            )
            {
                var found = fits
                    ? "a blank or a delimiter in it"
                    : NameText.Counted(Math.Max(text.Length - width, 0), "character");
                throw table.File.Fail(
                    row.Line,
                    column,
                    $"The string has {found}, but Q has {NameText.Counted(q.Q.ItemCount, "item")}.",
                    "If it begins with an id, or blanks stand for missing answers, give the id's length with --id-width. "
                        + "Otherwise write \".\" for a missing answer. A spreadsheet drops leading zeros unless the column is text."
                );
            }

            var line = text.PadRight(length);
            var answers = line[width..length].Select(Cell);
            string[] cells = [.. row.At(before), line[..width].Trim(), .. answers];
            return mayBeShort && text.Length == 0 ? null : new(row.Line, cells);
        }

        table.Rewrite(Spread);
        (table.Width, table.File.Spread) = (first + 1 + q.Q.ItemCount, (first, column));
        table.File.Understood("persons", width > 0 && id < 0 ? $"first {width} characters" : null);
        return new(q.Q, [.. Enumerable.Range(first + 1, q.Q.ItemCount)], id < 0 && width > 0 ? first : id, []);
    }

    // The commonest cells are shared, not made anew.
    private static string Cell(char mark) => mark is '0' or '1' ? (mark == '0' ? "0" : "1") : $"{mark}".Trim();

    private static string Plain(string cell) => cell.Replace(DelimitedRows.FixedBlank, ' ');
}
