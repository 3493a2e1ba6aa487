namespace Slam.Shell;

/// <summary>Recognises the files of other programs by their first bytes, and says how to get a table out of each.</summary>
internal static class ForeignFormats
{
    public const string SaveAgain = "Save the table as CSV or .xlsx.";

    private const string FromR = "In R, open it with load() or readRDS(), and save the table as CSV with write.csv().";
    private const string FromSas =
        "Save the table as CSV: in SAS with PROC EXPORT, or in R with haven and write.csv().";
    private const string FromPython = "Save the table as CSV, in Python with to_csv() or numpy.savetxt().";

    private static ReadOnlySpan<byte> SasMark => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60];

    public static (string Kind, string Remedy)? Of(ReadOnlySpan<byte> head) =>
        head switch
        {
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => (
                "an SPSS data file",
                "In SPSS, export the table as CSV, with values rather than their labels."
            ),
            _ when head.IndexOf("SPSS PORT FILE"u8) is >= 0 and < 100 => (
                "an SPSS portable file",
                "In SPSS, export the table as CSV."
            ),
            [(byte)'R', (byte)'D', (byte)'X' or (byte)'A' or (byte)'B', (byte)'2' or (byte)'3', (byte)'\n', ..]
            or [(byte)'X', (byte)'\n', 0, ..] => ("an R data file", FromR),
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] => Packed("bzip2"),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => Packed("xz"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Packed("zstd"),
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => ("a 7-Zip archive", "Unpack it."),
            _ when head.StartsWith("Rar!\u001A"u8) => ("a RAR archive", "Unpack it."),
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head.Contains((byte)0) => (
                "a tar archive",
                "Unpack it."
            ),
            _ when head.StartsWith("HEADER RECORD*******"u8) || head.StartsWith("**COMPRESSED**"u8) => (
                "a SAS transport file",
                FromSas
            ),
            _ when head.StartsWith(SasMark) => ("a SAS data file", FromSas),
            _ when head.StartsWith("<stata_dta>"u8) || head is [>= 110 and <= 115, 1 or 2, 1, 0, ..] => (
                "a Stata data file",
                "In Stata, save the table as CSV with export delimited."
            ),
            _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) > 0 => (
                "a MATLAB data file",
                "In MATLAB, save the table as CSV with writematrix()."
            ),
            _ when head.StartsWith("ARROW1\0"u8) || head.StartsWith("FEA1"u8) && head.Contains((byte)0) => (
                "a Feather file",
                FromPython
            ),
            [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => ("a NumPy array", FromPython),
            [0x80, >= 2 and <= 5, ..] when head.Contains((byte)0) => ("a Python pickle", FromPython),
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => ("an HDF5 file", FromPython),
            _ when head.StartsWith("SQLite format 3\0"u8) => ("an SQLite database", SaveAgain),
            _ when head.StartsWith("%PDF-"u8) => ("a PDF document", SaveAgain),
            _ when head.StartsWith("<?xml"u8) || head.StartsWith("<html"u8) || head.StartsWith("<!DOCTYPE"u8) => (
                "a web or XML page",
                SaveAgain
            ),
            _ when head.TrimStart("[ \r\n\t"u8) is [(byte)'{', .. var rest]
                    && rest.TrimStart(" \r\n\t"u8) is [(byte)'"', ..] => ("a JSON document", SaveAgain),
            _ => null,
        };

    private static (string, string) Packed(string packer) =>
        ($"an R data file or another file packed with {packer}", $"{FromR} If it is a packed table, unpack it.");
}
