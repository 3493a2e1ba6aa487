namespace Slam.Shell;

/// <summary>The sizes beyond which a file is refused. <see cref="Core.Limits"/> has those of K and J.</summary>
internal static class InputLimits
{
    public const int LineBytes = 4 << 20;

    public const int Columns = 200_000;

    /// <summary>Twice the rows of a spreadsheet, which may all be exported empty.</summary>
    public const int EmptyRowsInARow = 1 << 21;

    /// <summary>A packed file may grow to this size whatever its ratio.</summary>
    public const int UnpackedBytes = 32 << 20;

    /// <summary>
    /// Beyond <see cref="UnpackedBytes"/>, the most that a file may grow. Answers pack about 10 to 1.
    /// </summary>
    public const int UnpackedRatio = 100;

    public const int WorkbookBytes = 1 << 30;

    /// <summary>A workbook's texts and styles, unlike its sheets, are held in memory whole.</summary>
    public const int WorkbookTextBytes = 48 << 20;

    /// <summary>The cells of a Parquet file's row group, which is held in memory whole.</summary>
    public const int ParquetCells = 1 << 27;

    /// <summary>The cells of skills in a Q that lists them.</summary>
    public const int SkillLists = 1 << 22;

    /// <summary>The rows of a long file, which take 12 bytes each while they are read.</summary>
    public const int Answers = 1 << 28;

    /// <summary>The most persons of a wide file held at once: 2^27 words of 64 answers, a gigabyte.</summary>
    public static int Persons(int items) => (1 << 27) / Core.Bits.Words(items);

    public static bool UnpacksTooFar(long packed, long unpacked) =>
        unpacked > UnpackedBytes && unpacked / UnpackedRatio > packed;
}
