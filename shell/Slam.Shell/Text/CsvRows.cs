using System.Buffers;
using System.Globalization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Writes CSV cell by cell, in no locale, with no text that a spreadsheet would run as a formula.</summary>
internal sealed class CsvRows(TextWriter writer)
{
    // Semicolons and tabs are quoted too: in some locales a spreadsheet starts a new cell there.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");
    private static readonly SearchValues<char> StartFormula = SearchValues.Create("=+-@＝＋－＠");
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789.");

    private bool inRow;

    /// <summary>The cell for a user's text. An apostrophe goes before whatever would start a formula.</summary>
    public static string Cell(string text)
    {
        var safe = IsFormula(text) ? "'" + text : text;
        return safe.AsSpan().ContainsAny(NeedQuotes) || safe.AsSpan().Trim().Length != safe.Length
            ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : safe;
    }

    /// <summary>The text that <see cref="Cell"/> guarded with an apostrophe; any other text as it is.</summary>
    public static string Unguard(string text) => text.StartsWith('\'') && IsFormula(text.AsSpan(1)) ? text[1..] : text;

    public CsvRows Text(string text) => Raw(Cell(text));

    public CsvRows Texts(IEnumerable<string> texts) => texts.Aggregate(this, (rows, text) => rows.Text(text));

    /// <summary>A number, in full unless a format is given; an empty cell if it is absent or not finite.</summary>
    public CsvRows Number(double? value, string? format = null)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return Raw("");
        }

        Span<char> digits = stackalloc char[32];
        return number.TryFormat(digits, out var length, format, CultureInfo.InvariantCulture)
            ? Raw(digits[..length])
            : Raw(OutputText.Number(number));
    }

    /// <summary>One cell an attribute, because spreadsheets strip the leading zeros of a bit string.</summary>
    public CsvRows Pattern(AttributePattern pattern)
    {
        for (var k = 0; k < pattern.Length; k++)
        {
            Raw(pattern.Has(k) ? "1" : "0");
        }

        return this;
    }

    /// <summary>Cells that are already safe CSV.</summary>
    public CsvRows Raw(ReadOnlySpan<char> cells)
    {
        if (inRow)
        {
            writer.Write(',');
        }

        writer.Write(cells);
        inRow = true;
        return this;
    }

    public void EndRow()
    {
        writer.Write('\n');
        inRow = false;
    }

    // A plain negative number, such as the id -17, is no formula.
    private static bool IsFormula(ReadOnlySpan<char> text) =>
        text is ['\t' or '\r' or '\n', ..]
        || (
            text.TrimStart() is [var first, .. var rest]
            && StartFormula.Contains(first)
            && !(first == '-' && rest.Length > 0 && !rest.ContainsAnyExcept(Digits))
        );
}
