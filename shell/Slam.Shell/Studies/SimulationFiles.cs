using System.Globalization;
using System.Text;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Simulated data and the truth behind them, as files. Persons are drawn and written a block at a time, so memory does
/// not grow with N. Immutable; equal by content.
/// </summary>
public sealed record SimulationFiles
{
    private const int CellsInBlock = 1 << 19;
    private const int BlocksInRound = 16;

    private readonly RandomKey key;
    private readonly double missingRate;

    private SimulationFiles(SlamModel truth, int persons, RandomKey key, double missingRate) =>
        (Truth, Persons, this.key, this.missingRate) = (truth, persons, key, missingRate);

    /// <summary>The files that <see cref="WriteTo"/> writes.</summary>
    public static ValueList<string> FileNames { get; } =
    ["responses.csv", "q.csv", "truth.json", "true-patterns.csv", "true-persons.csv"];

    /// <summary>The model that the persons are drawn from.</summary>
    public SlamModel Truth { get; }

    /// <summary>The number of persons.</summary>
    public int Persons { get; }

    /// <summary>
    /// Whether the responses start with a column <c>id</c>. Without it a person's id is the row number.
    /// </summary>
    public bool HasIds { get; private init; }

    /// <summary>The data of <see cref="SimulationDesign.Draw"/> with this key.</summary>
    public static SimulationFiles FromDesign(SimulationDesign design, RandomKey key) =>
        new(design.DrawModel(key), design.Persons, SimulationDesign.PersonsKey(key), design.MissingRate);

    /// <summary>The data of <see cref="Simulation.Draw"/> with these arguments.</summary>
    public static SimulationFiles FromModel(SlamModel model, int persons, RandomKey key, double missingRate = 0) =>
        new(
            model,
            Require.InRange(persons, 1, int.MaxValue),
            key,
            Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1")
        );

    /// <summary>These files with or without a column of ids.</summary>
    public SimulationFiles WithIds(bool ids) => this with { HasIds = ids };

    /// <summary>Writes the files. The caller commits the folder.</summary>
    /// <exception cref="OutputRefusedException">The folder holds responses or a Q that were not simulated.</exception>
    public void WriteTo(OutputFolder folder, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        var q = Truth.Q;
        Refusal.Unless(
            !HasIds || !q.ItemNames.Contains("id", StringComparer.OrdinalIgnoreCase),
            nameof(HasIds),
            "An item is named id, like the column of ids. Rename the item, or write no ids."
        );
        bool Holds(string name) => File.Exists(Path.Combine(folder.Location, name));
        if (!Holds("truth.json") && FileNames.FirstOrDefault(Holds) is { } own)
        {
            throw new OutputRefusedException(
                $"{folder.Location} holds a {own} with no truth.json beside it, so it may be real data. "
                    + "Simulate into another folder."
            );
        }

        folder.WriteText("q.csv", writer => WriteQ(new(writer)));
        folder.Write("truth.json", stream => JsonText.Write(stream, WriteTruth));
        folder.WriteText("true-patterns.csv", writer => WritePatterns(new(writer)));
        folder.Write("responses.csv", responses => folder.Write("true-persons.csv", persons =>
            {
                responses.Write(Header(HasIds ? q.ItemNames.Prepend("id") : q.ItemNames));
                persons.Write(Header(q.AttributeNames.Prepend("id")));
                WritePersons(responses, persons, map ?? BlockMap.Sequential, progress);
            }));
    }

    internal void WriteTruth(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("formatVersion", 1);
        json.WriteStrings("attributes", Truth.Q.AttributeNames);
        json.WriteNumber("persons", Persons);
        json.WriteNumber("missingRate", missingRate);
        json.WriteObjects("patterns", Truth.Patterns.Zip(Truth.Proportions), pair =>
        {
            json.WriteString("pattern", pair.First.ToString());
            json.WriteNumber("proportion", pair.Second);
        });
        json.WriteObjects("items", Enumerable.Range(0, Truth.Q.ItemCount), j =>
            ItemJson.Write(json, Truth, j, _ => true)
        );
        json.WriteEndObject();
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

    private void WriteQ(CsvRows rows)
    {
        rows.Text("item").Texts(Truth.Q.AttributeNames).EndRow();
        foreach (var (name, row) in Truth.Q.ItemNames.Zip(Truth.Q.Rows))
        {
            rows.Text(name).Pattern(row).EndRow();
        }
    }

    private void WritePatterns(CsvRows rows)
    {
        rows.Texts(Truth.Q.AttributeNames).Text("proportion").EndRow();
        foreach (var (pattern, proportion) in Truth.Patterns.Zip(Truth.Proportions))
        {
            rows.Pattern(pattern).Number(proportion).EndRow();
        }
    }

    private void WritePersons(Stream responses, Stream persons, BlockMap map, Action<FitProgress>? progress)
    {
        var size = Math.Max(1, CellsInBlock / (Truth.Q.ItemCount + Truth.Q.AttributeCount + 8));
        var firsts = Enumerable.Range(0, ((Persons - 1) / size) + 1).Select(block => block * size);
        foreach (var round in firsts.Chunk(BlocksInRound))
        {
            progress?.Invoke(new("simulating", round[0], Persons));
            var blocks = map.Map(round.Length, b => Rows(round[b], Math.Min(size, Persons - round[b])));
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
        var (items, attributes) = (Truth.Q.ItemCount, Truth.Q.AttributeCount);
        var drawn = Simulation.DrawFrom(first, Truth, count, key, missingRate);
        var answers = GC.AllocateUninitializedArray<byte>(count * (IdBytes + (3 * items)));
        var patterns = GC.AllocateUninitializedArray<byte>(count * (IdBytes + (2 * attributes)));
        var format = HasIds ? $"D{$"{Persons}".Length}" : "";
        var (answersEnd, patternsEnd) = (0, 0);
        for (var i = 0; i < count; i++)
        {
            answersEnd += HasIds ? WriteId(first + i, format, answers.AsSpan(answersEnd)) : 0;
            answersEnd += WriteBits(
                drawn.Responses.Right(i),
                drawn.Responses.Answered(i),
                items,
                answers.AsSpan(answersEnd)
            );
            patternsEnd += WriteId(first + i, format, patterns.AsSpan(patternsEnd));
            patternsEnd += WriteBits(
                Truth.Patterns[drawn.Memberships[i]].Words,
                [],
                attributes,
                patterns.AsSpan(patternsEnd)
            );
        }

        return (new(answers, 0, answersEnd), new(patterns, 0, patternsEnd));
    }

    // The letter keeps a spreadsheet from stripping the zeros.
    private int WriteId(int person, string format, Span<byte> row)
    {
        row[0] = (byte)'P';
        var start = HasIds ? 1 : 0;
        (person + 1).TryFormat(row[start..], out var digits, format, CultureInfo.InvariantCulture);
        row[start + digits] = (byte)',';
        return start + digits + 1;
    }
}
