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
    private readonly Attempts attempts;
    private QMatrix matrix;

    public LongReader(Table table, LabelledQ q, InputOptions options)
        : base(table, q, options)
    {
        // A fit must remember that the items count from 0, or later files would be matched one off.
        matrix = q.Labels is ["0", ..] ? q.Q.WithItemNames(q.Labels) : q.Q;
        (this.q, attempts) = (q, options.Attempts);
        columns = LongColumns.Find(table, q, options, Reserved, needsResponse: true);
    }

    public override QMatrix Q => matrix;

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
        var rows = new LongRows(Table, columns, q, Reserved.Max() < 0 ? null : person => ReadPerson(weights, person));
        Weights.Finish();
        IsDone = true;
        matrix = q.IsOpen ? OwnItems.Named(Table, rows) : matrix;
        NoteForeignItems(rows);
        var (lists, own) = (Lists(rows), Weights.Column < 0 ? null : weights.ToArray());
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
                rows.ItemColumn,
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

    /// <summary>Sorts the answers by person, keeps one attempt at each item, and then sorts each person's items.</summary>
    private AnswerLists Lists(LongRows rows)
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
        for (var row = 0; row < rows.Count; row++)
        {
            var (person, spelling, answer) = rows[row];
            if (answer >= 0 && rows.Items[spelling] is >= 0 and var item)
            {
                codes[ends[person]++] = (2 * item) + answer;
                if (answer == 1)
                {
                    Scores?.Add(person, item, rows.Score(row), rows.Line(row), columns.Response);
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

                codes[place] = attempts == Attempts.Last ? code : codes[place];
                repeat = repeat.Person < 0 ? (person, code >> 1) : repeat;
            }

            starts[person] = first;
            codes.AsSpan(first..kept).Sort();
        }

        starts[^1] = kept;
        if (kept < codes.Length)
        {
            NoteAttempts(codes.Length - kept, codes.Length, rows.Persons[repeat.Person], Q.ItemNames[repeat.Item]);
            Array.Resize(ref codes, kept);
        }

        return new(starts, codes);
    }

    private void NoteAttempts(int repeats, int answers, string person, string item) =>
        Table.File.Note(
            "repeated-attempts",
            $"Of a person's attempts at an item, such as those of {NameText.Quoted(person)} at {NameText.Quoted(item)}, the "
                + $"{Names.Of(attempts)} in the file counts; {Wording.Fixed(repeats, 0)} of {NameText.Counted(answers, "answer")} were left aside. "
                + $"The rows must be in order of time. For the other rule, add --attempts {(attempts == Attempts.First ? "last" : "first")}."
        );
}
