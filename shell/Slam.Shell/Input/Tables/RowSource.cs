using System.Text;

namespace Slam.Shell;

/// <summary>A row that is kept: its line from 1, and its trimmed cells.</summary>
internal sealed record TextRow(long Line, string[] Cells)
{
    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>A cell; empty beyond the end.</summary>
    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";

    public string[] At(int[] columns) => Array.ConvertAll(columns, column => this[column]);

    /// <summary>The row with other cells in those of these columns that it has, each given by its place among them.</summary>
    public TextRow With(int[] columns, Func<int, string> cell)
    {
        string[] cells = [.. Cells];
        foreach (var (at, column) in columns.Index().Where(column => column.Item < cells.Length))
        {
            cells[column] = cell(at);
        }

        return new(Line, cells);
    }

    /// <summary>The commonest number of cells; 0 without rows.</summary>
    public static int UsualLength(IEnumerable<TextRow> rows) =>
        rows.CountBy(row => row.Cells.Length).DefaultIfEmpty().MaxBy(pair => pair.Value).Key;
}

/// <summary>A cursor over rows. Cells are bytes, valid until the next row, so that reading allocates nothing.</summary>
internal abstract class RowSource : IDisposable
{
    public long Line { get; protected set; }

    /// <summary>The number of cells in this row.</summary>
    public int Count { get; protected set; }

    /// <summary>A space stands for runs of blanks; zero for a source that is not text.</summary>
    public char Delimiter { get; protected init; }

    /// <summary>Whether <see cref="Text"/> has met bytes that are not UTF-8.</summary>
    public bool GuessedEncoding { get; private set; }

    /// <summary>A cell without its quotes and the blanks around it.</summary>
    public abstract ReadOnlySpan<byte> this[int column] { get; }

    public abstract bool Next();

    public string Text(int column)
    {
        var cell = this[column];
        GuessedEncoding |= cell.Length > 0 && !System.Text.Unicode.Utf8.IsValid(cell);
        return Cells.Text(cell);
    }

    /// <summary>These cells as they stand in the file, with their delimiters; empty if that is not at hand.</summary>
    public virtual ReadOnlySpan<byte> Raw(int column, int count) => [];

    /// <summary>The whole lines within some bytes after this row, as they stand in the file; empty if they are not at hand.</summary>
    public virtual ReadOnlyMemory<byte> PeekLines(int bytes) => default;

    /// <summary>Passes over the first of those lines.</summary>
    public virtual void SkipLines(int count, int bytes) { }

    /// <summary>The first cell from this one on that holds something, or -1.</summary>
    public int FirstFilled(int column)
    {
        while (column < Count && this[column].IsEmpty)
        {
            column++;
        }

        return column < Count ? column : -1;
    }

    public TextRow Keep()
    {
        var cells = new string[Count];
        for (var column = 0; column < Count; column++)
        {
            cells[column] = Text(column);
        }

        return new(Line, cells);
    }

    public abstract void Dispose();
}

/// <summary>Rows that already are strings: those of a sheet, and those kept while a layout was worked out.</summary>
internal sealed class KeptRows(IEnumerable<TextRow> rows, IDisposable? owned = null) : RowSource
{
    private readonly IEnumerator<TextRow> cursor = rows.GetEnumerator();

    public override ReadOnlySpan<byte> this[int column] =>
        cursor.Current.Cells[column] switch
        {
            "" => [],
            "0" => "0"u8,
            "1" => "1"u8,
            var text => Encoding.UTF8.GetBytes(text),
        };

    /// <summary>The rows of a table that holds values, not text.</summary>
    public static KeptRows Of(IEnumerable<IEnumerable<object?>> rows, IDisposable? owned = null) =>
        new(rows.Select((values, at) => new TextRow(at + 1, [.. values.Select(Cells.Of)])), owned);

    public override bool Next()
    {
        var more = cursor.MoveNext();
        (Line, Count) = more ? (cursor.Current.Line, cursor.Current.Cells.Length) : (Line, 0);
        return more;
    }

    public override void Dispose()
    {
        cursor.Dispose();
        owned?.Dispose();
    }
}
