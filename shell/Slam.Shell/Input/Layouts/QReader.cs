using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads a table as a Q-matrix.</summary>
internal static class QReader
{
    public static LabelledQ Read(Table table, InputOptions options)
    {
        var (rowKind, columnKind) = options.QTransposed ? ("attribute", "item") : ("item", "attribute");
        var (mostRows, mostColumns) = options.QTransposed
            ? (Limits.Attributes, Limits.Items)
            : (Limits.Items, Limits.Attributes);
        var (labelColumn, columns) = Split(table);
        if (columns.Count > mostColumns)
        {
            throw table.FailAtHeader(columns[mostColumns], TooMany(mostColumns, columnKind), Shrink);
        }

        var columnNames = new UniqueNames(table.File, columnKind);
        foreach (var column in columns.Where(_ => table.Header is not null))
        {
            columnNames.Add(table.Name(column), table.Header!.Line, column);
        }

        var (rows, rowNames) = (new List<ulong[]>(), new UniqueNames(table.File, rowKind));
        int[] blank = [.. table.Columns().Where(table.IsBlank).Except(columns)];
        while (table.Next())
        {
            rows.Add(
                rows.Count < mostRows
                    ? ReadRow(table, columns, options)
                    : throw table.Fail(-1, TooMany(mostRows, rowKind), Shrink)
            );
            AnswerErrors.RequireEmpty(table, blank);
            if (labelColumn >= 0)
            {
                rowNames.Add(CsvRows.Unguard(Cells.Text(table.Row[labelColumn])), table.Row.Line, labelColumn);
            }
        }

        var (items, attributes) = options.QTransposed
            ? (columnNames.All, rowNames.All)
            : (rowNames.All, columnNames.All);
        var q = QMatrix.FromPatterns(
            options.QTransposed
                ? columns.Select((_, j) => AttributePattern.FromBits(rows.Select(row => Bits.Get(row, j))))
                : rows.Select(row => new AttributePattern(columns.Count, row))
        );
        q = NameText.AreCounted(items) ? q : q.WithItemNames(items);
        q = NameText.AreCounted(attributes) ? q : q.WithAttributeNames(attributes);
        NoteEncoding(table.File, [.. items, .. attributes]);
        return new(q, items);
    }

    private static string Shrink => "Check that this is the Q-matrix, with one row an item; if so, split the test.";

    private static string TooMany(int limit, string kind) =>
        $"Q has more than the limit of {NameText.Counted(limit, kind)}.";

    /// <summary>
    /// The column of row names or -1, and the columns of zeros and ones. Content decides, not a column's name.
    /// </summary>
    private static (int Labels, List<int> Columns) Split(Table table)
    {
        var columns = table.Columns();
        columns = [.. columns.SkipWhile(table.IsBlank).Where(column => table.Header is null || !table.IsBlank(column))];
        bool IsText(int column) => table.SampleOf(column).Any(cell => table.Cells.Kind(cell) == CellKind.Text);
        bool IsCorner(int column) =>
            column == columns[0]
            && table.Header is not null
            && NameText.Key(table.Name(column)) is "" or "ITEM"
            && NameText.AreCounted(table.SampleOf(column));
        bool IsProse(int column) =>
            table.SampleOf(column) is var cells
            && cells.All(cell => table.Cells.Kind(cell) is CellKind.Text or CellKind.Empty)
            && cells.Any(cell => cell.Length > 5);

        // After the first column, numbers are labels only if none repeats: a column of 1s and 2s is a mistake.
        bool IsLabels(int column) =>
            table.HoldsLabels(column)
            && (
                column == columns[0]
                || IsProse(column)
                || table.SampleOf(column).Distinct().Count() == table.Sample.Length
            );
        int[] labels = [.. columns.TakeWhile(column => IsCorner(column) || IsLabels(column))];
        var elsewhere = columns.Where(column =>
            IsText(column)
            && table.HoldsLabels(column)
            && (labels.Length == 0 || NameText.Key(table.Name(column)) is "ITEM" or "NAME")
            && !table.SampleOf(column).Any(table.Cells.IsBinary)
        );
        var names = labels.Where(IsText).Concat(elsewhere).Concat(labels.Reverse()).FirstOrDefault(-1);
        int[] aside = [.. labels.Union(columns.Where(IsProse)).Where(column => column != names)];
        columns = [.. columns.Except(aside).Where(column => column != names)];
        if (columns.Count == 0)
        {
            throw table.File.Fail(
                table.Sample[0].Line,
                0,
                "There is no column of zeros and ones.",
                "Give Q one row an item and one column an attribute, each 0 or 1."
                    + table.File.Offer("If it has those, set {0}delimiter.")
            );
        }

        if (aside.Where(column => !NameText.AreCounted(table.SampleOf(column))).ToArray() is { Length: > 0 } noted)
        {
            table.File.Note(
                "ignored-columns",
                $"Left aside, as they hold no zeros and ones: {Warning.Listing(noted.Select(table.Label))}."
            );
        }

        return (names, columns);
    }

    private static ulong[] ReadRow(Table table, List<int> columns, InputOptions options)
    {
        var bits = new ulong[Bits.Words(columns.Count)];
        for (var k = 0; k < columns.Count; k++)
        {
            var cell = table.Row[columns[k]];
            switch (table.Cells.Kind(cell))
            {
                case CellKind.One:
                    Bits.Set(bits, k);
                    break;
                case CellKind.Zero:
                case CellKind.Empty when options.QBlanksAreZero:
                    break;
                case CellKind.Empty:
                    throw table.Fail(
                        columns[k],
                        "This cell of Q is empty.",
                        "Write 0 or 1. If empty cells mean 0, add --q-blanks-zero."
                    );
                default:
                    throw table.Fail(
                        columns[k],
                        $"{NameText.Quoted(Cells.Text(cell))} is not 0 or 1.",
                        "Write 1 where the item requires the attribute and 0 elsewhere. "
                            + "If the column is no attribute, name it in --q-ignore."
                    );
            }
        }

        return bits;
    }

    /// <summary>
    /// Western words seldom have three accented letters running; other scripts read as Windows-1252 do.
    /// </summary>
    private static void NoteEncoding(InputFile file, string[] names)
    {
        static bool IsGarbled(string name) =>
            Enumerable
                .Range(0, Math.Max(name.Length - 2, 0))
                .Any(at => !name.AsSpan(at, 3).ContainsAnyExceptInRange('\u0080', '\u00FF'));
        if (file.Options.Encoding.Length == 0 && names.FirstOrDefault(IsGarbled) is { } garbled)
        {
            file.Note(
                "doubtful-encoding",
                $"The name {NameText.Quoted(garbled)} looks garbled. Name the file's encoding with --encoding."
            );
        }
    }
}
