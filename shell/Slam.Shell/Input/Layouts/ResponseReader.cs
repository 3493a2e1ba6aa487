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

    /// <summary>The columns that later files must be read by too.</summary>
    public virtual DesignColumns Columns => Design.Names;

    /// <summary>For a log that is kept whole: each item as the file spells it, and those that Q lacks.</summary>
    public ItemLabels Labels { get; protected set; } = ItemLabels.None;

    protected Table Table { get; } = table;

    /// <summary>Null without partial credit.</summary>
    protected ScoreLog? Scores { get; } =
        table.Cells.AreScores ? new(table, q.StepRows) { KeepsLast = options.Attempts == Attempts.Last } : null;

    protected WeightColumn Weights { get; } = new(table, options);

    /// <summary>The columns of weights, clusters and strata, which hold no answers or ids.</summary>
    protected int[] Reserved => [Weights.Column, .. Design.Columns];

    public static Cells CellsOf(InputOptions options, LabelledQ q)
    {
        var answer = options.MissingCodes.FirstOrDefault(code => Cells.Standard.IsBinary(code.Trim()));
        var problem = $"{NameText.Quoted(answer ?? "")} is an answer, so it cannot mark a missing one.";
        return answer is null
            ? new(options.MissingCodes, options.PartialCredit || q.StepRows is { Steps.Exist: true })
            : throw new InputException(new("--missing", 0, 0, problem, "Recode the file."));
    }

    public static Table OpenTable(InputFile file, LabelledQ q, InputOptions options)
    {
        // Options are single characters that repeat, which names do not.
        bool HoldsOptions(TextRow row) =>
            options.Key.Length > 0
            && row.Cells.Where(cell => cell.Length == 1).ToArray() is var marks
            && marks.Length > Math.Max(row.Extent / 2, marks.Distinct().Count());
        var cells = CellsOf(options, q);
        var hints = options.Layout switch
        {
            ResponseLayout.Stacked => LongReader.Hints(cells, q),
            ResponseLayout.Strings => AnswerStrings.Hints(cells, q.Q.ItemCount, options),
            _ => new(cells, q.Lookup, HoldsOptions) { Locate = rows => LongColumns.Locate(rows, 3) },
        };
        return Table.Open(file, hints);
    }

    public static ResponseReader For(Table table, LabelledQ q, InputOptions options)
    {
        const string Note = "Read as one row an answer, as its header suggests. --layout long confirms that.";
        options = OccasionColumn.Present(table, options);
        var isLong = LongColumns.AreMeant(table, q, options) || (options.OverTime && LongColumns.AreLikely(table, q));
        if (options.OverTime && !isLong)
        {
            throw table.FailAtHeader(
                -1,
                "Following persons over time needs a log, with a row for each attempt, and this seems to have a row for each person.",
                "Give rows of person, item and response in order of time. If these are such rows, add --layout long."
            );
        }

        if (isLong && options is { Layout: ResponseLayout.Wide, ItemColumn: "", OverTime: false } && !table.IsUnfolded)
        {
            table.File.Note("long-layout", Note);
        }

        table.File.Understood("layout", isLong ? "long" : Names.Of(options.Layout));
        return isLong ? new LongReader(table, q, options) : new WideReader(table, q, options);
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
