using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Slam.Shell;

/// <summary>What a cell holds, as far as answers go. The first two are the answers' own values.</summary>
internal enum CellKind
{
    Zero,
    One,
    Empty,
    Missing,
    Number,
    Text,
}

/// <summary>Tells what cells hold, given the user's codes for a missing answer.</summary>
internal sealed class Cells(IEnumerable<string> missingCodes, bool scores = false)
{
    private readonly byte[][] codes = [.. missingCodes.Select(code => Encoding.UTF8.GetBytes(code.Trim()))];
    private readonly double[] numericCodes = [.. missingCodes.Select(code => Number(Encoding.UTF8.GetBytes(code)))];

    /// <summary>With the standard missing codes only.</summary>
    public static Cells Standard { get; } = new([]);

    /// <summary>Whether answers are scores. Every score above 0 then has the kind of a 1: its first step is right.</summary>
    public bool AreScores => scores;

    /// <summary>The score in a cell that has the kind of a 1.</summary>
    public static int Score(ReadOnlySpan<byte> cell) =>
        (Points(cell)?.Earned ?? Number(cell)) is > 1 and var score ? (int)score : 1;

    /// <summary>UTF-8 where the bytes are that, and otherwise Windows-1252.</summary>
    public static string Text(ReadOnlySpan<byte> cell) =>
        cell switch
        {
            [] => "",
            [(byte)'0'] => "0",
            [(byte)'1'] => "1",
            _ => (Utf8.IsValid(cell) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!)
                .GetString(cell)
                .Trim(),
        };

    /// <summary>The cell for a value of a workbook, a Parquet file or a database.</summary>
    public static string Of(object? value) =>
        value switch
        {
            null or DBNull => "",
            bool truth => truth ? "TRUE" : "FALSE",
            0.0 or 0L or 0 => "0",
            1.0 or 1L or 1 => "1",
            double real when double.IsInteger(real) && Math.Abs(real) < 1e18 => Of((long)real),
            DateTime at => at.ToString(at == at.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
            _ => Text(Trim(Encoding.UTF8.GetBytes(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""))),
        };

    /// <summary>A number, or the milliseconds of a date that begins with its year; NaN for any other cell.</summary>
    public static double Time(string cell) =>
        cell is [_, _, _, _, '-' or '/', ..]
        && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date.ToUnixTimeMilliseconds()
            : Number(cell);

    /// <summary>Without blanks, no-break and zero-width spaces, or the Ctrl-Z that ends a DOS file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty || ((sbyte)cell[0] > ' ' && (sbyte)cell[^1] > ' ') ? cell : TrimEnds(cell);

    /// <summary>The number, with a point or a comma before its decimals; NaN if the cell is none.</summary>
    public static double Number(ReadOnlySpan<byte> cell)
    {
        if (cell.Length is 0 or > 64 || cell[0] > '9')
        {
            return double.NaN;
        }

        Span<byte> text = stackalloc byte[cell.Length];
        cell.Replace(text, (byte)',', (byte)'.');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
    }

    public static double Number(string cell) => Number(Encoding.UTF8.GetBytes(cell));

    /// <summary>The two numbers of a score such as "1.00 / 1"; null for any other cell.</summary>
    public static (double Earned, double Possible)? Points(ReadOnlySpan<byte> cell) =>
        cell.IndexOf((byte)'/') is > 0 and var at
        && (Number(cell[..at]), Number(Trim(cell[(at + 1)..]))) is (>= 0 and var earned, > 0 and var possible)
        && earned <= possible
            ? (earned, possible)
            : null;

    /// <summary>"1" or "0" for a judgement in words; null for any other cell. Such words also head columns, so they have no kind.</summary>
    public static string? Verdict(string cell) =>
        cell.ToUpperInvariant() switch
        {
            "CORRECT" => "1",
            "INCORRECT" or "WRONG" or "HINT" => "0",
            _ => null,
        };

    public CellKind Kind(string cell) =>
        cell switch
        {
            "" => CellKind.Empty,
            "0" => CellKind.Zero,
            "1" => CellKind.One,
            _ => Kind(Encoding.UTF8.GetBytes(cell)),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellKind Kind(ReadOnlySpan<byte> cell) =>
        cell.Length == 1 && (cell[0] | 1) == '1' ? (CellKind)(cell[0] & 1)
        : cell.IsEmpty ? CellKind.Empty
        : Spelled(cell);

    public bool IsBinary(string cell) => Kind(cell) <= CellKind.One;

    public bool IsGiven(string cell) => Kind(cell) is not (CellKind.Empty or CellKind.Missing);

    private CellKind Spelled(ReadOnlySpan<byte> cell)
    {
        if (
            cell.Length > 1
            && (cell[0] | 1) == '1'
            && cell[1] is (byte)'.' or (byte)','
            && !cell[2..].ContainsAnyExcept((byte)'0')
        )
        {
            return (CellKind)(cell[0] & 1);
        }

        if (cell is [(byte)'.'] || Is(cell, "NA"u8) || Is(cell, "N/A"u8) || Is(cell, "NaN"u8))
        {
            return CellKind.Missing;
        }

        if (Is(cell, "TRUE"u8) || Is(cell, "FALSE"u8))
        {
            return cell.Length == 4 ? CellKind.One : CellKind.Zero;
        }

        if (cell is [0xEF, 0xBC, 0x90 or 0x91])
        {
            // The full-width digits of East Asian keyboards.
            return (CellKind)(cell[2] & 1);
        }

        foreach (var code in codes)
        {
            if (cell.SequenceEqual(code) || Is(cell, code))
            {
                return CellKind.Missing;
            }
        }

        if (Points(cell) is var (earned, possible))
        {
            return earned == 0 ? CellKind.Zero
                : (scores ? IsScore(earned) : earned == possible) ? CellKind.One
                : CellKind.Number;
        }

        // 00 and 01 are more likely two answers, or an id, than one answer.
        var padded = cell is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..];
        return Number(cell) switch
        {
            double.NaN => CellKind.Text,
            0 when !padded => CellKind.Zero,
            1 when !padded => CellKind.One,
            var number => numericCodes.Contains(number) ? CellKind.Missing
            : scores && !padded && IsScore(number) ? CellKind.One
            : CellKind.Number,
        };
    }

    private static bool IsScore(double number) => double.IsInteger(number) && number is >= 1 and <= Core.ItemSteps.Most;

    private static bool Is(ReadOnlySpan<byte> cell, ReadOnlySpan<byte> word) =>
        cell.Length == word.Length && Ascii.EqualsIgnoreCase(cell, word);

    private static ReadOnlySpan<byte> TrimEnds(ReadOnlySpan<byte> cell)
    {
        for (var before = -1; cell.Length != before; )
        {
            before = cell.Length;
            cell = cell switch
            {
                [(byte)' ' or (>= 9 and <= 13) or 0x1A or 0xA0, ..] => cell[1..],
                [.., (byte)' ' or (>= 9 and <= 13) or 0x1A] or [.., < 0x80, 0xA0] => cell[..^1],
                [0xC2, 0xA0, ..] => cell[2..],
                [.., 0xC2, 0xA0] => cell[..^2],
                [0xE2, 0x80, 0x8B, ..] or [0xE3, 0x80, 0x80, ..] or [0xEF, 0xBB, 0xBF, ..] => cell[3..],
                [.., 0xE2, 0x80, 0x8B] or [.., 0xE3, 0x80, 0x80] => cell[..^3],
                _ => cell,
            };
        }

        return cell;
    }
}
