namespace Slam.Shell;

/// <summary>Unfolds the forms of knowledge tracing, which hold a person's answers as sequences, into one row an answer.</summary>
internal static class Sequences
{
    private const string Uneven = "This person's sequences are not all there, or differ in length.";
    private const string Remedy = "Give each item one answer, and check that the file was saved in full.";

    /// <summary>A header and the answers of all the rows; null if the first rows hold no sequences.</summary>
    public static IEnumerable<TextRow>? Unfold(InputFile file, List<TextRow> top, IEnumerable<TextRow> all) =>
        Enumerable
            .Range(3, 4)
            .Aggregate(InCells(file, top, all), (rows, lines) => rows ?? InLines(file, top, all, lines));

    /// <summary>A line with a count or an id, then the items, perhaps their skills, the answers, and perhaps times.</summary>
    private static IEnumerable<TextRow>? InLines(InputFile file, List<TextRow> top, IEnumerable<TextRow> all, int lines)
    {
        static int Length(TextRow[] block) => block[1..].Max(row => row.Extent);
        static bool Counts(TextRow[] block) => Cells.Number(block[0][block[0].Extent - 1]) == Length(block);
        static bool IsEven(TextRow[] block) => block[1..].All(row => row.Extent == Length(block) || row[0] == "NA");
        bool IsWhole(TextRow[] block) => block.Length == lines && block[0].Extent <= 2 && IsEven(block);
        var blocks = top.Chunk(lines).Where(IsWhole).ToArray();

        // First lines that mostly repeat are no ids, but counts that are wrong.
        var ids = blocks.DistinctBy(block => block[0][0]).Count();
        var counted = blocks.Count(Counts) * 2 > blocks.Length || (ids * 4 < blocks.Length && top[0].Extent == 1);
        var fit = blocks.Length * 2 > top.Count / lines && blocks[0][0] == top[0] && blocks.Max(Length) > 2;
        if (!fit || (blocks.Length == 1 && !counted))
        {
            return null;
        }

        // Of two lines before the answers, the items are the more various, and the other holds their skills.
        IEnumerable<string> CellsOf(int line) => blocks.SelectMany(block => block[line].Cells[..block[line].Extent]);
        var answers = Enumerable.Range(2, lines - 2).Reverse().MaxBy(at => CellsOf(at).Count(Cells.Standard.IsBinary));
        int[] taken = [answers, .. Enumerable.Range(1, answers - 1).OrderBy(at => -CellsOf(at).Distinct().Count())];
        var isNumbered = counted && top[0].Extent == 1;
        file.Roles.AddRange(("layout", $"{lines} lines a person"), ("persons", isNumbered ? "numbered" : "first line"));
        IEnumerable<TextRow> Answers(TextRow[] block, int person) =>
            IsWhole(block) && (!counted || Counts(block))
                ? from at in Enumerable.Range(0, Length(block))
                let id = isNumbered ? $"{person + 1}" : block[0][0]
                select new TextRow(block[answers].Line, [id, .. taken.Take(3).Select(line => block[line][at])])
                : throw file.Fail(block[0].Line, -1, Uneven, Remedy);
        string[] header = ["person", "response", "item", .. taken.Skip(2).Take(1).Select(_ => "skill")];
        return all.Chunk(lines).SelectMany(Answers).Prepend(new(top[0].Line, header));
    }

    /// <summary>A row a person, with lists of the same length in several cells. An answer of -1 is padding.</summary>
    private static IEnumerable<TextRow>? InCells(InputFile file, List<TextRow> top, IEnumerable<TextRow> all)
    {
        static string[] List(string cell) => cell.Split([.. ",; []'"], StringSplitOptions.RemoveEmptyEntries);
        static bool AreAnswers(string[] list) => list.Length > 2 && list.All(cell => cell is "0" or "1" or "-1");
        ColumnRole Role(int column) => ColumnRoles.Of(top[0][column]);
        var columns = Enumerable.Range(0, top[0].Extent <= 64 ? top[0].Extent : 0);
        var answers = columns
            .Where(at => Role(at) == ColumnRole.Response)
            .FirstOrDefault(at => top.Any(row => AreAnswers(List(row[at]))), -1);
        var longer = top.FindAll(row => List(row[answers]).Length > 1);
        bool IsList(int at) =>
            longer.Count(row => List(row[at]).Length == List(row[answers]).Length) * 2 > longer.Count;
        int[] lists = [.. columns.Where(IsList)];
        IEnumerable<TextRow> Answers(TextRow row) =>
            Array.ConvertAll(row.At(lists), List) is var cells && cells.All(list => list.Length == cells[0].Length)
                ? from at in Enumerable.Range(0, cells[0].Length)
                where cells[lists.IndexOf(answers)][at] != "-1"
                select row.With(lists, list => cells[list][at])
                : throw file.Fail(row.Line, answers, Uneven, Remedy);
        var unfolds = lists.Any(column => Role(column) is ColumnRole.Item or ColumnRole.Skill);
        file.Understood("layout", unfolds ? "sequences in cells" : null);
        return unfolds ? all.Skip(1).SelectMany(Answers).Prepend(top[0]) : null;
    }
}
