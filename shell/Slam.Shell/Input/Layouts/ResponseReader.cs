using Slam.Core;

namespace Slam.Shell;

/// <summary>Turns the rows of a table into persons. Each layout is a subclass.</summary>
internal abstract class ResponseReader(Table table, InputOptions options)
{
    private long personsRead;

    /// <summary>The matrix that the answers are ordered by.</summary>
    public abstract QMatrix Q { get; }

    /// <summary>Whether the last batch has been given.</summary>
    public bool IsDone { get; private set; }

    public DesignReader Design { get; } = new(table, options);

    protected Table Table { get; } = table;

    protected WeightColumn Weights { get; } = new(table, options);

    /// <summary>The columns of weights, clusters and strata, which hold no answers or ids.</summary>
    protected int[] Reserved => [Weights.Column, .. Design.Columns];

    /// <summary>Whether each person's answers stand together, so that a batch may end after any row.</summary>
    protected virtual bool Streams => true;

    public static Table OpenTable(string path, LabelledQ q, InputOptions options, CancellationToken cancellation)
    {
        var file = new InputFile(path, options.ResponseTable, "--", cancellation);
        if (options.MissingCodes.FirstOrDefault(code => Cells.Standard.IsBinary(code.Trim())) is { } answer)
        {
            throw new InputException(
                new(
                    "--missing",
                    0,
                    0,
                    $"{NameText.Quoted(answer)} is an answer, so it cannot mark a missing one.",
                    "Recode the file."
                )
            );
        }

        var cells = new Cells(options.MissingCodes);
        return Table.Open(
            file,
            options.Layout switch
            {
                ResponseLayout.Stacked => new(cells, null, row => q.IsNamed && q.Lookup.CountIn(row.Cells) == 1),
                ResponseLayout.Strings => new(cells, null, row =>
                    StringsReader.IsAnswers(row[row.Extent - 1], q.Q.ItemCount)
                ),
                _ => new(cells, q.Lookup),
            }
        );
    }

    public static ResponseReader For(Table table, LabelledQ q, InputOptions options) =>
        options.Layout switch
        {
            ResponseLayout.Stacked => new LongReader(table, q, options),
            ResponseLayout.Strings => new StringsReader(table, q, options),
            _ => new WideReader(table, q, options),
        };

    /// <summary>The next persons: about <paramref name="size"/> of them, and at least one.</summary>
    public (Responses Responses, PersonIds Ids) Read(int size)
    {
        var batch = new ResponseBuilder(Q.ItemCount, personsRead + 1, Weights.Column >= 0);
        Design.StartBatch();

        // The table always stands on the next unread row, so that the last batch is known to be the last.
        IsDone = personsRead == 0 && !Table.Next();
        while (!IsDone && (batch.Count < size || !Streams))
        {
            ReadRow(batch);
            IsDone = !Table.Next();
        }

        if (IsDone)
        {
            Weights.Finish();
            Finish();
        }

        personsRead += batch.Count;
        return batch.Build();
    }

    protected abstract void ReadRow(ResponseBuilder batch);

    /// <summary>Checks what only the whole file can show.</summary>
    protected virtual void Finish() { }
}
