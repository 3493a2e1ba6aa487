using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Names the likely cause when the responses and Q do not go together.</summary>
internal static class Mismatches
{
    public static InputException MissingItems(Table table, LabelledQ q, string[] missing, List<int> unused)
    {
        var remedy =
            missing.Length == q.Q.ItemCount
                ? "Use the same names in both files, or add --by-position if the columns are in Q's order."
                : "Correct the name in either file, or remove the item from Q.";
        var shifted = missing.Length == 1 && unused.Count > 0 ? q.OffByOne(table.Header!.Cells) : null;
        const string InOrder = " Or add --by-position if the columns are in Q's order.";
        return Rearranged(table, q, unused)
            ?? (shifted is var (message, alike) ? table.FailAtHeader(unused[0], message, alike + InOrder) : null)
            ?? table.FailAtHeader(
                unused.Count == missing.Length ? unused[0] : -1,
                $"The responses lack {NameText.Counted(missing.Length, "item")} of Q: {NameText.Listing(missing)}."
                    + (
                        unused.Count > 0
                            ? $" Columns that match no item: {Warning.Listing(unused.Select(table.Label))}."
                            : ""
                    ),
                remedy + (missing.All(name => Ascii.IsValid(name)) ? "" : " If names look garbled, set --encoding.")
            );
    }

    public static InputException Counts(Table table, LabelledQ q, List<int> columns)
    {
        var count = q.Q.ItemCount;
        return Rearranged(table, q, columns)
            ?? table.FailAtHeader(
                columns.Count > count ? columns[count] : table.Width,
                $"The responses have {NameText.Counted(columns.Count, "column")} of answers, "
                    + $"but Q has {NameText.Counted(count, "item")}.",
                columns.Count > count
                    ? "Name the items in both files, or account for the other columns with --id, --weights and --ignore."
                        + LeftAside.WeightsAdvice(table, columns)
                    : "Check that the files belong together. If the table was misjudged, set --delimiter; for fixed columns, --layout strings and --id-width."
            );
    }

    /// <summary>Whether the file given as Q has a column for each row of the file given as responses.</summary>
    public static InputException? Swapped(Table responses, Table q)
    {
        var names = new NameLookup(q.Header?.Cells.Where(name => NameText.Number(name) < 0) ?? []);
        var rows = responses.Sample.Length;
        var named =
            names.CountIn(responses.SampleOf(0)) * 2 > rows
            && names.CountIn(responses.Header?.Cells ?? []) * 2 < responses.Width;
        var shaped =
            responses.IsWhole
            && rows > responses.Width
            && q.Sample.Length > rows
            && Enumerable.Range(0, q.Width).Count(column => !q.HoldsLabels(column)) == rows;
        return named || shaped
            ? responses.FailAtHeader(
                0,
                $"This looks like the Q-matrix, and {q.File.Path} like the responses: "
                    + "the two files seem to be swapped.",
                "Give the responses first and the Q-matrix after --q."
            )
            : null;
    }

    /// <summary>
    /// Whether the columns of the file given as Q, rather than its rows, are the items of the responses.
    /// </summary>
    public static InputException? Transposed(Table responses, Table qTable, QMatrix q)
    {
        var names = new NameLookup(qTable.Header?.Cells.Where(name => NameText.Number(name) < 0) ?? []);
        var answers = Enumerable.Range(0, responses.Width).Count(column => !responses.HoldsLabels(column));
        var named = names.CountIn(responses.Header?.Cells ?? []) is > 1 and var found && found * 2 > q.AttributeCount;
        return named || (answers == q.AttributeCount && q.ItemCount < answers)
            ? qTable.FailAtHeader(
                0,
                $"Q seems to be transposed: its {q.AttributeCount} columns, not its {q.ItemCount} rows, "
                    + "match the items of the responses.",
                "Give Q one row an item, or add --q-transposed."
            )
            : null;
    }

    private static InputException? Rearranged(Table table, LabelledQ q, List<int> columns)
    {
        var count = q.Q.ItemCount;
        foreach (var column in Enumerable.Range(0, Math.Min(table.Width, 16)))
        {
            var cells = table.SampleOf(column);
            if (
                cells.Length > 0
                && cells.All(cell =>
                    cell.Length == count && count > 2 && cell.Count(c => c is '0' or '1' or '.') * 2 > count
                )
            )
            {
                return table.File.Fail(
                    table.Sample[0].Line,
                    column,
                    "The answers seem to be written without delimiters.",
                    "Add --layout strings."
                );
            }

            if (q.IsNamed && cells.Count(cell => q.Lookup.Find(cell) >= 0) * 2 > cells.Length)
            {
                return table.File.Fail(
                    table.Sample[0].Line,
                    column,
                    "The item names run down this column instead of across the header.",
                    "For rows of person, item and response, add --layout long. "
                        + "Otherwise give each person a row and each item a column."
                );
            }
        }

        if (LongColumns.AreLikely(table, q))
        {
            return table.FailAtHeader(
                -1,
                "Each row seems to hold one answer, with its person and its item.",
                "If so, add --layout long. Otherwise give each person a row and each item a column of zeros and ones."
            );
        }

        return table.IsWhole && table.Sample.Length == count && columns.Count > count && table.Header is null
            ? table.FailAtHeader(
                0,
                $"The responses have one row, not one column, for each of Q's {count} items.",
                "Give each person a row and each item a column."
            )
            : null;
    }
}
