namespace Slam.Shell;

/// <summary>What a reader knows that helps to tell a header from data.</summary>
/// <param name="Cells">Knows the missing codes.</param>
/// <param name="Names">Names that a header would hold.</param>
/// <param name="IsData">Recognises rows of data that do not consist of single answers.</param>
internal sealed record TableHints(Cells Cells, NameLookup? Names = null, Func<TextRow, bool>? IsData = null)
{
    /// <summary>Finds the header and the data as <see cref="HeaderFinder.Find"/> does, or leaves that to it.</summary>
    public Func<IReadOnlyList<TextRow>, (int Header, int Data)?>? Locate { get; init; }

    /// <summary>Whether the table may consist of names and lists, without any answers.</summary>
    public bool MayLackAnswers { get; init; }

    /// <summary>Whether lines without a delimiter are fixed columns, in which blanks count.</summary>
    public bool IsFixed { get; init; }
}

/// <summary>
/// Splits the first rows into titles, a header and data. A row that might be data is never passed over: a bad value in
/// it must be reported, not mistaken for a name.
/// </summary>
internal sealed class HeaderFinder(IReadOnlyList<TextRow> rows, TableHints hints, bool blankDelimited)
{
    private readonly int usualLength = TextRow.UsualLength(rows.Skip(rows.Count / 2));

    /// <summary>The header's index or -1, and the index of the first row after titles and header.</summary>
    public (int Header, int Data) Find()
    {
        if (hints.Locate?.Invoke(rows) is { } known)
        {
            return known;
        }

        var data = FirstData();

        // Without any row of answers, the reader of the second row will say what is wrong with it.
        var above = Enumerable.Range(0, data >= 0 ? data : rows.Count).Where(at => rows[at].Extent > 0).ToArray();
        above = data >= 0 ? [.. above.Reverse()] : above;
        var extent = rows.Skip(Math.Max(data, 0)).Max(row => row.Extent);
        var header = above
            .Where(at => Matches(rows[at]) >= Math.Min(2, extent))
            .OrderByDescending(at => Matches(rows[at]))
            .Concat(
                above
                    .Where(at => CouldBeHeader(rows[at], extent))
                    .OrderByDescending(at => Filled(rows[at]))
                    .ThenBy(at => (IsData(rows[at]) ? 4 : 0) + Describing(rows[at]))
            )
            .FirstOrDefault(-1);
        if (header >= 0)
        {
            return (header, header + 1);
        }

        // Rows of empty cells may be persons, unless they only set a title apart.
        return (-1, above.Length > 0 && data >= 0 ? data : 0);
    }

    /// <summary>Above 0 if most cells read as sentences, questions or markup.</summary>
    public static int Prose(TextRow row)
    {
        int IfMost(Func<string, bool> test) => row.Cells.Count(test) * 2 > Filled(row) ? 2 : 0;
        return IfMost(cell => cell.Count(' ') > 1 && cell.Count(char.IsLetter) > 4)
            + IfMost(cell => cell is ['{', ..] or [.., '?']);
    }

    /// <summary>The cells of a header that are no names but the points of the item before them, as in "Sums,1.0,Shares,1.0".</summary>
    public static int[] PointsIn(TextRow row)
    {
        int[] numbers = [.. Enumerable.Range(0, row.Extent).Where(at => Cells.Number(row[at]) >= 0)];
        bool IsTitle(string cell) =>
            cell.Length > 1 && Cells.Standard.Kind(cell) == CellKind.Text && ColumnRoles.Of(cell) == ColumnRole.Other;
        var areNames =
            row.At(numbers).Distinct().Count() == numbers.Length && !row.At(numbers).All(cell => cell.Contains(".0"));
        return numbers.Length > 1 && !areNames && numbers.All(at => IsTitle(row[at - 1])) ? numbers : [];
    }

    private static int Filled(TextRow row) => row.Cells.Count(cell => cell.Length > 0);

    /// <summary>
    /// How plainly a row tells of the items rather than names them: their texts, their key, their section. A header
    /// may begin with "Respondent" or hold long names, so those signs weigh least.
    /// </summary>
    private static int Describing(TextRow row)
    {
        var label = RowLabels.Of(row[0]);
        return (
                label is null ? 0
                : label.Meaning == RowMeaning.Other ? 1
                : 4
            )
            + Prose(row)
            + (row.Cells.Where(cell => cell.Length > 0).Distinct().Count() < Filled(row) ? 4 : 0);
    }

    /// <summary>Points possible and the like look like data, but may stand above the header.</summary>
    private int FirstData()
    {
        var first = Enumerable.Range(0, rows.Count).FirstOrDefault(at => IsData(rows[at]), -1);
        if (first < 0 || rows.Take(first).Any(row => Filled(row) * 2 > usualLength))
        {
            return first;
        }

        var next = Enumerable
            .Range(first, rows.Count - first)
            .FirstOrDefault(
                at => IsData(rows[at]) && !rows[at].Cells.Take(4).Any(cell => RowLabels.Of(cell) is not null),
                -1
            );
        return
            next > first
            && rows.Take(next)
                .Skip(first)
                .Any(row => !IsData(row) && Describing(row) == 0 && Filled(row) * 2 > usualLength)
            ? next
            : first;
    }

    private int Matches(TextRow row) => hints.Names?.CountIn(row.Cells) ?? 0;

    private bool CouldBeHeader(TextRow row, int extent)
    {
        if (!blankDelimited)
        {
            var filledColumns = Enumerable
                .Range(0, extent)
                .Count(column => rows.Any(other => other[column].Length > 0));
            return Filled(row) * 2 > filledColumns || (row[0].Length == 0 && Filled(row) * 2 == filledColumns);
        }

        // The words of a title are cells too, so a header must fit: a name a column, or none over R's row names.
        var names = row.Cells.Length - (row[0] == "#" && row.Cells.Length != usualLength ? 1 : 0);
        return names == usualLength
            || (names == usualLength - 1 && Labels.Are([.. rows.Where(IsData).Select(other => other[0])], hints.Cells));
    }

    private bool IsData(TextRow row)
    {
        if (row.Extent == 0 || hints.IsData?.Invoke(row) == true)
        {
            return row.Extent > 0;
        }

        var kinds = row.Cells.Select(hints.Cells.Kind).ToArray();
        var texts = kinds.Count(kind => kind == CellKind.Text);
        var values = Filled(row) - texts;
        var answers = values - kinds.Count(kind => kind == CellKind.Number);
        if (
            IsNumberedHeader(row, kinds)
            || (PointsIn(row).Length > 0 && (Matches(row) > 1 || ColumnRoles.CountIn(row, ColumnRole.Person) > 0))
        )
        {
            return false;
        }

        return values > texts
            ? answers > 0 || values > 1
            : row.Cells.Length == usualLength
                && (Matches(row) < 2 || kinds.Count(kind => kind <= CellKind.One) > 2)
                && (kinds.Any(kind => kind <= CellKind.One) || kinds[row.Extent - 1] is CellKind.Number && texts == 1);
    }

    /// <summary>Items may be called 1, 2, 3, and pandas calls columns 0, 1, 2. Answers repeat; names do not.</summary>
    private bool IsNumberedHeader(TextRow row, CellKind[] kinds)
    {
        string[] numbers = [.. row.Cells.Where((cell, at) => kinds[at] is not (CellKind.Text or CellKind.Empty))];
        if (
            numbers.Length < 2
            || numbers.Distinct().Count() < numbers.Length
            || numbers.Any(cell => cell[0] is < '0' or > '9')
        )
        {
            return false;
        }

        // The corner of a table with row labels is empty or a word, where its rows have numbers.
        string[] below = [.. rows.Where(other => other.Line > row.Line && other.Extent > 0).Select(other => other[0])];
        var corner = kinds[0] is CellKind.Empty or CellKind.Text && below.Length > 2 && NameText.AreCounted(below);

        // Skills may have any numbers, since the rows of Q hold only zeros and ones.
        var isCorner = row[0].Length == 0 || ColumnRoles.Of(row[0]) != ColumnRole.Other;
        var bits = numbers.Count(hints.Cells.IsBinary);
        return (hints.MayLackAnswers && (isCorner ? bits < numbers.Length : kinds[0] == CellKind.Text && bits == 0))
            || (numbers.Length >= 5 && bits * 4 <= numbers.Length)
            || (NameText.AreCounted(numbers) && (numbers[^1] != "1" || corner))
            || (numbers.Length >= 3 && numbers.All(cell => NameText.Number(cell) >= 100))
            || (Matches(row) == numbers.Length && !numbers.All(hints.Cells.IsBinary));
    }
}
