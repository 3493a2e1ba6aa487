using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Slam.Shell;

/// <summary>The rows of one sheet of an Excel workbook.</summary>
internal static class Workbook
{
    private const int MostColumns = 16_384;
    private const string Damage = "The workbook is damaged or locked with a password.";
    private const string Remedy = "Open it in a spreadsheet and save it again, or as CSV.";

    /// <summary>Takes over the stream, which must be seekable.</summary>
    public static RowSource Open(Stream stream, InputFile file) => Guarded(file, () =>
        {
            stream.Position = 0;
            using var zip =
                stream.ReadByte() == 'P' ? new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true) : null;
            if (zip is not null)
            {
                CheckSize(zip, stream.Length, file);
            }

            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            stream.Position = 0;
            var reader = ExcelReaderFactory.CreateReader(stream);
            var chosen = ChooseSheet(reader, file);
            reader.Reset();
            for (var sheet = 0; sheet < chosen; sheet++)
            {
                reader.NextResult();
            }

            file.Sheet = (chosen, reader.Name);
            var errors = zip is null ? new() : SheetErrors.In(zip, reader.Name);
            return new KeptRows(Rows(reader, errors, file), reader);
        });

    private static void CheckSize(ZipArchive zip, long packed, InputFile file)
    {
        if (zip.GetEntry("xl/workbook.xml") is null)
        {
            throw file.Fail(
                "This is a zip archive, but no .xlsx workbook.",
                "Unpack it, or save the table as CSV or .xlsx."
            );
        }

        static long Size(IEnumerable<ZipArchiveEntry> parts) =>
            parts.Sum(part => Math.Clamp(part.Length, 0, int.MaxValue));
        var held = zip.Entries.Where(part =>
            part.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
            && part.FullName == "xl/" + part.Name
            && part.Name != "calcChain.xml"
        );
        var total = Size(zip.Entries);
        if (
            total > InputLimits.WorkbookBytes
            || InputLimits.UnpacksTooFar(packed, total)
            || Size(held) > InputLimits.WorkbookTextBytes
        )
        {
            throw file.Fail(
                $"The workbook unpacks to {total >> 20} MiB, "
                    + $"beyond the limit of {InputLimits.WorkbookBytes >> 20} MiB in all, "
                    + $"{InputLimits.WorkbookTextBytes >> 20} MiB of text and {InputLimits.UnpackedRatio} times its size.",
                "Save the sheet as CSV."
            );
        }
    }

    private static int ChooseSheet(IExcelDataReader reader, InputFile file)
    {
        var (names, filled, wanted) = (new List<string>(), new List<int>(), file.Options.Sheet);
        do
        {
            if (reader.FieldCount > 0 && reader.VisibleState is null or "visible")
            {
                filled.Add(names.Count);
            }

            names.Add(reader.Name ?? "");
        } while (reader.NextResult());

        if (wanted.Length > 0)
        {
            var (named, number) = (new NameLookup(names).Exact(wanted), NameText.Number(wanted));
            return named >= 0 ? named
                : number >= 1 && number <= names.Count ? (int)number - 1
                : throw file.Fail(
                    $"There is no sheet {NameText.Quoted(wanted)}.",
                    $"Choose from {NameText.Listing(names)}."
                );
        }

        if (filled.Count > 1)
        {
            var others = NameText.Listing(filled.Skip(1).Select(at => names[at]));
            file.Doubt =
                $" The sheet {NameText.Quoted(names[filled[0]])} was read, not {others}."
                + (file.SheetFlag is null ? "" : $" Choose a sheet with {file.SheetFlag}.");
            file.Note("several-sheets", file.Doubt.TrimStart());
        }

        return filled.FirstOrDefault();
    }

    private static IEnumerable<TextRow> Rows(IExcelDataReader reader, Queue<SheetError> errors, InputFile file)
    {
        if (reader.FieldCount > MostColumns)
        {
            throw file.Fail(Damage, Remedy);
        }

        for (var line = 1L; Guarded(file, () => reader.Read() ? Row(reader) : null) is { } cells; line++)
        {
            while (errors.TryPeek(out var error) && error.Row <= line)
            {
                if (errors.Dequeue().Row < line || (uint)error.Column >= MostColumns)
                {
                    throw file.Fail(Damage, Remedy);
                }

                cells =
                    error.Column < cells.Length
                        ? cells
                        : [.. cells, .. Enumerable.Repeat("", error.Column + 1 - cells.Length)];
                cells[error.Column] = error.Text;
            }

            yield return new(line, cells);
        }
    }

    private static string[] Row(IExcelDataReader reader)
    {
        var cells = new string[reader.FieldCount];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = reader.GetValue(column) switch
            {
                double number when Padding(number, reader.GetNumberFormatString(column)) is { } format =>
                    number.ToString(format, CultureInfo.InvariantCulture),
                var other => Cells.Of(other),
            };
        }

        return cells;
    }

    /// <summary>A format such as 00000 is how a sheet shows the leading zeros of an id.</summary>
    private static string? Padding(double number, string? format) =>
        format is ['0', '0', ..] && double.IsInteger(number) && !format.AsSpan().ContainsAnyExcept('0') ? format : null;

    private static T Guarded<T>(InputFile file, Func<T> read) => file.Guarded(read, Damage, Remedy);
}
