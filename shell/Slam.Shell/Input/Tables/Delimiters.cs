using System.Text;
using CsvHelper;

namespace Slam.Shell;

/// <summary>
/// Finds the delimiter: the one that gives a known header, or cuts the first lines into the most cells like answers.
/// </summary>
internal static class Delimiters
{
    private const int MostRows = 40;
    private const int MostColumns = 200;

    /// <summary>Also passes over Excel's <c>sep=</c> line, which <paramref name="lines"/> then counts.</summary>
    public static char Choose(PeekStream stream, InputFile file, TableHints hints, out int lines)
    {
        var head = Head(stream, file);
        var length = head.Span.IndexOfAny("\r\n"u8);
        var first = head.Span[..Math.Max(length, 0)].TrimStart((byte)'"');
        var declared =
            first.Length > 4
            && Ascii.EqualsIgnoreCase(first[..4], "sep="u8)
            && IsUsable((char)first[4])
            && !first[5..].ContainsAnyExcept(first[4], (byte)'"', (byte)' ');
        lines = declared ? 1 : 0;
        stream.Skip(declared ? length + (head.Span[length..].StartsWith("\r\n"u8) ? 2 : 1) : 0);
        return file.Options.Delimiter switch
        {
            "" => declared ? (char)first[4] : Best(head, file.Options.Skip, hints.MayLackAnswers),
            "tab" or "\\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            [var one] when IsUsable(one) => one,
            var other => throw file.Fail(
                $"{NameText.Quoted(other)} cannot be a delimiter.",
                "Give one ASCII punctuation mark, tab or space."
            ),
        };
    }

    public static CsvReaderOptions Options(char delimiter) =>
        new()
        {
            Separator = delimiter,
            HasHeader = false,
            TrimWhitespace = delimiter != ' ',
            TrackLineNumbers = true,
            SkipEmptyLines = false,
            MaxRecordSize = InputLimits.LineBytes,
        };

    public static InputException LineTooLong(InputFile file, long line) =>
        file.Fail(
            line,
            -1,
            $"The row is longer than the limit of {InputLimits.LineBytes >> 20} MiB.",
            "Check for a quotation mark that is never closed, and that each row has a line of its own."
        );

    private static bool IsUsable(char mark) =>
        mark is '\t' or (>= ' ' and <= '~' and not '"') && !char.IsAsciiLetterOrDigit(mark);

    /// <summary>The start of the text, long enough to hold some whole lines.</summary>
    private static ReadOnlyMemory<byte> Head(PeekStream stream, InputFile file)
    {
        for (var size = 1 << 14; ; size *= 4)
        {
            var head = stream.Peek(size + 1);
            var end = head.Span.LastIndexOfAny("\r\n"u8);
            if (head.Length <= size)
            {
                return head;
            }

            if (size >= InputLimits.LineBytes || head.Span.CountAny("\r\n"u8) >= MostRows + (2L * file.Options.Skip))
            {
                return end >= 0 ? head[..(end + 1)] : throw LineTooLong(file, 1);
            }
        }
    }

    private static char Best(ReadOnlyMemory<byte> head, int skip, bool mayLackAnswers)
    {
        Cut[] cuts =
        [
            .. "\t;,| "
                .Where(mark => head.Span.Contains((byte)mark))
                .Select(mark => Cut.Of(Rows(mark == ' ' ? WithPlainBlanks(head) : head, mark, skip), mark)),
        ];

        // Logs and lists of skills hold few answers or none, but their headers show the mark.
        var even = cuts.FirstOrDefault(cut => cut is { IsEven: true, Score: > 0, Mark: not ' ' });
        if (cuts.FirstOrDefault(cut => cut.NamesRoles && (cut.Mark != ' ' || even is null)) is { } headed)
        {
            return headed.Mark;
        }

        // Names hold spaces and numbers more often than they hold the other marks, so spaces must win clearly.
        var best = cuts.Where(cut => cut.Score > 0).MaxBy(cut => cut.Mark == ' ' ? cut.Score / 1.6 : cut.Score);

        // In a list such as 1;2 the marks cut out numbers too, but not the same count in every line.
        var doubtful = best is { Mark: ' ' }
            ? !best.IsMostlyAnswers && (mayLackAnswers || even is { Mark: '\t', HasAnswers: true })
            : mayLackAnswers && best is { IsEven: false };
        return (doubtful ? even ?? best : best)?.Mark ?? ',';
    }

    /// <summary>Tabs count as spaces, and the spaces in points such as "1.00 / 1" do not.</summary>
    private static byte[] WithPlainBlanks(ReadOnlyMemory<byte> head) =>
        Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(head.Span).Replace(" / ", "/").Replace('\t', ' '));

    private static List<string[]> Rows(ReadOnlyMemory<byte> head, char delimiter, int skip)
    {
        using var csv = CsvReader.Create(head, Options(delimiter) with { AllowLineBreaksInQuotes = false });
        var rows = new List<string[]>();
        while (rows.Count < MostRows && csv.Read())
        {
            if (csv.LineNumber > skip && !csv.RawRecord.IsEmpty)
            {
                var cells = Enumerable
                    .Range(0, Math.Min(csv.FieldCount, MostColumns))
                    .Select(column => Cells.Text(Cells.Trim(csv.GetSpan(column))));

                // A run of blanks is one delimiter.
                rows.Add([.. cells.Where(cell => delimiter != ' ' || cell.Length > 0)]);
            }
        }

        return rows;
    }

    /// <summary>What a mark makes of the first lines.</summary>
    /// <param name="Mark">The delimiter.</param>
    /// <param name="Score">Rises with the cells that look like answers.</param>
    /// <param name="IsEven">Whether it cuts each line below the titles into as many cells.</param>
    /// <param name="HasAnswers">Whether most lines hold one.</param>
    /// <param name="IsMostlyAnswers">Whether few cells are anything else.</param>
    /// <param name="NamesRoles">Whether it gives a header of items with persons or skills, which fits the rows below.</param>
    private sealed record Cut(
        char Mark,
        double Score,
        bool IsEven,
        bool HasAnswers,
        bool IsMostlyAnswers,
        bool NamesRoles
    )
    {
        public static Cut Of(List<string[]> rows, char mark)
        {
            static double Worth(string cell) =>
                Cells.Standard.Kind(cell) switch
                {
                    CellKind.Zero or CellKind.One or CellKind.Missing => 4,
                    CellKind.Number when cell.Length == 1 => 1,
                    _ => 0,
                };
            bool IsHeader(string[] row, int at) =>
                row.Select(ColumnRoles.Of).ToArray() is var roles
                && (
                    roles.Contains(ColumnRole.Item)
                    || (roles.Contains(ColumnRole.Skill) && roles.Contains(ColumnRole.Response))
                )
                && (roles.Contains(ColumnRole.Person) || roles.Contains(ColumnRole.Skill))
                && rows.Skip(at + 1).Count(other => other.Length == row.Length) * 2 >= rows.Count - at;

            // A decimal comma, as in 1,00, cuts off what only looks like an answer.
            int Decimals(string[] row) =>
                mark == ',' ? row.Skip(1).Count(cell => cell is "00" or ['0', '0', ' ' or '"' or '\t' or ';', ..]) : 0;
            var score = rows.Where(row => row.Length > 1).Sum(row => 0.1 + row.Sum(Worth) - (4 * Decimals(row)));
            var titles = rows.TakeWhile(row => row.Length < 2).Take(Math.Min(3, rows.Count / 4)).Count();
            return new(
                mark,
                score,
                rows.Skip(titles).Select(row => row.Length).Distinct().ToArray() is [> 1],
                score > 2 * rows.Count,
                score > 2.5 * rows.Sum(row => row.Length),
                rows.Take(10).Where(IsHeader).Any()
            );
        }
    }
}
