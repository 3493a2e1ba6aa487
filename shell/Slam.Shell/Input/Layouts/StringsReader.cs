using Slam.Core;

namespace Slam.Shell;

/// <summary>One row a person, whose last cell holds one character an item, in Q's order.</summary>
internal sealed class StringsReader : PersonRowReader
{
    private readonly int answers;
    private readonly int id;
    private readonly int idWidth;
    private readonly CellKind[] kinds;

    public StringsReader(Table table, LabelledQ q, InputOptions options)
        : base(table, q, options)
    {
        (Q, idWidth) = (q.Q, options.IdWidth);
        id = table.Find(options.IdColumn, "--id");
        var free = table
            .Columns()
            .Where(column => column != id && !Reserved.Contains(column) && !table.IsBlank(column))
            .ToList();
        answers =
            options.ResponseColumn.Length > 0 ? table.Find(options.ResponseColumn, "--response-column")
            : free.Count > 0 ? free[^1]
            : throw table.FailAtHeader(-1, "No column is left for the answers.", "Check --id, --weights and --ignore.");
        free.Remove(answers);
        id = id < 0 && idWidth == 0 ? free.FirstOrDefault(-1) : id;
        free.Remove(id);
        LeftAside.Note(table, free, "Left aside");
        LeftAside.NoteCountsAsIds(table, options.IdColumn.Length == 0 ? id : -1);
        ItemColumns.CheckOrder(table, q, options);

        kinds = [.. Enumerable.Range(0, 256).Select(character => table.Cells.Kind(Cells.Trim([(byte)character])))];
        Others = new(table, options, id, free, Q.ItemCount, row =>
            [
                .. row[answers]
                    .PadRight(idWidth + Q.ItemCount)
                    .Skip(idWidth)
                    .Take(Q.ItemCount)
                    .Select(answer => $"{answer}".Trim()),
            ]
        );
    }

    public override QMatrix Q { get; }

    protected override OtherRows Others { get; }

    /// <summary>Whether a cell looks like a string of answers rather than a word of a header or title.</summary>
    public static bool IsAnswers(string cell, int items) =>
        cell.Count(c => char.IsAsciiDigit(c) || c == '.') * 2 > Math.Min(cell.Length, items) && cell.Length * 2 > items;

    protected override bool IsPerson(ResponseBuilder batch) => Others.IsPerson(batch, anyStray: false, allRight: false);

    protected override void ReadRow(ResponseBuilder batch)
    {
        var person = batch.Add(Table, Weights.Read());
        Design.Read(person);
        var text = Table.Row[answers];
        if (text.Length != idWidth + Q.ItemCount && !(text.IsEmpty && idWidth == 0))
        {
            throw Table.Fail(
                answers,
                $"The string has {NameText.Counted(text.Length - idWidth, "character")}, "
                    + $"but Q has {NameText.Counted(Q.ItemCount, "item")}.",
                text.Length - idWidth > Q.ItemCount
                    ? "If it begins with an id, give the id's length with --id-width."
                    : "Write \".\" for a missing answer. A spreadsheet drops leading zeros unless the column is text."
            );
        }

        if (id >= 0 || idWidth > 0)
        {
            batch.Ids.Add(ResponseBuilder.Id(id >= 0 ? Table.Row[id] : Cells.Trim(text[..idWidth])));
        }

        var right = batch.Right(person);
        for (var j = 0; j < Q.ItemCount; j++)
        {
            var kind = text.IsEmpty ? CellKind.Empty : kinds[text[idWidth + j]];
            if (kind <= CellKind.One)
            {
                right[j >> 6] |= (ulong)kind << j;
                if (kind == CellKind.One)
                {
                    Scores?.Add(person, j, Cells.Score(text.Slice(idWidth + j, 1)), Table.Row.Line, answers);
                }
            }
            else if (kind <= CellKind.Missing)
            {
                Bits.Set(batch.Missing(person), j);
            }
            else
            {
                var others = Table.SampleOf(answers).SelectMany(cell => cell.Skip(idWidth)).Select(char.ToString);
                throw AnswerErrors.NotAnAnswer(
                    Table,
                    Table.Row.Line,
                    answers,
                    Cells.Text(text.Slice(idWidth + j, 1)),
                    Q.ItemNames[j],
                    others
                );
            }
        }
    }
}
