using Slam.Core;

namespace Slam.Shell;

/// <summary>Turns the rows of a table into persons. Each layout is a subclass.</summary>
internal abstract class ResponseReader(Table table, LabelledQ q, InputOptions options)
{
    /// <summary>The matrix that the answers are ordered by.</summary>
    public abstract QMatrix Q { get; }

    /// <summary>Whether the last batch has been given.</summary>
    public bool IsDone { get; protected set; }

    public DesignReader Design { get; } = new(table, options);

    protected Table Table { get; } = table;

    /// <summary>Null without partial credit.</summary>
    protected ScoreLog? Scores { get; } =
        table.Cells.AreScores ? new(table, q.StepRows) { KeepsLast = options.Attempts == Attempts.Last } : null;

    protected WeightColumn Weights { get; } = new(table, options);

    /// <summary>The columns of weights, clusters and strata, which hold no answers or ids.</summary>
    protected int[] Reserved => [Weights.Column, .. Design.Columns];

    public static Cells CellsOf(InputOptions options, LabelledQ q) =>
        options.MissingCodes.FirstOrDefault(code => Cells.Standard.IsBinary(code.Trim())) is { } answer
            ? throw new InputException(
                new(
                    "--missing",
                    0,
                    0,
                    $"{NameText.Quoted(answer)} is an answer, so it cannot mark a missing one.",
                    "Recode the file."
                )
            )
            : new(options.MissingCodes, options.PartialCredit || q.StepRows is { Steps.Exist: true });

    public static Table OpenTable(
        string path,
        LabelledQ q,
        InputOptions options,
        CancellationToken cancellation,
        BlockMap? map = null
    )
    {
        var cells = CellsOf(options, q);
        return Table.Open(
            new(path, options.ResponseTable, "--", cancellation) { Map = map ?? BlockMap.Sequential },
            options.Layout switch
            {
                ResponseLayout.Stacked => LongReader.Hints(cells, q),
                ResponseLayout.Strings => new(cells, null, row =>
                    StringsReader.IsAnswers(row[row.Extent - 1], q.Q.ItemCount)
                ),
                _ => new(cells, q.Lookup) { Locate = rows => LongColumns.Locate(rows, 3) },
            }
        );
    }

    public static ResponseReader For(Table table, LabelledQ q, InputOptions options)
    {
        var isLong = options.Layout == ResponseLayout.Wide && !options.ByPosition && LongColumns.ArePlain(table, q);
        if (isLong)
        {
            table.File.Note(
                "long-layout",
                "Read as one row an answer, as its header suggests. --layout long confirms that."
            );
        }

        return isLong || options.Layout == ResponseLayout.Stacked ? new LongReader(table, q, options)
            : options.Layout == ResponseLayout.Strings ? new StringsReader(table, q, options)
            : new WideReader(table, q, options);
    }

    /// <summary>The next persons: about <paramref name="size"/> of them, and at least one.</summary>
    public abstract (Responses Responses, PersonIds Ids) Read(int size);

    /// <summary>The next persons, with one column for each row of the matrix, which under partial credit is a step.</summary>
    public (QMatrix Q, Responses Responses, PersonIds Ids) ReadSteps(int size)
    {
        var (firsts, ids) = Read(size);
        var (rows, responses) = Scores?.Expand(Q, firsts) ?? (Q, firsts);
        return (rows, responses, ids);
    }
}
