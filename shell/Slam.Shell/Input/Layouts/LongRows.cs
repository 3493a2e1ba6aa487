namespace Slam.Shell;

/// <summary>
/// The rows of a long table at eight bytes each, with its persons and items. Which spelling is which item of Q, and
/// even which column holds the items, is settled once all rows are known.
/// </summary>
internal sealed class LongRows
{
    private const int Shift = 13;
    private const int Mask = (1 << Shift) - 1;
    private const string Remedy = "Head the columns person and item, or name them with --id and --item-column.";

    private readonly Table table;
    private readonly List<(int Person, int SpellingAndKind)[]> blocks = [];

    // The rows whose line does not follow that of the row before.
    private readonly List<int> jumps = [];
    private readonly List<long> linesOfJumps = [];

    // Cells that are no answers matter only if their item is in Q, so the first of each person and item is kept.
    private readonly Dictionary<int, string> strays = [];
    private readonly HashSet<int> strayOwners = [];
    private readonly List<string> aside = [];

    // One a row, under partial credit.
    private readonly List<byte> scores = [];
    private readonly int time;
    private LongColumns columns;
    private bool swapped;

    /// <summary>Reads the whole table, and calls back on each row with its person, numbered in order of appearance.</summary>
    /// <remarks>With a column of occasions, a person counts once at each, under the same id.</remarks>
    public LongRows(Table table, LongColumns columns, LabelledQ q, Action<int>? onRow = null, int time = -1)
    {
        (this.table, this.columns, this.time) = (table, columns, time);
        Clocks = Array.ConvertAll(columns.Orders, _ => new List<double>());
        Read(onRow);
        if (time >= 0)
        {
            (var keys, Persons) = (Persons, new());
            foreach (var key in keys)
            {
                Persons.Add(System.Text.Encoding.UTF8.GetBytes(key[..key.LastIndexOf('\0')]));
            }
        }
        Spellings = [.. Texts];
        Items = q.IsOpen ? OwnItems.Number(Spellings) : q.Match(Spellings);
        if (columns.AreGuessed && q.IsOpen)
        {
            NoteGuess();
        }
        else if (columns.AreGuessed)
        {
            SettleColumns(q, mayExchange: onRow is null);
        }

        if (Items.Contains(-1) && q.OffByOne(Spellings) is var (message, remedy))
        {
            throw Fail(FirstWith(spelling => Items[spelling] < 0), this.columns.Item, message, remedy);
        }

        foreach (
            var (row, text) in strays.Where(stray => Items[this[stray.Key].Spelling] >= 0).OrderBy(stray => stray.Key)
        )
        {
            var item = Spellings[this[row].Spelling];
            throw AnswerErrors.NotAnAnswer(table, Line(row), columns.Response, text, item, [columns.Response]);
        }
    }

    public int Count { get; private set; }

    /// <summary>The persons, in the order they first appear.</summary>
    public PersonIds Persons { get; private set; } = new();

    /// <summary>The items as the file spells them.</summary>
    public string[] Spellings { get; private set; }

    /// <summary>For each spelling its item of Q, or -1.</summary>
    public int[] Items { get; private set; }

    /// <summary>The columns, of which those of persons and items may have been exchanged.</summary>
    public LongColumns Columns => columns;

    /// <summary>For each column of order, each row's place in it.</summary>
    public List<double>[] Clocks { get; }

    public List<double> Times => Clocks is [var first, ..] ? first : [];

    private PersonIds Texts { get; } = new();

    /// <summary>A row. Its answer is 1, 0, or -1 if there is none.</summary>
    public (int Person, int Spelling, int Answer) this[int row]
    {
        get
        {
            var (person, rest) = blocks[row >> Shift][row & Mask];
            return swapped ? (rest >> 2, person, (rest & 3) - 1) : (person, rest >> 2, (rest & 3) - 1);
        }
    }

    public int FirstWith(Func<int, bool> isSpelling) =>
        Enumerable.Range(0, Count).First(row => isSpelling(this[row].Spelling));

    public InputException Fail(int row, int column, string message, string remedy) =>
        table.File.Fail(Line(row), column, message, remedy);

    public long Line(int row)
    {
        var jump = jumps.BinarySearch(row) is var at && at >= 0 ? at : ~at - 1;
        return linesOfJumps[jump] + row - jumps[jump];
    }

    /// <summary>A row's score, which without partial credit is its answer.</summary>
    public int Score(int row) => this[row].Answer == 1 && scores.Count > 0 ? scores[row] : this[row].Answer;

    private void Read(Action<int>? onRow)
    {
        var (personIndex, itemIndex) = (new IdIndex(Persons), new IdIndex(Texts));
        var (person, spelling, line) = (-1, -1, -1L);
        while (table.Next())
        {
            var row = table.Row;
            var kind = columns.Response < 0 ? CellKind.Empty : table.Cells.Kind(row[columns.Response]);
            if ((kind > CellKind.Missing || row[columns.Item].IsEmpty || row[columns.Person].IsEmpty) && IsNoAnswer())
            {
                continue;
            }

            if (Count == InputLimits.Answers)
            {
                throw table.Fail(
                    -1,
                    $"There are more than the limit of {NameText.Counted(Count, "answer")}.",
                    "Split the file by person."
                );
            }

            person = Find(columns.Person, Persons, personIndex, person);
            spelling = Find(columns.Item, Texts, itemIndex, spelling);
            onRow?.Invoke(person);
            if (
                kind > CellKind.Missing
                && (strayOwners.Add(spelling) | (columns.AreGuessed && strayOwners.Add(~person)))
            )
            {
                strays[Count] = row.Text(columns.Response);
            }

            if (row.Line != ++line)
            {
                jumps.Add(Count);
                linesOfJumps.Add(line = row.Line);
            }

            for (var at = 0; at < Clocks.Length; at++)
            {
                Clocks[at].Add(Cells.Time(row.Text(columns.Orders[at])));
            }

            if (table.Cells.AreScores)
            {
                scores.Add((byte)(kind == CellKind.One ? Cells.Score(row[columns.Response]) : 0));
            }

            if ((Count & Mask) == 0)
            {
                blocks.Add(new (int, int)[Mask + 1]);
            }

            blocks[^1][Count++ & Mask] = (person, (spelling << 2) | (kind <= CellKind.One ? (int)kind + 1 : 0));
        }

        if (Count == 0)
        {
            throw table.FailAtHeader(
                -1,
                "No row holds a person and an item.",
                "Check that the file was saved in full."
            );
        }

        table.File.Note("ignored-rows", aside, lines => $"Left aside, as they hold no answer: {lines}.");
    }

    /// <summary>Passes over a header that recurs where files were joined, and a row of totals without its item.</summary>
    private bool IsNoAnswer()
    {
        var (person, item) = (table.Row.Text(columns.Person), table.Row.Text(columns.Item));
        var isHeader =
            table.Header is not null && person == table.Name(columns.Person) && item == table.Name(columns.Item);
        if (
            !isHeader && !((person.Length == 0 || item.Length == 0) && RowLabels.Of(person + item) is { IsName: false })
        )
        {
            return false;
        }

        aside.Add($"line {table.Row.Line} ({NameText.Quoted(isHeader ? person : person + item)})");
        return true;
    }

    private int Find(int column, PersonIds known, IdIndex index, int last)
    {
        var text = ResponseBuilder.Id(table.Row[column]);
        if (text.IsEmpty)
        {
            throw column == columns.Person
                ? table.Fail(column, "The row has no person.", "Repeat the id in each of a person's rows.")
                : table.Fail(column, "The row has no item.", "Name the item in every row.");
        }

        if (time >= 0 && column == columns.Person)
        {
            text = (byte[])[.. text, 0, .. table.Row[time]];
        }

        var at = last >= 0 && known.Is(last, text) ? last : index.FindOrAdd(text, known.Count);
        if (at == known.Count)
        {
            known.Add(text);
        }

        return at;
    }

    /// <summary>Where no name tells the two columns apart, the items are in the one that agrees better with Q.</summary>
    private void SettleColumns(LabelledQ q, bool mayExchange)
    {
        string[] ids = [.. Persons];
        var asItems = q.Match(ids);
        static int Covered(int[] items) => items.Where(j => j >= 0).Distinct().Count();
        var (own, other) = (Covered(Items), Covered(asItems));
        var (ownFits, otherFits) = (!Items.Contains(-1), !asItems.Contains(-1));

        if (other == 0 || (own > other && (ownFits || !otherFits)) || (ownFits && !otherFits && own == q.Q.ItemCount))
        {
            return;
        }

        if (otherFits && other >= own && (!ownFits || other > own) && (other == q.Q.ItemCount || !ownFits) || own == 0)
        {
            (Persons, Spellings, Items, swapped) = mayExchange
                ? (Texts, ids, asItems, true)
                : throw table.FailAtHeader(
                    columns.Person,
                    "This column seems to hold the items, not the persons.",
                    Remedy
                );
            columns = columns with { Person = columns.Item, Item = columns.Person };
        }
        else if (other > own && otherFits)
        {
            throw table.FailAtHeader(
                columns.Person,
                "It is not clear whether this column holds the persons or the items.",
                Remedy
            );
        }

        NoteGuess();
    }

    private void NoteGuess() =>
        table.File.Note(
            "guessed-columns",
            $"The persons were taken from {table.Label(columns.Person)} and the items from {table.Label(columns.Item)}. {Remedy}"
        );
}
