using System.Globalization;
using System.Text;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Writes simulated persons a block at a time, whatever population they are drawn from.</summary>
/// <param name="q">The test.</param>
/// <param name="total">The number of persons.</param>
/// <param name="hasIds">Whether the responses start with a column of ids.</param>
/// <param name="draw">Draws a number of persons from an index on.</param>
/// <param name="groupColumn">The name of a column of the drawn persons' groups, if there is to be one.</param>
internal sealed class SimulationWriter(
    QMatrix q,
    int total,
    bool hasIds,
    Func<int, int, (Responses Responses, ValueList<AttributePattern> Patterns)> draw,
    string? groupColumn = null
)
{
    public const string PatternsFile = "true-patterns.csv";

    private const int CellsInBlock = 1 << 19;
    private const int BlocksInRound = 16;

    public static ValueList<string> FileNames { get; } =
    ["responses.csv", "q.csv", "truth.json", PatternsFile, "true-persons.csv"];

    /// <summary>Whether the drawn rows have occasions, and so a column <c>time</c> and their persons' ids.</summary>
    public bool HasOccasions { get; init; }

    /// <summary>All the files but <see cref="PatternsFile"/>.</summary>
    public void Write(OutputFolder folder, Action<Utf8JsonWriter> truth, BlockMap? map, Action<FitProgress>? progress)
    {
        Refusal.Unless(
            !hasIds || !q.Steps.Names.Contains("id", StringComparer.OrdinalIgnoreCase),
            nameof(SimulationFiles.HasIds),
            "An item is named id, like the column of ids. Rename the item, or write no ids."
        );
        Refusal.Unless(
            groupColumn is null
                || !q.Steps.Names.Append(hasIds ? "id" : "").Contains(groupColumn, StringComparer.OrdinalIgnoreCase),
            nameof(groupColumn),
            $"The column of groups, {groupColumn}, has the name of another column. Rename one of them."
        );
        Refusal.Unless(
            !HasOccasions || !q.Steps.Names.Append(groupColumn).Contains("time", StringComparer.OrdinalIgnoreCase),
            nameof(q),
            "Another column is named time, like the column of occasions. Rename it."
        );
        RequireNoRealData(folder);
        folder.WriteText(QTable.FileName, writer => writer.Write(QTable.Text(q)));
        folder.Write("truth.json", stream => JsonText.Write(stream, truth));
        folder.Write("responses.csv", responses => folder.Write("true-persons.csv", persons =>
            {
                responses.Write(
                    Header(
                        new[] { hasIds ? "id" : null, HasOccasions ? "time" : null, groupColumn }
                            .OfType<string>()
                            .Concat(q.Steps.Names)
                    )
                );
                persons.Write(Header([.. HasOccasions ? ["id", "time"] : (string[])["id"], .. q.AttributeNames]));
                WritePersons(responses, persons, map ?? BlockMap.Sequential, progress);
            }));
    }

    public static void RequireNoRealData(OutputFolder folder)
    {
        bool Holds(string name) => File.Exists(Path.Combine(folder.Location, name));
        if (!Holds("truth.json") && FileNames.FirstOrDefault(Holds) is { } own)
        {
            throw new OutputRefusedException(
                $"{folder.Location} holds a {own} with no truth.json beside it, so it may be real data. "
                    + "Simulate into another folder."
            );
        }
    }

    private static byte[] Header(IEnumerable<string> names) =>
        Encoding.UTF8.GetBytes(string.Join(',', names.Select(CsvRows.Cell)) + "\n");

    private static int WriteBits(ReadOnlySpan<ulong> bits, ReadOnlySpan<ulong> present, int count, Span<byte> row)
    {
        var end = 0;
        for (var b = 0; b < count; b++)
        {
            if (present.IsEmpty || Bits.Get(present, b) == 1)
            {
                row[end++] = (byte)('0' + Bits.Get(bits, b));
            }
            else
            {
                (row[end++], row[end++]) = ((byte)'N', (byte)'A');
            }

            row[end++] = (byte)',';
        }

        row[end - 1] = (byte)'\n';
        return end;
    }

    private int WriteScores(Responses responses, int person, Span<byte> row) =>
        Encoding.UTF8.GetBytes(
            string.Join(',', StepAnswers.Scores(q, responses, person).Select(score => score < 0 ? "NA" : $"{score}"))
                + "\n",
            row
        );

    private void WritePersons(Stream responses, Stream persons, BlockMap map, Action<FitProgress>? progress)
    {
        var size = Math.Max(1, CellsInBlock / (q.ItemCount + q.AttributeCount + 8));
        var firsts = Enumerable.Range(0, ((total - 1) / size) + 1).Select(block => block * size);
        foreach (var round in firsts.Chunk(BlocksInRound))
        {
            progress?.Invoke(new("simulating", round[0], total));
            var blocks = map.Map(round.Length, b => Rows(round[b], Math.Min(size, total - round[b])));
            foreach (var (answers, patterns) in blocks)
            {
                responses.Write(answers);
                persons.Write(patterns);
            }
        }
    }

    private (ArraySegment<byte> Answers, ArraySegment<byte> Patterns) Rows(int first, int count)
    {
        const int IdBytes = 12;
        var (items, attributes) = (q.ItemCount, q.AttributeCount);
        var drawn = draw(first, count);
        var groups = drawn.Responses.Groups;
        byte[][] cells = [.. groups.Names.Select(name => Encoding.UTF8.GetBytes(CsvRows.Cell(name) + ","))];
        var occasions = drawn.Responses.Occasions;
        byte[][] times = [.. occasions.Names.Select(name => Encoding.UTF8.GetBytes(CsvRows.Cell(name) + ","))];
        var lead = IdBytes + times.Select(cell => cell.Length).DefaultIfEmpty().Max();
        int WriteLead(int i, string format, Span<byte> row)
        {
            var (end, time) = (
                WriteId(HasOccasions ? occasions.Persons[i] : first + i, format, row),
                HasOccasions ? times[occasions.Members[i]] : []
            );
            time.CopyTo(row[end..]);
            return end + time.Length;
        }

        var widest = lead + cells.Select(cell => cell.Length).DefaultIfEmpty().Max() + (3 * items);
        var answers = GC.AllocateUninitializedArray<byte>(count * widest);
        var patterns = GC.AllocateUninitializedArray<byte>(count * (lead + (2 * attributes)));
        var format = hasIds ? $"D{$"{total}".Length}" : "";
        var (answersEnd, patternsEnd) = (0, 0);
        for (var i = 0; i < count; i++)
        {
            answersEnd += hasIds ? WriteLead(i, format, answers.AsSpan(answersEnd)) : 0;
            if (groupColumn is not null)
            {
                cells[groups.Members[i]].CopyTo(answers, answersEnd);
                answersEnd += cells[groups.Members[i]].Length;
            }

            answersEnd += q.Steps.Exist
                ? WriteScores(drawn.Responses, i, answers.AsSpan(answersEnd))
                : WriteBits(drawn.Responses.Right(i), drawn.Responses.Answered(i), items, answers.AsSpan(answersEnd));
            patternsEnd += WriteLead(i, format, patterns.AsSpan(patternsEnd));
            patternsEnd += WriteBits(drawn.Patterns[i].Words, [], attributes, patterns.AsSpan(patternsEnd));
        }

        return (new(answers, 0, answersEnd), new(patterns, 0, patternsEnd));
    }

    // The letter keeps a spreadsheet from stripping the zeros.
    private int WriteId(int person, string format, Span<byte> row)
    {
        row[0] = (byte)'P';
        var start = hasIds ? 1 : 0;
        (person + 1).TryFormat(row[start..], out var digits, format, CultureInfo.InvariantCulture);
        row[start + digits] = (byte)',';
        return start + digits + 1;
    }
}
