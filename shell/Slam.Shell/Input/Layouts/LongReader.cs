using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// One row an answer, in any order. Persons come in the order they first appear; an absent row is missing. Time and
/// memory follow the rows.
/// </summary>
internal sealed class LongReader : ResponseReader
{
    private readonly LabelledQ q;
    private readonly LongColumns columns;
    private readonly InputOptions options;
    private QMatrix matrix;
    private string order = "";

    public LongReader(Table table, LabelledQ q, InputOptions options)
        : base(table, q, options)
    {
        // A fit must remember that the items count from 0, or later files would be matched one off.
        matrix = q.Labels is ["0", ..] ? q.Q.WithItemNames(q.Labels) : q.Q;
        (this.q, this.options) = (q, options);
        columns = LongColumns.Find(table, q, options, Reserved, needsResponse: true);
    }

    public override QMatrix Q => matrix;

    public override DesignColumns Columns => Design.Names with { Order = order };

    public static TableHints Hints(Cells cells, LabelledQ q) =>
        new(cells, null, row =>
            (q.IsNamed && q.Lookup.CountIn(row.Cells) == 1)
            || (
                row.Extent > 2
                && row.Cells.Any(cells.IsBinary)
                && !NameText.AreCounted([.. row.Cells.Where(cell => cell.Length > 0)])
            )
        )
        {
            Locate = rows => LongColumns.Locate(rows, 2) ?? WithoutHeader(rows, cells),
        };

    /// <summary>All persons at once, as any of them may have another row further down.</summary>
    public override (Responses Responses, PersonIds Ids) Read(int size)
    {
        var weights = new List<double>();
        var rows = new LongRows(
            Table,
            columns,
            q,
            Reserved.Max() < 0 ? null : person => ReadPerson(weights, person),
            Design.TimeColumn
        );
        Weights.Finish();
        IsDone = true;
        matrix = q.IsOpen ? OwnItems.Named(Table, rows) : matrix;
        NoteForeignItems(rows);
        var (person, item) = (Table.Label(rows.Columns.Person), Table.Label(rows.Columns.Item));
        Table.File.Roles.AddRange(("persons", person), ("items", item), ("scores", Table.Label(columns.Response)));
        CheckPersons(rows, rows.Columns.Person);
        if (options.OrderColumn.Length > 0 && rows.Times.FindIndex(time => !double.IsFinite(time)) is >= 0 and var bad)
        {
            throw rows.Fail(bad, columns.Order, "This is no time.", "Write a number, or a date as 2024-12-31 23:59.");
        }

        var own = Weights.Column < 0 ? null : weights.ToArray();
        if (options.OverTime)
        {
            (var log, order) = OrderedLog.Of(Table, rows, options);
            Labels = ItemLabels.Of(rows, Q.ItemCount);
            return (Responses.OfLog(Q.ItemCount, log, own), rows.Persons);
        }

        var lists = InOrder(rows);
        if (lists.Count < 4L * lists.PersonCount * Bits.Words(Q.ItemCount))
        {
            return (new(Q.ItemCount, lists, own), rows.Persons);
        }

        // With so many answers a table of bits is the smaller form.
        var (right, answered) = lists.ToBits(Q.ItemCount);
        return (new(lists.PersonCount, Q.ItemCount, right, answered, own), rows.Persons);
    }

    /// <summary>A first row without an answer is still no header if its person or its item recurs below.</summary>
    private static (int Header, int Data)? WithoutHeader(IReadOnlyList<TextRow> rows, Cells cells)
    {
        var first = rows.TakeWhile(row => row.Cells.Count(cell => cell.Length > 0) < 2).Count();
        return
            rows.ElementAtOrDefault(first) is { } top
            && top.Cells.Take(3).Any(cell => cells.Kind(cell) is CellKind.Empty or CellKind.Missing)
            && !NameText.AreCounted([.. top.Cells.Where(cell => cell.Length > 0)])
            && rows.Skip(first + 1)
                .Where(row => row.Cells.Any(cells.IsBinary))
                .Any(row => top.Cells.Where((cell, column) => cell.Length > 0 && cell == row[column]).Any())
            ? (-1, first)
            : null;
    }

    private void ReadPerson(List<double> weights, int person)
    {
        Design.Read(person);
        var weight = Weights.Read();
        if (person == weights.Count)
        {
            weights.Add(weight);
        }
        else if (weights[person] != weight)
        {
            throw Table.Fail(
                Weights.Column,
                $"Person {NameText.Quoted(Table.Row.Text(columns.Person))} has another weight in an earlier row.",
                "Give each person one weight."
            );
        }
    }

    private void NoteForeignItems(LongRows rows)
    {
        string[] foreign = [.. rows.Spellings.Where((_, at) => rows.Items[at] < 0)];
        if (foreign.Length == rows.Spellings.Length)
        {
            throw Table.FailAtHeader(
                rows.Columns.Item,
                $"None of these items is in Q: {NameText.Listing(foreign)}. Q has {NameText.Listing(q.Labels.Count > 0 ? q.Labels : Q.ItemNames)}.",
                "Use the same item names in both files, or name the right column with --item-column."
            );
        }

        if (foreign.Length > 0)
        {
            var count = Enumerable.Range(0, rows.Count).Count(row => rows.Items[rows[row].Spelling] < 0);
            Table.File.Note(
                "ignored-items",
                $"Left aside, as Q has no such items: {NameText.Listing(foreign)} ({Wording.Fixed(count, 0)} of {NameText.Counted(rows.Count, "row")})."
            );
        }
    }

    /// <summary>One answer a person is what a column of row numbers gives.</summary>
    private void CheckPersons(LongRows rows, int column)
    {
        if (rows.Count >= 12 && rows.Persons.Count == rows.Count && rows.Spellings.Length > 1)
        {
            const string Remedy = "Name the column of persons with InputOptions.IdColumn, even if it is this one.";
            var found = $"With {Table.Label(column)} as the persons, each has one answer, as if it numbered the rows.";
            var isMeant = options.IdColumn.Length > 0 || Table.IsPlain(column) || Table.Header is null;
            Table.File.Note("single-answers", isMeant ? found : throw Table.FailAtHeader(column, found, Remedy));
        }
    }

    /// <summary>The answers that count. A column of times that was not asked for must not make many of them others.</summary>
    private AnswerLists InOrder(LongRows rows)
    {
        var (isAsked, by) = (columns.Order >= 0 && options.OrderColumn.Length > 0, Table.Label(columns.Order));
        int[] By(List<double> times) => [.. Enumerable.Range(0, rows.Count).OrderBy(row => times[row])];
        var (lists, repeats, (person, item)) = Lists(rows, isAsked ? By(rows.Times) : null, Scores);
        int Changed(List<double> times) =>
            Lists(rows, By(times), null).Kept.Codes.Where((code, at) => code != lists.Codes[at]).Count();
        var changes = columns.Orders.Zip(isAsked || repeats == 0 ? [] : rows.Clocks.Select(Changed));
        if (changes.DefaultIfEmpty().MaxBy(change => change.Second) is (var column, > 0 and var others))
        {
            var found =
                $"In the order of {Table.Label(column)}, not of the rows, {NameText.Counted(others, "answer")} would be others.";
            var choices = columns.Orders.Select(at => Table.Argument(at)).Append("rows");
            var remedy =
                $"Choose with InputOptions.OrderColumn {string.Join(" or InputOptions.OrderColumn ", choices)}.";
            var isSlight = others * 100L < lists.Count;
            Table.File.Note("doubtful-order", isSlight ? found : throw Table.FailAtHeader(column, found, remedy));
        }

        if (repeats > 0)
        {
            var (rule, other) = options.Attempts == Attempts.First ? ("first", "last") : ("last", "first");
            Table.File.Understood("attempts", $"{rule} by {(isAsked ? by : "row")}");
            Table.File.Note(
                "repeated-attempts",
                $"Of a person's attempts at an item, such as those of {NameText.Quoted(rows.Persons[person])} at {NameText.Quoted(Q.ItemNames[item])}, the "
                    + $"{rule} in {(isAsked ? by : "the file")} counts; {Wording.Fixed(repeats, 0)} of {NameText.Counted(lists.Count + repeats, "answer")} were left aside. "
                    + (repeats > lists.Count ? "That is most of them: check the columns of persons and items. " : "")
                    + $"{(isAsked ? "" : "The rows must be in order of time. ")}For the other rule, add --attempts {other}."
            );
        }

        return lists;
    }

    /// <summary>Sorts the answers by person, keeps one attempt at each item, and then sorts each person's items.</summary>
    private (AnswerLists Kept, int Repeats, (int, int) Example) Lists(LongRows rows, int[]? order, ScoreLog? scores)
    {
        var starts = new int[rows.Persons.Count + 1];
        for (var row = 0; row < rows.Count; row++)
        {
            var (person, spelling, answer) = rows[row];
            starts[person + 1] += answer >= 0 && rows.Items[spelling] >= 0 ? 1 : 0;
        }

        for (var person = 1; person < starts.Length; person++)
        {
            starts[person] += starts[person - 1];
        }

        var (codes, ends) = (new int[starts[^1]], starts[..^1]);
        for (var at = 0; at < rows.Count; at++)
        {
            var row = order?[at] ?? at;
            var (person, spelling, answer) = rows[row];
            if (answer >= 0 && rows.Items[spelling] is >= 0 and var item)
            {
                codes[ends[person]++] = (2 * item) + answer;
                if (answer == 1)
                {
                    scores?.Add(person, item, rows.Score(row), rows.Line(row), columns.Response);
                }
            }
        }

        var (places, kept, repeat) = (new int[Q.ItemCount], 0, (Person: -1, Item: -1));
        Array.Fill(places, -1);
        for (var person = 0; person < ends.Length; person++)
        {
            var first = kept;
            foreach (var code in codes.AsSpan(starts[person]..ends[person]))
            {
                ref var place = ref places[code >> 1];
                if (place < first)
                {
                    codes[place = kept++] = code;
                    continue;
                }

                codes[place] = options.Attempts == Attempts.Last ? code : codes[place];
                repeat = repeat.Person < 0 ? (person, code >> 1) : repeat;
            }

            starts[person] = first;
            codes.AsSpan(first..kept).Sort();
        }

        starts[^1] = kept;
        return (new(starts, kept < codes.Length ? codes[..kept] : codes), codes.Length - kept, repeat);
    }
}
