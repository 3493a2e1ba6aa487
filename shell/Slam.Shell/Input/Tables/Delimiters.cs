using CsvHelper;

namespace Slam.Shell;

/// <summary>
/// Finds the delimiter: the one that cuts the first lines into the most cells that look like answers.
/// </summary>
internal static class Delimiters
{
    private const int Rows = 40;

    /// <summary>Also passes over Excel's <c>sep=</c> line, which <paramref name="lines"/> then counts.</summary>
    public static char Choose(PeekStream stream, InputFile file, TableHints hints, out int lines)
    {
        var head = Head(stream, file);
        var length = head.Span.IndexOfAny("\r\n"u8);
        var first = head.Span[..Math.Max(length, 0)].TrimStart((byte)'"');
        var declared =
            first.Length > 4
            && System.Text.Ascii.EqualsIgnoreCase(first[..4], "sep="u8)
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

            if (size >= InputLimits.LineBytes || head.Span.CountAny("\r\n"u8) >= Rows + (2L * file.Options.Skip))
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
                .Select(mark => Score(mark == ' ' ? WithoutTabs(head) : head, mark, skip)),
        ];

        // Names hold spaces and numbers more often than they hold the other marks, so spaces must win clearly.
        var best = cuts.Where(cut => cut.Score > 0).MaxBy(cut => cut.Mark == ' ' ? cut.Score / 1.6 : cut.Score);

        // In a list such as 1;2 the marks cut out numbers too, but not the same count in every line.
        var doubtful = mayLackAnswers && best is { IsEven: false } or { Mark: ' ', IsMostlyAnswers: false };
        var even = doubtful ? cuts.FirstOrDefault(cut => cut.IsEven && cut.Mark != ' ') : null;
        return (even ?? best)?.Mark ?? ',';
    }

    private static byte[] WithoutTabs(ReadOnlyMemory<byte> head)
    {
        var copy = head.ToArray();
        copy.AsSpan().Replace((byte)'\t', (byte)' ');
        return copy;
    }

    private static Cut Score(ReadOnlyMemory<byte> head, char delimiter, int skip)
    {
        using var csv = CsvReader.Create(head, Options(delimiter) with { AllowLineBreaksInQuotes = false });
        var (score, counts) = (0.0, new List<int>());
        for (var rows = 0; rows < Rows && csv.Read(); )
        {
            if (csv.LineNumber <= skip || csv.RawRecord.IsEmpty)
            {
                continue;
            }

            rows++;
            counts.Add(0);
            score += csv.FieldCount > 1 ? 0.1 : 0;
            for (var column = 0; column < Math.Min(csv.FieldCount, 200); column++)
            {
                var cell = Cells.Trim(csv.GetSpan(column));

                // A run of blanks is one delimiter.
                counts[^1] += delimiter == ' ' && cell.IsEmpty ? 0 : 1;
                score += Cells.Standard.Kind(cell) switch
                {
                    CellKind.Zero or CellKind.One or CellKind.Missing => csv.FieldCount > 1 ? 4 : 0,
                    CellKind.Number when cell.Length == 1 && csv.FieldCount > 1 => 1,
                    _ => 0,
                };
            }
        }

        return new(delimiter, score, counts.Distinct().ToArray() is [> 1], score > 2.5 * counts.Sum());
    }

    /// <summary>What a mark makes of the first lines. It is even if it cuts each into as many cells.</summary>
    private sealed record Cut(char Mark, double Score, bool IsEven, bool IsMostlyAnswers);
}
