using Slam.Core;

namespace Slam.Shell;

/// <summary>Whether a table begins with a row of names.</summary>
public enum HeaderRow
{
    /// <summary>Decide from what the first rows hold.</summary>
    Auto,

    /// <summary>The first row holds names.</summary>
    Yes,

    /// <summary>The first row holds data.</summary>
    No,
}

/// <summary>How one file is laid out, where detection is not enough. Immutable; equal by content.</summary>
public sealed record TableOptions
{
    /// <summary>Detect everything.</summary>
    public static TableOptions Default { get; } = new();

    /// <summary>A workbook's sheet, by name or by number from 1. Empty: the first visible one with content.</summary>
    public string Sheet { get; init; } = "";

    /// <summary>One character, <c>tab</c>, or <c>space</c> for runs of blanks. Empty: detect.</summary>
    public string Delimiter { get; init; } = "";

    /// <summary>The encoding of text without a byte-order mark, such as <c>windows-1251</c>. Empty: detect.</summary>
    public string Encoding { get; init; } = "";

    /// <summary>Whether the first row after <see cref="Skip"/> holds names.</summary>
    public HeaderRow Header
    {
        get;
        init => field = Require.Defined(value, nameof(Header));
    }

    /// <summary>The number of lines to pass over at the top.</summary>
    public int Skip
    {
        get;
        init => field = Require.InRange(value, 0, int.MaxValue, nameof(Skip));
    }

    /// <summary>Columns to leave aside: by name, by number from 1, or by a range such as <c>2-8</c>.</summary>
    public ValueList<string> IgnoredColumns { get; init; } = [];

    /// <summary>Lines to leave aside: by number from 1, or by a range such as <c>40-42</c>.</summary>
    public ValueList<string> IgnoredLines { get; init; } = [];

    /// <summary>A copy with another <see cref="Sheet"/>.</summary>
    public TableOptions WithSheet(string sheet) => this with { Sheet = sheet };

    /// <summary>A copy with another <see cref="Delimiter"/>.</summary>
    public TableOptions WithDelimiter(string delimiter) => this with { Delimiter = delimiter };

    /// <summary>A copy with another <see cref="Encoding"/>.</summary>
    public TableOptions WithEncoding(string encoding) => this with { Encoding = encoding };

    /// <summary>A copy with another <see cref="Header"/>.</summary>
    public TableOptions WithHeader(HeaderRow header) => this with { Header = header };

    /// <summary>A copy with another <see cref="Skip"/>.</summary>
    public TableOptions WithSkip(int lines) => this with { Skip = lines };

    /// <summary>A copy with other <see cref="IgnoredColumns"/>.</summary>
    public TableOptions WithIgnoredColumns(IEnumerable<string> columns) =>
        this with
        {
            IgnoredColumns = ValueList.From(columns),
        };

    /// <summary>A copy with other <see cref="IgnoredLines"/>.</summary>
    public TableOptions WithIgnoredLines(IEnumerable<string> lines) =>
        this with
        {
            IgnoredLines = ValueList.From(lines),
        };
}
