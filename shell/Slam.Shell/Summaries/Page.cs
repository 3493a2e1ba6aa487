using System.Globalization;
using System.Text;
using Wcwidth;

namespace Slam.Shell;

/// <summary>A readable summary. All text is taken literally: no markup, no control characters.</summary>
/// <remarks>It is written as UTF-8. A file or a pipe has a screen width of 0, and only a styled page has bold headings.</remarks>
internal sealed class Page(Stream output, int screenWidth = 0, bool styled = false)
{
    private const string Indent = "  ";
    private bool started;

    /// <summary>The columns that prose is wrapped to.</summary>
    public int Width { get; } = screenWidth == 0 ? 100 : Math.Clamp(screenWidth, 40, 120);

    /// <summary>A number with this many decimals, in any locale; a dash if it is absent or not finite.</summary>
    public static string Number(double? value, int decimals) =>
        value is { } number && double.IsFinite(number)
            ? number.ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";

    /// <summary>A share from 0 to 1 as a percentage with one decimal.</summary>
    public static string Percent(double share) => share is > 0 and < 0.0005 ? "<0.1%" : Number(100 * share, 1) + "%";

    /// <summary>A count with its noun, as in "1,625 patterns" or "1 pattern".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Starts a section, after an empty line.</summary>
    public void Heading(string text)
    {
        var printable = OutputText.Printable(text);
        Write((started ? "\n" : "") + (styled ? $"\e[1m{printable}\e[0m" : printable));
    }

    /// <summary>One line, as it is.</summary>
    public void Line(string text = "") => Write(OutputText.Printable(text));

    /// <summary>The line on how files were understood, if there is one. It is never wrapped, so that it can be searched for.</summary>
    public void Reading(string line)
    {
        if (line.Length > 0)
        {
            Line(Indent + line);
        }
    }

    /// <summary>Indented prose, wrapped at spaces.</summary>
    public void Paragraph(string text)
    {
        var line = new StringBuilder(Indent);
        foreach (var word in OutputText.Printable(text).Split(' '))
        {
            if (line.Length > 2 * Indent.Length && line.Length + word.Length >= Width)
            {
                Write(line.ToString().TrimEnd());
                line.Clear().Append(Indent).Append(Indent);
            }

            line.Append(word).Append(' ');
        }

        Write(line.ToString().TrimEnd());
    }

    /// <summary>
    /// An indented table. Columns of numbers, except one if named, are aligned right. No cell is cut.
    /// </summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, int leftAligned = -1)
    {
        IReadOnlyList<string>[] all = [headers, .. rows];
        string[][] cells = [.. all.Select(row => row.Select(OutputText.Printable).ToArray())];
        int[] widths = [.. headers.Select((_, c) => cells.Max(row => Columns(row[c])))];
        bool[] numeric = [.. headers.Select((_, c) => c != leftAligned && cells.Skip(1).All(row => IsNumber(row[c])))];
        foreach (var row in cells)
        {
            var padded = row.Select(
                (cell, c) =>
                {
                    var padding = new string(' ', widths[c] - Columns(cell));
                    return numeric[c] ? padding + cell : cell + padding;
                }
            );
            Write((Indent + string.Join("  ", padded)).TrimEnd());
        }
    }

    private static int Columns(string cell) => UnicodeCalculator.GetWidth(cell);

    private static bool IsNumber(string cell) => cell.All(c => char.IsAsciiDigit(c) || "+-.,%e<> ".Contains(c));

    private void Write(string line)
    {
        started = true;
        output.Write(Encoding.UTF8.GetBytes(line + "\n"));
    }
}
