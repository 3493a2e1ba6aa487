using System.Text;

namespace Slam.Shell;

/// <summary>Opens a file as rows. Its first bytes tell its format and encoding; its name plays no part.</summary>
internal static class FileFormats
{
    public static RowSource Open(InputFile file, TableHints hints)
    {
        var source = OpenBytes(file);
        var stream = new PeekStream(source, file);
        try
        {
            var packed = stream.Peek(2).Span is [0x1F, 0x8B];
            stream = packed ? new(new UnpackingStream(stream, file), file) : stream;
            Stream Seekable() => !packed && source.CanSeek ? source : InMemory(stream, file);
            if (stream.Peek(4).Span is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0])
            {
                return Workbook.Open(Seekable(), file);
            }

            if (file.Options.Sheet.Length > 0)
            {
                throw file.Fail("A sheet was asked for, but this is not a workbook.", $"Leave out {file.SheetFlag}.");
            }

            return stream.Peek(5).Span.SequenceEqual("PAR1\u0015"u8)
                ? KeptRows.Of(ParquetRows.Of(Seekable(), file), stream)
                : new DelimitedRows(AsUtf8(stream, file), file, hints);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static Stream OpenBytes(InputFile file)
    {
        try
        {
            // Shared for writing too, since a spreadsheet program may have the file open.
            return file.Path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Directory.Exists(file.Path) ? file.Fail("This is a folder.", "Name a file in it.")
            : File.Exists(file.Path)
                ? file.Fail($"The file cannot be opened: {failure.Message}", "Check its permissions.")
            : file.Fail("There is no such file.", "Check the path.");
        }
    }

    private static MemoryStream InMemory(PeekStream stream, InputFile file)
    {
        const int Limit = 64 << 20;
        const string Found = "A piped or packed workbook or Parquet file may have at most 64 MiB.";
        using var source = stream;
        return source.Peek(Limit + 1) is { Length: <= Limit } bytes
            ? new(bytes.ToArray())
            : throw file.Fail(Found, "Give the path of the file itself.");
    }

    private static PeekStream AsUtf8(PeekStream stream, InputFile file)
    {
        var head = stream.Peek(512).Span;
        if (ForeignFormats.Of(head) is { } foreign)
        {
            throw file.Fail($"This is {foreign.Kind}, not a table of text.", foreign.Remedy);
        }

        var encoding = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => file.Options.Encoding.Length > 0 ? Named(file) : Unmarked(head),
        };
        if (encoding.CodePage != Encoding.UTF8.CodePage)
        {
            stream = new(Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8), file);
        }

        while (stream.Peek(3).Span is [0xEF, 0xBB, 0xBF])
        {
            stream.Skip(3);
        }

        return stream.Peek(512).Span.Contains((byte)0)
            ? throw file.Fail(1, -1, "The file holds binary data, not a table of text.", ForeignFormats.SaveAgain)
            : stream;
    }

    /// <summary>In UTF-16 the digits and delimiters of a table leave every other byte zero.</summary>
    private static Encoding Unmarked(ReadOnlySpan<byte> head)
    {
        Span<int> zeros = [0, 0];
        for (var at = 0; at < head.Length; at++)
        {
            zeros[at % 2] += head[at] == 0 ? 1 : 0;
        }

        return zeros[1] > (head.Length / 32) + (4 * zeros[0]) ? Encoding.Unicode
            : zeros[0] > (head.Length / 32) + (4 * zeros[1]) ? Encoding.BigEndianUnicode
            : Encoding.UTF8;
    }

    private static Encoding Named(InputFile file)
    {
        var name = file.Options.Encoding;
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw file.Fail(
                $"The encoding {NameText.Quoted(name)} is unknown.",
                "Use a name such as utf-8, utf-16, windows-1251, macintosh, shift_jis or gb18030."
            );
        }
    }
}
