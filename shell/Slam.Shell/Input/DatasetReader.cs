using System.Data;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Reads responses, Q-matrices and patterns from delimited text, gzip, Excel or Parquet files. The path <c>-</c> is standard
/// input. Bad data gives a failed result, never an exception; cancelling throws. Thread-safe.
/// </summary>
public static class DatasetReader
{
    /// <summary>Reads a response file and its Q-matrix.</summary>
    public static ReadResult<Dataset> Read(
        string responsesPath,
        string qPath,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadOn(responsesPath, qPath ?? "", options ?? InputOptions.Default, BlockMap.Sequential, cancellation);

    /// <summary>Reads a Q-matrix.</summary>
    public static ReadResult<QFile> ReadQ(
        string path,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        ReadResult.Catch(() =>
        {
            options ??= InputOptions.Default;
            using var table = OpenQ(path, options, cancellation);
            var labelled = QReader.Read(table, options);
            var q = labelled.StepRows ?? labelled.Q;
            return new QFile(q, [.. table.File.Notes, .. DataChecks.OfQ(q)]) { Understanding = new(table.File) };
        });

    /// <summary>Reads the responses to the items of a known Q-matrix, which the result holds unchanged.</summary>
    public static ReadResult<Dataset> ReadResponses(
        string path,
        QMatrix q,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadFor(q, options, path, null, cancellation);

    /// <summary>Reads responses from a query's result, wide or long, as from a file. The reader is left open.</summary>
    public static ReadResult<Dataset> ReadRecords(
        IDataReader records,
        QMatrix q,
        InputOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var columns = Enumerable.Range(0, records.FieldCount);
        IEnumerable<IEnumerable<object?>> Rows()
        {
            yield return columns.Select(records.GetName);
            while (records.Read())
            {
                yield return columns.Select(records.GetValue);
            }
        }

        options ??= InputOptions.Default;
        var headed = options.WithResponseTable(options.ResponseTable.WithHeader(HeaderRow.Yes));
        return ReadFor(q, headed, "(records)", Rows(), cancellation);
    }

    /// <summary>Reads responses from rows of cells, such as person, item and answer by name, as from a file's lines.</summary>
    public static ReadResult<Dataset> ReadRows(
        IEnumerable<string[]> rows,
        QMatrix q,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadFor(q, options, "(rows)", rows ?? throw new ArgumentNullException(nameof(rows)), cancellation);

    /// <summary>
    /// Reads responses whose Q is to be learned. Every column that the options give no other role is an item, and in the result's
    /// Q all items require one attribute.
    /// </summary>
    public static ReadResult<Dataset> ReadWithoutQ(
        string path,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadOn(path, null, options ?? InputOptions.Default, BlockMap.Sequential, cancellation);

    /// <summary>
    /// Reads responses lazily, about <paramref name="batchSize"/> persons at a time, in constant memory; the long
    /// layout, and a file with occasions, come as one batch. Items of Q that a wide table lacks are unanswered. The last batch has the warnings about
    /// the file and its persons. A failure ends the sequence.
    /// </summary>
    public static IEnumerable<ReadResult<Dataset>> ReadBatches(
        string path,
        QMatrix q,
        InputOptions? options = null,
        int batchSize = 65_536,
        CancellationToken cancellation = default
    )
    {
        Require.InRange(batchSize, 1, int.MaxValue);
        return Results();

        IEnumerable<ReadResult<Dataset>> Results()
        {
            using var batches = Batches(path, q, options ?? InputOptions.Default, batchSize, cancellation)
                .GetEnumerator();
            ReadResult<bool> step;
            while ((step = ReadResult.Catch(batches.MoveNext)) is { IsSuccess: true, Value: true })
            {
                yield return ReadResult.Success(batches.Current);
            }

            if (!step.IsSuccess)
            {
                yield return ReadResult.Failure<Dataset>(step.Error);
            }
        }
    }

    /// <summary>Reads the distinct patterns of a file: bit strings, or one column for each attribute of Q.</summary>
    public static ReadResult<ValueList<AttributePattern>> ReadPatterns(
        string path,
        QMatrix q,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadResult.Catch(() => ReadPatternFile(path, q, options, cancellation: cancellation).Value.Patterns);

    /// <summary>
    /// Reads patterns with the notes on their file. Given the paths of Q and of the responses, it refuses a sheet that
    /// the options make one of those.
    /// </summary>
    public static ReadResult<PatternFile> ReadPatternFile(
        string path,
        QMatrix q,
        InputOptions? options = null,
        string? qPath = null,
        string? responsesPath = null,
        CancellationToken cancellation = default
    ) =>
        ReadResult.Catch(() =>
        {
            options ??= InputOptions.Default;
            var table = new TableOptions { Encoding = options.QTable.Encoding, Sheet = options.PatternsSheet };
            var file = new InputFile(path, table, null, cancellation) { SheetFlag = "--patterns-sheet" };
            var patterns = PatternReader.Read(
                file,
                q,
                ("Q", new(qPath ?? "", options.QTable, "--q-", cancellation)),
                ("the responses", new(responsesPath ?? "", options.ResponseTable, "--", cancellation))
            );
            return new PatternFile(patterns, [.. file.Notes]);
        });

    /// <summary>
    /// Reads rows of person, item and, if known, response, in any order of columns. Of the options, the missing codes,
    /// the encoding and the names of the columns apply. An item that Q lacks is an error.
    /// </summary>
    public static ReadResult<PairFile> ReadPairs(
        string path,
        QMatrix q,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) => ReadResult.Catch(() => PairReader.Read(path, q, options ?? InputOptions.Default, cancellation));

    /// <summary>Reads prerequisites such as <c>A&gt;B,B&gt;C</c>, where A and B are names of Q's attributes.</summary>
    public static ReadResult<ValueList<Prerequisite>> ParseHierarchy(string text, QMatrix q) =>
        ReadResult.Catch(() => HierarchyText.Parse(text, q));

    /// <summary>Reads responses, with their Q-matrix if it has a path, and a large file on a map's threads.</summary>
    internal static ReadResult<Dataset> ReadOn(
        string path,
        string? qPath,
        InputOptions options,
        BlockMap map,
        CancellationToken cancellation
    ) =>
        ReadResult.Catch(() =>
        {
            if (qPath is not null)
            {
                return ReadPair(path, qPath, options, map, cancellation);
            }

            var file = new InputFile(path, options.ResponseTable, "--", cancellation) { Map = map };
            using var table = ResponseReader.OpenTable(file, OwnItems.Unknown, options);
            return ReadAll(table, OwnItems.Reader(table, options), null, null);
        });

    private static ReadResult<Dataset> ReadFor(
        QMatrix q,
        InputOptions? options,
        string path,
        IEnumerable<IEnumerable<object?>>? rows,
        CancellationToken cancellation
    ) =>
        ReadResult.Catch(() =>
        {
            var (labelled, settings) = (LabelledQ.From(q), options ?? InputOptions.Default);
            var file = new InputFile(path, settings.ResponseTable, "--", cancellation) { Rows = rows };
            using var table = ResponseReader.OpenTable(file, labelled, settings);
            return ReadAll(table, ResponseReader.For(table, labelled, settings), q, null);
        });

    private static Table OpenQ(string path, InputOptions options, CancellationToken cancellation) =>
        Table.Open(new(path, options.QTable, "--q-", cancellation), QReader.Hints(options));

    private static Dataset ReadPair(
        string responsesPath,
        string qPath,
        InputOptions options,
        BlockMap map,
        CancellationToken cancellation
    )
    {
        const string Roles = "the responses and as Q";
        const string Remedy = "Give two files, or two sheets of a workbook with --sheet and --q-sheet.";
        if (responsesPath == qPath && qPath == "-")
        {
            throw new InputFile(qPath, options.QTable, null, cancellation).InTwoRoles(Roles, Remedy);
        }

        using var qTable = OpenQ(qPath, options, cancellation);
        var q = ReadResult.Catch(() => QReader.Read(qTable, options));

        // Even a Q that cannot be read is held against the responses: the cause may be that the files are swapped.
        var known = q.IsSuccess ? q.Value : new(OwnItems.Q(1), []);
        var file = new InputFile(responsesPath, options.ResponseTable, "--", cancellation) { Map = map };
        var opened = ReadResult.Catch(() => ResponseReader.OpenTable(file, known, options));
        using var table = opened.IsSuccess
            ? opened.Value
            : throw new InputException(q.IsSuccess ? opened.Error : q.Error);

        // Options that pick different rows or columns of one table make two of it, and a log that names skills is its own Q.
        var alike = options.ResponseTable.WithSheet("") == options.QTable.WithSheet("");
        if (alike && table.File.Sheet == qTable.File.Sheet && table.File.IsAt(qPath) && !SkillListReader.IsLog(qTable))
        {
            throw table.File.InTwoRoles(Roles, Remedy);
        }

        var reader = ReadResult.Catch(() => ResponseReader.For(table, q.Value, options));
        if (!reader.IsSuccess)
        {
            var mayBeTransposed = q.IsSuccess && !options.QTransposed && !LongColumns.AreMeant(table, known, options);
            var transposed = mayBeTransposed ? Mismatches.Transposed(table, qTable, known.Q) : null;
            throw Mismatches.Swapped(table, qTable) ?? transposed ?? new(reader.Error);
        }

        return ReadAll(table, reader.Value, null, qTable.File);
    }

    private static Dataset ReadAll(Table table, ResponseReader reader, QMatrix? q, InputFile? qFile)
    {
        var (read, responses, ids) = reader.ReadSteps(int.MaxValue);
        if (!Enumerable.Range(0, responses.PersonCount).Any(responses.IsInformative))
        {
            var flag = reader.Design.Names.Weights.Length > 0 ? "--sampling-weights" : "--weights";
            var (found, suspects) =
                responses.TotalWeight == 0
                    ? ("Every weight is 0.", $"the column given to {flag}")
                    : ("Nobody who counts has answered any item.", "the file, --missing and --weights");
            throw table.FailAtHeader(-1, found, $"Check {suspects}.");
        }

        var data = Dataset.Checked(
            q ?? read,
            reader.Design.Timed(reader.Design.Apply(responses), ids),
            ids,
            [.. qFile?.Notes ?? [], .. table.File.Notes]
        );
        return data with
        {
            DesignColumns = reader.Columns,
            Labels = reader.Labels,
            Understanding = new(table.File, qFile),
        };
    }

    private static IEnumerable<Dataset> Batches(
        string path,
        QMatrix q,
        InputOptions options,
        int size,
        CancellationToken cancellation
    )
    {
        var labelled = LabelledQ.From(q);
        using var table = ResponseReader.OpenTable(
            new(path, options.ResponseTable, "--", cancellation),
            labelled,
            options
        );
        var form = new ShortForm(table, labelled, options);
        var (reader, checks) = (ResponseReader.For(table, form.Q, options), new PersonChecks());
        while (!reader.IsDone)
        {
            var (_, responses, ids) = reader.ReadSteps(reader.Design.TimeColumn < 0 ? size : int.MaxValue);
            responses = reader.Design.Timed(responses, ids);
            checks.Add(responses, ids);
            Warning[] warnings = reader.IsDone ? [.. table.File.Notes, .. checks.Warnings()] : [];
            yield return new(q, reader.Design.Grouped(form.Widened(responses)), ids, warnings)
            {
                Understanding = new(table.File),
                Labels = reader.Labels,
            };
        }
    }
}
