using System.Text.RegularExpressions;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads a table as a Q-matrix.</summary>
internal static partial class QReader
{
    public const string Shrink = "Check that this is the Q-matrix, with one row an item; if so, split the test.";

    // What an earlier misreading leaves: replacement marks, pairs such as "Ã©", or three accented letters running.
    [GeneratedRegex(@"\uFFFD|â€|[ÃÄÅÐÑÎ][\u0080-\u00BF]|[\u0080-\u00FF]{3}")]
    private static partial Regex Garbled { get; }

    public static TableHints Hints(InputOptions options) =>
        new(Cells.Standard) { Locate = options.QTransposed ? null : SkillListReader.Locate, MayLackAnswers = true };

    public static LabelledQ Read(Table table, InputOptions options)
    {
        // Steps that are numbers belong to partial credit, unless the options make them part of the items' names.
        var choice = new ColumnChoice(table, []);
        var parts = choice.ItemAndStep() is [_, var step] both && !StepReader.HoldsSteps(table, step) ? both : [];
        parts = table.Has(options.ItemColumn) ? table.FindAll(options.ItemColumn, "--item-column") : parts;
        var item = choice.Join(parts = options.QTransposed ? [] : parts);
        var lists = options.QTransposed ? null : SkillListReader.For(table, choice, item, options);
        table.File.Understood("Q", (lists is null ? "matrix" : "lists") + (options.QTransposed ? ", transposed" : ""));
        var q = (parts.Length > 1 ? null : StepReader.Read(table, options, isList: lists is not null))
            ?? lists?.Read(table, options)
            ?? ReadMatrix(table, options, parts);
        NoteEncoding(table, [.. q.Q.AttributeNames, .. q.Labels]);
        return q;
    }

    public static string TooMany(int limit, string kind) =>
        $"Q has more than the limit of {NameText.Counted(limit, kind)}.";

    /// <summary>The names of the columns of zeros and ones; none without a header.</summary>
    public static List<string> Names(Table table, List<int> columns, int most, string kind) =>
        columns.Count > most
            ? throw table.FailAtHeader(columns[most], TooMany(most, kind), Shrink)
            : UniqueNames.Of(table, columns, kind);

    private static LabelledQ ReadMatrix(Table table, InputOptions options, int[] parts)
    {
        var (rowKind, columnKind) = options.QTransposed ? ("attribute", "item") : ("item", "attribute");
        var (mostRows, mostColumns) = options.QTransposed
            ? (Limits.Attributes, Limits.Items)
            : (Limits.Items, Limits.Attributes);
        var (labelColumn, columns) = Split(table, parts);
        var columnNames = Names(table, columns, mostColumns, columnKind);
        var (rows, rowNames) = (new List<ulong[]>(), new UniqueNames(table.File, rowKind));
        int[] blank = [.. table.Columns().Where(table.IsBlank).Except(columns)];
        while (table.Next())
        {
            if (rows.Count > 0 && IsSummary(table, labelColumn, columns))
            {
                continue;
            }

            rows.Add(
                rows.Count < mostRows
                    ? ReadRow(table, columns, options)
                    : throw table.Fail(-1, TooMany(mostRows, rowKind), Shrink)
            );
            AnswerErrors.RequireEmpty(table, blank);
            if (labelColumn >= 0)
            {
                rowNames.Add(CsvRows.Unguard(table.Row.Text(labelColumn)), table.Row.Line, labelColumn);
            }
        }

        var (items, attributes) = options.QTransposed ? (columnNames, rowNames.All) : (rowNames.All, columnNames);
        var q = QMatrix.FromPatterns(
            options.QTransposed
                ? columns.Select((_, j) => AttributePattern.FromBits(rows.Select(row => Bits.Get(row, j))))
                : rows.Select(row => new AttributePattern(columns.Count, row))
        );
        q = NameText.AreCounted(items) ? q : q.WithItemNames(items);
        q = NameText.AreCounted(attributes) ? q : q.WithAttributeNames(attributes);

        return new(q, items);
    }

    /// <summary>A closing row of totals, or of other figures about the columns. It cannot be a row of Q.</summary>
    private static bool IsSummary(Table table, int labelColumn, List<int> columns)
    {
        var label = labelColumn < 0 ? "" : table.Row.Text(labelColumn);
        if (
            RowLabels.Of(label) is null
            || columns.Count(column => table.Cells.Kind(table.Row[column]) > CellKind.Missing) * 2 < columns.Count
        )
        {
            return false;
        }

        table.File.Note(
            "ignored-rows",
            $"Left aside, as it is no item: line {table.Row.Line} ({NameText.Quoted(label)})."
        );
        return true;
    }

    /// <summary>
    /// The column of row names or -1, and the columns of zeros and ones. Content decides, not a column's name.
    /// </summary>
    private static (int Labels, List<int> Columns) Split(Table table, int[] parts)
    {
        List<int> columns = [.. table.Columns().Except(parts.Skip(1))];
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
        int[] candidates = [.. parts, .. labels.Where(IsText), .. elsewhere, .. labels.Reverse()];
        var names = candidates.FirstOrDefault(-1);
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

        var noted = aside.Where(column => !NameText.AreCounted(table.SampleOf(column))).Select(table.Label);
        table.File.Note("ignored-columns", noted, all => $"Left aside, as they hold no zeros and ones: {all}.");

        return (names, columns);
    }

    internal static ulong[] ReadRow(Table table, List<int> columns, InputOptions options)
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
                            + $"If the column is no attribute, name it in --q-ignore; if the row is no item, add --q-ignore-lines {table.Row.Line}."
                    );
            }
        }

        return bits;
    }

    /// <summary>Code pages cannot be told apart, so any name that is not UTF-8 is shown, as is one that looks garbled.</summary>
    private static void NoteEncoding(Table table, string[] names)
    {
        bool IsGarbled(string name) =>
            table.File.Options.Encoding.Length == 0 ? Garbled.IsMatch(name) : name.Contains('\uFFFD');
        string[] foreign = [.. names.Where(name => !System.Text.Ascii.IsValid(name))];
        var doubt =
            table.GuessedEncoding && foreign.Length > 0
                ? $"The file is not UTF-8, so it was read as Windows-1252, which gives {NameText.Listing(foreign)}. If that is garbled, name"
            : foreign.FirstOrDefault(IsGarbled) is { } garbled
                ? $"The name {NameText.Quoted(garbled)} looks garbled. Correct it, or name"
            : null;
        if (doubt is not null)
        {
            table.File.Note("doubtful-encoding", $"{doubt} the file's encoding with --encoding.");
        }
    }
}
