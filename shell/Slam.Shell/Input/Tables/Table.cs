using System.Runtime.CompilerServices;

namespace Slam.Shell;

/// <summary>
/// The one reader behind responses, Q and pattern files. It keeps the first rows, from which the layout is worked out,
/// and then gives every row of data once, checked for its length.
/// </summary>
internal sealed class Table : IDisposable
{
    private const int SampleRows = 256;
    private const int SampleSize = 1 << 21;

    private readonly RowSource source;
    private readonly (long First, long Last)[] ignoredLines;
    private readonly TableHints hints;

    // All rows of data as they stand in the file. Those beyond the first can be taken only once.
    private readonly IEnumerable<TextRow> rows;
    private KeptRows replay;
    private Func<TextRow, TextRow?> change = row => row;
    private int emptyRun;

    private Table(InputFile file, RowSource source, TableHints hints)
    {
        (File, this.source, this.hints, Cells) = (file, source, hints, hints.Cells);
        ignoredLines = [.. file.Options.IgnoredLines.Select(text => LineRange(file, text))];
        var top = ReadTop();
        if (top.All(row => row.Extent == 0))
        {
            throw file.Fail(1, 0, "The file is empty.", "Check that it is the right file and was saved in full.");
        }

        var filled = top.FindAll(row => row.Extent > 0);
        if (Sequences.Unfold(file, filled, filled.Concat(Rest(source).Where(row => row.Extent > 0))) is { } answers)
        {
            (this.source, IsWhole, IsUnfolded) = (new KeptRows(answers, source), false, true);
            top = ReadTop();
        }

        var first = top.FindIndex(row => row.Extent > 0);
        var (header, data) = (file.IsHeaded || IsUnfolded ? HeaderRow.Yes : file.Options.Header) switch
        {
            HeaderRow.Yes => (first, first + 1),
            HeaderRow.No => (-1, 0),
            _ => new HeaderFinder(top, hints, Delimiter == ' ').Find(),
        };
        Sample = [.. top.Skip(data).Where(row => row.Extent > 0)];
        if (Sample.Length == 0)
        {
            throw file.Fail(
                top[data - 1].Line,
                0,
                "There are no rows of data below this header.",
                "Check that the file was saved in full." + file.Offer("If this row is data, add {0}header no.")
            );
        }

        Header = header < 0 ? null : WithPoints(Aligned(top[header]));
        var length = Header?.Cells.Length ?? TextRow.UsualLength(Sample);
        Width = Math.Max(Header?.Extent ?? 0, Math.Min(length, Sample.Max(row => row.Extent)));
        NoteTitles(top.Take(header < 0 ? data : header).Where(row => row.Extent > 0));
        Row = replay = new KeptRows(top.Skip(data));
        rows = top.Skip(data).Concat(Rest(this.source));
    }

    public InputFile File { get; }

    public Cells Cells { get; }

    public char Delimiter => source.Delimiter;

    /// <summary>The names, each above its column; null without a header.</summary>
    public TextRow? Header { get; }

    /// <summary>The first rows of data that hold something.</summary>
    public TextRow[] Sample { get; private set; }

    /// <summary>Whether the file holds sequences, and the table a row for each of their answers.</summary>
    public bool IsUnfolded { get; }

    /// <summary>Each sees every row as it is read, and may refuse it.</summary>
    public List<Func<RowSource, InputException?>> Checks { get; } = [];

    /// <summary>Whether the sample is all the data there is.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>The cells that each row must have. Any more must be empty.</summary>
    public int Width { get; set; }

    /// <summary>Whether a row may have any number of cells.</summary>
    public bool MayBeRagged { get; set; }

    /// <summary>Whether some text so far was not UTF-8, and was taken for Windows-1252.</summary>
    public bool GuessedEncoding => source.GuessedEncoding;

    /// <summary>The current row.</summary>
    public RowSource Row { get; private set; }

    /// <summary>How many rows of <see cref="Width"/> or more empty cells came just before the current row.</summary>
    public int EmptyRowsBefore { get; private set; }

    public static Table Open(InputFile file, TableHints hints)
    {
        var source = file.Rows is { } rows ? KeptRows.Of(rows) : FileFormats.Open(file, hints);
        try
        {
            return new(file, source, hints);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Moves to the next row that holds something.</summary>
    public bool Next()
    {
        (EmptyRowsBefore, emptyRun) = (0, 0);
        while (Advance())
        {
            if (Row.FirstFilled(0) >= 0)
            {
                var fits = Row.Count == Width || (Row.Count > Width && Row.FirstFilled(Width) < 0) || MayBeRagged;
                var refusal = fits ? null : Ragged();
                foreach (var check in Checks)
                {
                    refusal ??= check(Row);
                }

                return refusal is null ? true : throw refusal;
            }

            CountEmptyRow(Row.Line);
            EmptyRowsBefore += Row.Count >= Math.Max(Width, 2) ? 1 : 0;
        }

        return false;
    }

    /// <summary>Changes or drops rows, before any is read. A header that recurs stays as it is.</summary>
    public void Rewrite(Func<TextRow, TextRow?> next)
    {
        TextRow? Changed(TextRow? row) =>
            row is { Extent: > 0 } && Header?.Cells.SequenceEqual(row.Cells) != true ? next(row) : row;
        var before = change;
        (Sample, change) = ([.. Sample.Select(Changed).OfType<TextRow>()], row => Changed(before(row)));
        Row = replay = new KeptRows(rows.Select(change).OfType<TextRow>());
    }

    /// <summary>Finds rows without using them up: among the first, or failing that in a second reading of a file.</summary>
    public TextRow[] Search(Func<TextRow, bool> wanted)
    {
        var isDone =
            Sample.Any(wanted) || IsWhole || File.Rows is not null || File.Path == "-" || RealPath.IsDevice(File.Path);
        using var again = isDone ? null : Open(new(File.Path, File.Options, File.FlagPrefix, File.Cancellation), hints);
        return [.. (again?.rows.Select(change).OfType<TextRow>() ?? Sample).Where(wanted)];
    }

    public string Name(int column) => CsvRows.Unguard(Header?[column] ?? "");

    /// <summary>A column as messages call it: by its name, or else its number.</summary>
    public string Label(int column) => Name(column).Length > 0 ? NameText.Quoted(Name(column)) : $"column {column + 1}";

    /// <summary>Columns as an option takes them: by name where that is safe to type, or else by number.</summary>
    public string Argument(params int[] columns)
    {
        bool IsSafe(string name) =>
            Header?.Cells.Count(name.Equals) == 1 && name.All(c => char.IsLetter(c) || " _.()".Contains(c));
        var text = string.Join(
            ',',
            columns.Select(at => Name(at) is [_, ..] name && IsSafe(name) ? name : $"{at + 1}")
        );
        return text.AsSpan().ContainsAny(" ()") ? $"\"{text}\"" : text;
    }

    public ColumnRole Role(int column) =>
        ColumnRoles.Of(Name(column)) is var role && role == ColumnRole.Other && HoldsVerdicts(column)
            ? ColumnRole.Response
            : role;

    /// <summary>Whether each of these roles has a column.</summary>
    public bool HasRoles(params ColumnRole[] roles) =>
        Header is not null && !roles.Except(Enumerable.Range(0, Width).Select(Role)).Any();

    /// <summary>Whether it has no name, or the one that pandas or readr gave it on an earlier trip.</summary>
    public bool IsUnnamed(int column) => Name(column) is "" or "Unnamed: 0" or "...1";

    public bool IsPlain(int column) => ColumnRoles.IsPlain(Name(column), Role(column));

    /// <summary>How many different values these columns have together in the first rows.</summary>
    public int Distinct(params int[] columns) => Sample.DistinctBy(row => string.Join('\n', row.At(columns))).Count();

    public bool Any(int column, Func<string, bool> test) => Sample.Any(row => test(row[column]));

    public bool HoldsAnswers(int column) =>
        (Any(column, Cells.IsBinary) && !Any(column, cell => Cells.Kind(cell) > CellKind.Missing))
        || HoldsVerdicts(column);

    /// <summary>Whether the column says "correct", and mostly holds such words.</summary>
    public bool HoldsVerdicts(int column) =>
        Any(column, cell => cell.Equals("correct", StringComparison.OrdinalIgnoreCase))
        && SampleOf(column).Count(cell => Cells.Verdict(cell) is not null) * 2 > SampleOf(column).Count(Cells.IsGiven);

    public string[] SampleOf(int column) => [.. Sample.Select(row => row[column])];

    public bool IsBlank(int column) => Name(column).Length == 0 && Sample.All(row => row[column].Length == 0);

    public bool HoldsLabels(int column) => Labels.Are(SampleOf(column), Cells);

    /// <summary>The column that a flag gives by name or by number; -1 if the flag is not set.</summary>
    public int Find(string wanted, string flag)
    {
        bool IsWanted(int column) => wanted.Length > 0 && NameText.Key(Name(column)) == NameText.Key(wanted);
        int[] named = [.. Enumerable.Range(0, Width).Where(IsWanted)];
        var number = NameText.Number(wanted);
        static string Choices(TextRow header) => NameText.Listing(header.Cells.Where(name => name.Length > 0));
        return wanted.Length == 0 ? -1
            : named.Length > 1
                ? throw FailAtHeader(
                    named[1],
                    $"Two columns are called {NameText.Quoted(wanted)}.",
                    $"Give {flag} the number of one."
                )
            : named.Length == 1 ? named[0]
            : number >= 1 && number <= Width ? (int)number - 1
            : throw FailAtHeader(
                -1,
                $"There is no column {NameText.Quoted(wanted)} for {flag}.",
                $"Give a number from 1 to {Width}{(Header is null ? "" : $" or one of {Choices(Header)}")}."
            );
    }

    /// <summary>The columns of a list such as A,B, unless one column bears it whole.</summary>
    public int[] FindAll(string list, string flag) => [.. Listed(list).Select(name => Find(name, flag))];

    /// <summary>Whether the header has all the names of such a list.</summary>
    public bool Has(string list) => Listed(list) is [_, ..] names && names.All(IsName);

    /// <summary>The columns that the options do not leave aside.</summary>
    public List<int> Columns()
    {
        var flag = File.FlagPrefix + "ignore";
        IEnumerable<int> Named(string text)
        {
            if (
                NumberRange.Parse(text) is not var (first, last)
                || Header?.Cells.Contains(text) == true
                || first == last && NameText.Number(text) >= 0
            )
            {
                return [Find(text, flag)];
            }

            return first >= 1 && first <= last && last <= Width
                ? Enumerable.Range((int)first - 1, (int)(last - first) + 1)
                : throw FailAtHeader(
                    -1,
                    $"There are no columns {NameText.Quoted(text)} for {flag}.",
                    $"Give a rising range within 1-{Width}."
                );
        }

        return [.. Enumerable.Range(0, Width).Except(File.Options.IgnoredColumns.SelectMany(Named))];
    }

    public InputException Fail(int column, string message, string remedy) =>
        File.Fail(Row.Line, column, message, remedy);

    public InputException FailAtHeader(int column, string message, string remedy) =>
        File.Fail((Header ?? Sample[0]).Line, column, message, remedy);

    public void Dispose()
    {
        replay.Dispose();
        source.Dispose();
    }

    private static (long, long) LineRange(InputFile file, string text) =>
        NumberRange.Parse(text) is var (first, last) && first >= 1 && first <= last
            ? (first, last)
            : throw file.Fail(
                $"{NameText.Quoted(text)} names no lines for {file.FlagPrefix}ignore-lines.",
                "Give numbers from 1 or rising ranges, as in 2,40-42."
            );

    private bool IsName(string name) => new NameLookup(Header?.Cells ?? []).Exact(name) >= 0;

    private string[] Listed(string list) =>
        list.Contains(',') && IsName(list) ? [list] : list.Split(',', StringSplitOptions.RemoveEmptyEntries);

    private bool NextOf(RowSource from)
    {
        while (from.Next())
        {
            File.Cancellation.ThrowIfCancellationRequested();
            if (ignoredLines.Length == 0 || !IsIgnored(from.Line))
            {
                return true;
            }
        }

        return false;
    }

    private IEnumerable<TextRow> Rest(RowSource from)
    {
        while (NextOf(from))
        {
            yield return from.Keep();
        }
    }

    private bool IsIgnored(long line) => ignoredLines.Any(range => range.First <= line && line <= range.Last);

    private bool Advance()
    {
        if (Row == replay && replay.Next())
        {
            return true;
        }

        Row = source;
        return !IsWhole && NextOf(source);
    }

    private List<TextRow> ReadTop()
    {
        var top = new List<TextRow>();
        for (var (filled, size) = (0, 0L); filled < SampleRows && (size < SampleSize || filled < 3); )
        {
            if (!NextOf(source))
            {
                IsWhole = true;
                break;
            }

            if (source.Line <= File.Options.Skip)
            {
                continue;
            }

            if (source.FirstFilled(0) >= 0)
            {
                top.Add(source.Keep());
                (filled, size, emptyRun) = (filled + 1, size + top[^1].Cells.Sum(cell => 1L + cell.Length), 0);
                continue;
            }

            CountEmptyRow(source.Line);
            if (source.Count > 1)
            {
                // Empty rows are alike, so a long run shares one.
                top.Add(emptyRun > 1 && top is [.., { Extent: 0 } last] ? last : source.Keep());
                size += emptyRun > 1 ? 1 : source.Count;
            }
        }

        return top;
    }

    private void CountEmptyRow(long line)
    {
        if (++emptyRun > InputLimits.EmptyRowsInARow)
        {
            throw File.Fail(
                line,
                -1,
                $"More than the limit of {NameText.Counted(InputLimits.EmptyRowsInARow, "empty row")} in a run.",
                "Remove them."
            );
        }
    }

    /// <summary>R writes no name over its row names, and NumPy starts a header with "#".</summary>
    private TextRow Aligned(TextRow header)
    {
        var length = TextRow.UsualLength(Sample);
        var names = header.Cells switch
        {
            ["#", .. var rest] when rest.Length == length => rest,
            [['#', ' ', ..] first, .. var rest] => [first[2..], .. rest],
            var all => all,
        };

        // One cell too many may also be a delimiter at the end of each row.
        var shifted =
            length == names.Length + 1
            && !(
                hints.MayLackAnswers
                && ColumnRoles.Of(names[^1]) == ColumnRole.Skill
                && Sample.Any(row => row.Cells.Length != length)
            )
            && HoldsLabels(0)
            && (Sample.Any(row => row.Extent == length) || hints.Names?.Find(names[0]) >= 0);
        return new(header.Line, shifted ? ["", .. names] : names);
    }

    /// <summary>A column headed by bare points holds the scores of the item before it, and takes over its name.</summary>
    private static TextRow WithPoints(TextRow header)
    {
        var points = HeaderFinder.PointsIn(header);
        int[] titles = [.. points.Select(at => at - 1)];
        return header
            .With(points, j => $"{header[titles[j]]} ({header[points[j]]} pts)")
            .With(titles, j => $"{header[titles[j]]} [Response]");
    }

    private void NoteTitles(IEnumerable<TextRow> titles)
    {
        var doubtful = titles.Where(row =>
            Header is null || (Delimiter != ' ' && row.Cells.Count(cell => cell.Length > 0) >= Math.Max(Width, 2))
        );
        static string Shown(TextRow row) => $"line {row.Line} ({NameText.Quoted(string.Join(' ', row.Cells).Trim())})";
        var offer = File.Offer("Say where the table starts with {0}skip and {0}header.");
        File.Note("skipped-lines", doubtful.Select(Shown), lines => $"Passed over as a title: {lines}.{offer}");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private InputException Ragged() =>
        Fail(
            Row.Count < Width ? Row.Count : Row.FirstFilled(Width),
            $"The row has {NameText.Counted(Row.Count, "cell")}, "
                + $"but {(Header is null ? "the table" : "the header")} has {Width}.",
            "Give every row one cell a column, quote text that holds the delimiter, and remove notes below the table."
                + File.Offer(
                    $"To leave the row aside, add {{0}}ignore-lines {Row.Line}. If the table was misjudged, set {{0}}delimiter or {{0}}skip."
                )
        );
}
