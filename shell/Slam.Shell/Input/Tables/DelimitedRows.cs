using System.Runtime.CompilerServices;
using CsvHelper;

namespace Slam.Shell;

/// <summary>The rows of delimited text, split by CsvHelper.</summary>
internal sealed class DelimitedRows : RowSource
{
    /// <summary>Stands for a blank in fixed columns, so that nothing trims it.</summary>
    public const char FixedBlank = '\u001F';

    private readonly InputFile file;
    private readonly PeekStream stream;
    private readonly RewindStream text;

    // Where blanks delimit, the fields that are not just the gap between two of them.
    private readonly List<int> fields = [];
    private bool gaps;
    private CsvReader csv;

    // Where the parser started, or where the next must start if lines were taken past it: at the last one's line feed.
    private long linesBefore;
    private long bytesBefore;
    private bool isPassed;

    // Where the lines that were peeked at start.
    private long peeked;
    private int breaks;

    public DelimitedRows(PeekStream stream, InputFile file, TableHints hints)
    {
        (this.stream, this.file, text) = (stream, file, new(stream));
        Delimiter = Delimiters.Choose(stream, file, hints, out var skipped);
        linesBefore = skipped;
        var isFixed = hints.IsFixed && Delimiter == ' ';
        stream.Swap =
            isFixed ? (' ', FixedBlank)
            : Delimiter == ' ' ? ('\t', ' ')
            : null;
        Delimiter = isFixed ? '\t' : Delimiter;
        csv = CsvReader.Create(text, Delimiters.Options(Delimiter));
    }

    public override ReadOnlySpan<byte> this[int column] => Cells.Trim(csv.GetSpan(gaps ? fields[column] : column));

    public override bool Next()
    {
        try
        {
            if (isPassed)
            {
                csv.Dispose();
                (csv, isPassed) = (CsvReader.Create(text, Delimiters.Options(Delimiter)), false);
                csv.Read();
            }

            if (!csv.Read())
            {
                return false;
            }
        }
        catch (CsvFormatException)
        {
            throw Delimiters.LineTooLong(file, Math.Max(Line, linesBefore) + breaks + 1);
        }

        var raw = csv.RawRecord;
        (Line, Count, breaks) = (csv.LineNumber + linesBefore, csv.FieldCount, 0);
        if (raw.Length > InputLimits.LineBytes)
        {
            throw Delimiters.LineTooLong(file, Line);
        }

        gaps = Delimiter == ' ' && (raw is [] or [(byte)' ', ..] or [.., (byte)' '] || raw.IndexOf("  "u8) >= 0);
        if (gaps)
        {
            CloseGaps();
        }

        if (Count > InputLimits.Columns)
        {
            throw file.Fail(
                Line,
                InputLimits.Columns,
                $"The row has more than the limit of {NameText.Counted(InputLimits.Columns, "cell")}.",
                "Give each row a line of its own, and remove columns that are not needed."
            );
        }

        if (raw.ContainsAny((byte)'\n', (byte)'\r'))
        {
            CheckQuotes();
        }

        return true;
    }

    public override ReadOnlySpan<byte> Raw(int column, int count)
    {
        var (first, last) = gaps ? (fields[column], fields[column + count - 1]) : (column, column + count - 1);
        var record = csv.RawRecord;
        var end = csv.GetRawSpan(last);
        return record.Overlaps(csv.GetRawSpan(first), out var from) && record.Overlaps(end, out var to)
            ? record[from..(to + end.Length)]
            : [];
    }

    public override ReadOnlyMemory<byte> PeekLines(int bytes)
    {
        var place = bytesBefore + (isPassed ? 0 : csv.ByteOffset + csv.RawRecord.Length);
        var ahead = text.Peek(place, bytes);
        var lineBreak = ahead.Span switch
        {
            [(byte)'\n', ..] => 1,
            [(byte)'\r', (byte)'\n', ..] => 2,
            _ => 0,
        };
        peeked = place + lineBreak;
        return lineBreak == 0 ? default : ahead[lineBreak..(ahead.Span.LastIndexOf((byte)'\n') + 1)];
    }

    public override void SkipLines(int count, int bytes)
    {
        if (count > 0)
        {
            (Line, breaks) = (Line + breaks + count, 0);
            (linesBefore, bytesBefore, isPassed) = (Line - 1, peeked + bytes - 1, true);
            text.MoveTo(bytesBefore);
        }
    }

    public override void Dispose()
    {
        csv.Dispose();
        stream.Dispose();
    }

    private void CloseGaps()
    {
        fields.Clear();
        for (var field = 0; field < csv.FieldCount; field++)
        {
            if (!csv.GetRawSpan(field).IsEmpty)
            {
                fields.Add(field);
            }
        }

        Count = fields.Count;
    }

    /// <summary>
    /// A stray quotation mark would swallow the rows after it into one cell, and nobody would miss them.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CheckQuotes()
    {
        for (var column = 0; column < Count; column++)
        {
            var cell = csv.GetRawSpan(gaps ? fields[column] : column).Trim(" \t"u8);
            var inner = Math.Max(cell.Count((byte)'\n'), cell.Count((byte)'\r'));
            var closed =
                cell is [(byte)'"', .. var inside, (byte)'"'] && inside.Count((byte)'"') == 2 * inside.Count("\"\""u8);
            var holdsRows =
                Count > 2
                && Delimiter != ' '
                && cell.Count((byte)Delimiter) >= (long)inner * (Count - 1)
                && cell.Count([(byte)Delimiter, (byte)'0']) + cell.Count([(byte)Delimiter, (byte)'1']) > inner;
            if (inner > 0 && (!closed || holdsRows))
            {
                throw file.Fail(
                    Line + breaks,
                    column,
                    "A quotation mark opens this cell and is not closed before the next rows.",
                    "Close it or remove it; within a quoted cell, write it twice."
                );
            }

            breaks += inner;
        }
    }
}
