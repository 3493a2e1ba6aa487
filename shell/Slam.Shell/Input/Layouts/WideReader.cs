using Slam.Core;

namespace Slam.Shell;

/// <summary>One row a person, one column an item.</summary>
internal sealed class WideReader : ResponseReader
{
    private readonly ItemColumns columns;

    // Stretches of items that are neighbours both in Q and in the file, and share a word of bits.
    private readonly (int Item, int Count)[] runs;

    // In a table of nothing but answers, a row of empty cells may be a person, who must keep their place.
    private readonly bool keepsEmptyRows;

    public WideReader(Table table, LabelledQ q, InputOptions options)
        : base(table, options)
    {
        columns = ItemColumns.Match(table, q, options, Reserved);
        var at = columns.Items;
        keepsEmptyRows = columns.Id < 0 && Enumerable.Range(0, table.Width).Except(at).All(table.IsBlank);
        int[] starts = [.. Enumerable.Range(0, at.Length).Where(j => j % 64 == 0 || at[j] != at[j - 1] + 1), at.Length];
        runs = [.. starts.Zip(starts.Skip(1), (start, end) => (start, end - start))];
    }

    public override QMatrix Q => columns.Q;

    protected override void ReadRow(ResponseBuilder batch)
    {
        for (var empty = keepsEmptyRows ? Table.EmptyRowsBefore : 0; empty > 0; empty--)
        {
            batch.Missing(batch.Add(Table, 1)).Fill(ulong.MaxValue);
        }

        var row = Table.Row;
        var person = batch.Add(Table, Weights.Read());
        Design.Read(person);
        if (columns.Id >= 0)
        {
            batch.Ids.Add(ResponseBuilder.Id(row[columns.Id]));
        }

        AnswerErrors.RequireEmpty(Table, columns.Blank);
        var right = batch.Right(person);
        foreach (var (item, count) in runs)
        {
            var column = columns.Items[item];
            if (
                count < 4
                || !PlainAnswers.TryPack(
                    row.Raw(column, count),
                    (byte)row.Delimiter,
                    count,
                    out var ones,
                    out var missing
                )
            )
            {
                (ones, missing) = ReadCells(row, item, column, count);
            }

            right[item >> 6] |= ones << item;
            if (missing != 0)
            {
                batch.Missing(person)[item >> 6] |= missing << item;
            }
        }
    }

    private (ulong Ones, ulong Missing) ReadCells(RowSource row, int item, int column, int count)
    {
        var (ones, missing, cells) = (0UL, 0UL, Table.Cells);
        for (var at = 0; at < count; at++)
        {
            var kind = cells.Kind(row[column + at]);
            if (kind > CellKind.Missing)
            {
                throw NotAnAnswer(item + at);
            }

            ones |= (kind == CellKind.One ? 1UL : 0) << at;
            missing |= ((ulong)kind >> 1) << at;
        }

        return (ones, missing);
    }

    private InputException NotAnAnswer(int item) =>
        AnswerErrors.NotAnAnswer(
            Table,
            columns.Items[item],
            Cells.Text(Table.Row[columns.Items[item]]),
            Q.ItemNames[item],
            columns.Items.SelectMany(Table.SampleOf)
        );
}
