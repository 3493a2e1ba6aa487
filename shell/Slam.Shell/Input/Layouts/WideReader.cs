using Slam.Core;

namespace Slam.Shell;

/// <summary>One row a person, one column an item, so that a batch may end after any row.</summary>
internal sealed class WideReader : ResponseReader
{
    private readonly ItemColumns columns;
    private readonly OtherRows others;

    // Stretches of items that are neighbours both in Q and in the file, and share a word of bits.
    private readonly (int Item, int Count)[] runs;

    // In a table of nothing but answers, a row of empty cells may be a person, who must keep their place.
    private readonly bool keepsEmptyRows;
    private readonly bool mayBeLong;

    // Null unless the table holds only the items in their order, perhaps after an id.
    private readonly PlainLines? plain;

    // The current row, and its first item whose cell is no answer, or -1.
    private readonly ulong[] right;
    private readonly ulong[] missing;
    private bool anyMissing;
    private int stray;
    private long personsRead;

    public WideReader(Table table, LabelledQ q, InputOptions options)
        : base(table, q, options)
    {
        var areStrings = options.Layout == ResponseLayout.Strings;
        columns = areStrings
            ? AnswerStrings.Spread(table, q, options, Reserved)
            : ItemColumns.Match(table, q, options, Reserved);
        var at = columns.Items;
        table.File.Understood("persons", columns.Id < 0 ? "numbered" : table.Label(columns.Id));
        Scoring.OfPersons(table, q, columns, options);
        keepsEmptyRows = columns.Id < 0 && Enumerable.Range(0, table.Width).Except(at).All(table.IsBlank);
        int[] starts = [.. Enumerable.Range(0, at.Length).Where(j => j % 64 == 0 || at[j] != at[j - 1] + 1), at.Length];
        runs = [.. starts.Zip(starts.Skip(1), (start, end) => (start, end - start))];
        (right, missing) = (new ulong[Bits.Words(at.Length)], new ulong[Bits.Words(at.Length)]);
        mayBeLong = table.Width <= 4 && !(q.IsNamed && table.Header is not null) && LongColumns.AreLikely(table, q);
        var unused = Enumerable.Range(0, areStrings ? 0 : table.Width).Except([.. at, columns.Id, .. Reserved]);
        others = new(table, options, columns.Id, unused, at);
        var first = columns.Id + 1;
        var isPlain =
            first <= 1
            && at.SequenceEqual(Enumerable.Range(first, table.Width - first))
            && Reserved.All(column => column < 0)
            && Scores is null
            && table.Delimiter is ',' or ';' or '\t' or '|'
            && table.File.Options.IgnoredLines.Count == 0;
        plain = isPlain ? new(table, at.Length, hasId: first == 1) : null;
    }

    public override QMatrix Q => columns.Q;

    public override (Responses Responses, PersonIds Ids) Read(int size)
    {
        var batch = new ResponseBuilder(Q.ItemCount, personsRead + 1, Weights.Column >= 0);
        Design.StartBatch();

        // The table always stands on the next unread person, so that the last batch is known to be the last.
        IsDone = personsRead == 0 && !NextPerson(batch);
        while (!IsDone && batch.Count < size)
        {
            ReadRow(batch);
            (others.IsSettled ? plain : null)?.ReadInto(batch, Math.Min(size, InputLimits.Persons(Q.ItemCount)));
            IsDone = !NextPerson(batch);
        }

        if (IsDone)
        {
            Weights.Finish();
            others.Finish();
        }
        else
        {
            others.EndBatch(batch);
        }

        personsRead += batch.Count;
        return personsRead > 0
            ? batch.Build()
            : throw Table.FailAtHeader(
                -1,
                "No row is a person's.",
                "Check that the file was saved in full, or add --all-persons."
            );
    }

    private bool NextPerson(ResponseBuilder batch)
    {
        while (Table.Next())
        {
            if (IsPerson(batch))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Looks at the table's current row, before <see cref="ReadRow"/> takes it.</summary>
    private bool IsPerson(ResponseBuilder batch)
    {
        var (row, ones) = (Table.Row, 0);
        (anyMissing, stray) = (false, -1);
        foreach (var (item, count) in runs)
        {
            var column = columns.Items[item];
            if (
                count < 4
                || !PlainAnswers.TryPack(row.Raw(column, count), (byte)row.Delimiter, count, out var bits, out var gaps)
            )
            {
                (bits, gaps) = ReadCells(row, item, column, count);
            }

            var keep = (item & 63) == 0 ? 0 : ulong.MaxValue;
            right[item >> 6] = (right[item >> 6] & keep) | (bits << item);
            missing[item >> 6] = (missing[item >> 6] & keep) | (gaps << item);
            ones += (int)ulong.PopCount(bits);
            anyMissing |= gaps != 0;
        }

        return others.IsPerson(batch, stray >= 0, ones == columns.Items.Length);
    }

    private void ReadRow(ResponseBuilder batch)
    {
        for (var empty = keepsEmptyRows ? Table.EmptyRowsBefore : 0; empty > 0; empty--)
        {
            batch.Missing(batch.Add(Table, 1)).Fill(ulong.MaxValue);
        }

        if (stray >= 0)
        {
            throw NotAnAnswer(columns.Items[stray]);
        }

        var person = batch.Add(Table, Weights.Read());
        Design.Read(person);
        if (columns.Id >= 0)
        {
            batch.Ids.Add(ResponseBuilder.Id(Table.Row[columns.Id]));
        }

        AnswerErrors.RequireEmpty(Table, columns.Blank);
        right.CopyTo(batch.Right(person));
        for (var j = 0; Scores is not null && j < columns.Items.Length; j++)
        {
            if (Bits.Get(right, j) == 1)
            {
                Scores.Add(person, j, Cells.Score(Table.Row[columns.Items[j]]), Table.Row.Line, columns.Items[j]);
            }
        }

        if (anyMissing)
        {
            missing.CopyTo(batch.Missing(person));
        }
    }

    private (ulong Ones, ulong Missing) ReadCells(RowSource row, int item, int column, int count)
    {
        var (ones, gaps, cells) = (0UL, 0UL, Table.Cells);
        for (var at = 0; at < count; at++)
        {
            var kind = cells.Kind(row[column + at]);
            if (kind > CellKind.Missing)
            {
                stray = stray < 0 ? item + at : stray;
                break;
            }

            ones |= (kind == CellKind.One ? 1UL : 0) << at;
            gaps |= ((ulong)kind >> 1) << at;
        }

        return (ones, gaps);
    }

    private InputException NotAnAnswer(int column)
    {
        Table.File.Doubt += mayBeLong
            ? " If each row holds one answer with its person and item, add --layout long."
            : "";
        return others.Unlike(column)
            ?? AnswerErrors.NotAnAnswer(
                Table,
                Table.Row.Line,
                column,
                Table.Row.Text(column),
                Q.ItemNames[stray],
                columns.Items
            );
    }
}
