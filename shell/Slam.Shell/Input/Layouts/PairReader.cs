using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads the persons and items to predict: a long table whose responses may be absent.</summary>
internal static class PairReader
{
    public static PairFile Read(string path, QMatrix matrix, InputOptions options, CancellationToken cancellation)
    {
        var q = LabelledQ.From(matrix);
        var file = new InputFile(
            path,
            TableOptions.Default.WithEncoding(options.ResponseTable.Encoding),
            null,
            cancellation
        );
        var hints = new TableHints(ResponseReader.CellsOf(options, q), null, row => IsPair(row, q))
        {
            Locate = rows => LongColumns.Locate(rows, 2),
            MayLackAnswers = true,
        };
        using var table = Table.Open(file, hints);

        if (options.KnownOccasions.Count > 0 && table.Has(options.TimeColumn))
        {
            throw table.FailAtHeader(
                -1,
                $"A person is predicted at their latest row in the responses, so the column {NameText.Quoted(options.TimeColumn)} of the pairs cannot be heeded.",
                "Remove it. To predict a later occasion, give the person a row without answers at it."
            );
        }

        // The options describe the responses; their names hold here too if this header has them.
        string Shared(string columns) => table.Has(columns) ? columns : "";
        var names = new InputOptions
        {
            IdColumn = Shared(options.IdColumn),
            ItemColumn = Shared(options.ItemColumn),
            ResponseColumn = Shared(options.ResponseColumn),
            Key = File.Exists(options.Key) ? options.Key : Shared(options.Key),
        };
        var rows = new LongRows(table, LongColumns.Find(table, q, names, [], needsResponse: false), q);
        if (rows.Items.Contains(-1))
        {
            throw rows.Fail(
                rows.FirstWith(spelling => rows.Items[spelling] < 0),
                rows.Columns.Item,
                $"The fit has no such items: {NameText.Listing(rows.Spellings.Where((_, at) => rows.Items[at] < 0))}.",
                "Remove their rows, or add them to Q and fit again: an item needs no answers to be predicted."
            );
        }

        foreach (var at in Enumerable.Range(0, rows.Count).Where(at => rows.Score(at) > 1))
        {
            ScoreLog.RequireWithin(
                table,
                matrix.Steps,
                rows.Items[rows[at].Spelling],
                rows.Score(at),
                rows.Line(at),
                rows.Columns.Response
            );
        }

        string[] ids = [.. rows.Persons];
        var pairs = Enumerable
            .Range(0, rows.Count)
            .Select(at => (rows[at].Person, rows[at].Spelling, Answer: rows.Score(at)))
            .Select(row => new PairRow(
                ids[row.Person],
                rows.Items[row.Spelling],
                rows.Spellings[row.Spelling],
                row.Answer
            ));
        return new([.. pairs], [.. file.Notes]);
    }

    private static bool IsPair(TextRow row, LabelledQ q) =>
        row.Cells.Where(cell => cell.Length > 0).ToArray() is [_, _, ..] cells
        && !(LabelledQ.AreStandIns(cells) && (cells.Length > 2 || NameText.Number(cells[0]) < 0))
        && (cells.Any(cell => NumberedNames.Whole(cell) >= 0) || cells.Any(cell => q.Match([cell])[0] >= 0));
}
