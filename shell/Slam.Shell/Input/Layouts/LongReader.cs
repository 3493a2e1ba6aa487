using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// One row an answer, in any order. Persons come in the order they first appear; an absent row is missing.
/// </summary>
internal sealed class LongReader : ResponseReader
{
    private readonly int id;
    private readonly int item;
    private readonly int response;
    private readonly NameLookup lookup;
    private readonly bool byNumber;

    // Each spelling of an item is looked up in Q once; -1 stands for an item that Q lacks.
    private readonly PersonIds spellings = new();
    private readonly IdIndex spellingIndex;
    private readonly List<int> itemOfSpelling = [];
    private IdIndex? persons;
    private int person = -1;

    public LongReader(Table table, LabelledQ q, InputOptions options)
        : base(table, options)
    {
        Q = q.Q;
        lookup = q.Labels.Count > 0 ? q.Lookup : new(Q.ItemNames);
        byNumber = !q.IsNamed && NameText.AreCounted(Q.ItemNames, "Item") && !q.Labels.Contains("0");
        spellingIndex = new(spellings);
        int[] given =
        [
            table.Find(options.IdColumn, "--id"),
            table.Find(options.ItemColumn, "--item-column"),
            table.Find(options.ResponseColumn, "--response-column"),
        ];
        var free = table.Columns().Except([.. given, .. Reserved]).Where(column => !table.IsBlank(column)).ToList();
        free.RemoveAll(column => table.Header is not null && table.Name(column).Length == 0);
        int Take(int known, Func<int, bool> fits)
        {
            var column =
                known >= 0 ? known
                : free.Where(fits).ToArray() is [var only] ? only
                : -1;
            free.Remove(column);
            return column;
        }

        item = Take(given[1], column =>
            q.IsNamed
                ? table.SampleOf(column).Any(cell => lookup.Find(cell) >= 0)
                : NameText.Key(table.Name(column)) is "ITEM" or "VARIABLE" or "QUESTION"
        );
        response = Take(given[2], column =>
            NameText.Key(table.Name(column)) is "RESPONSE" or "RESP" or "SCORE" or "CORRECT" or "VALUE"
        );
        id = Take(given[0], column => NameText.Key(table.Name(column)) is "ID" or "PERSON" or "STUDENT" or "SUBJECT");
        if (
            free.Count != new[] { id, item, response }.Count(column => column < 0)
            && Math.Min(id, Math.Min(item, response)) < 0
        )
        {
            throw table.FailAtHeader(
                -1,
                "It is not clear which columns hold the person, the item and the response.",
                "Name them with --id, --item-column and --response-column."
            );
        }

        id = Take(id, column => column == free[0]);
        item = Take(item, column => column == free[0]);
        response = Take(response, column => column == free[0]);
        if (free.Count > 0)
        {
            table.File.Note("ignored-columns", $"Left aside: {Warning.Listing(free.Select(table.Label))}.");
        }
    }

    public override QMatrix Q { get; }

    protected override bool Streams => false;

    protected override void ReadRow(ResponseBuilder batch)
    {
        FindPerson(batch);
        Design.Read(person);
        var j = FindItem();
        var kind = j < 0 ? CellKind.Missing : Table.Cells.Kind(Table.Row[response]);
        if (kind > CellKind.Missing)
        {
            throw AnswerErrors.NotAnAnswer(
                Table,
                response,
                Cells.Text(Table.Row[response]),
                Q.ItemNames[j],
                Table.SampleOf(response)
            );
        }

        if (kind > CellKind.One)
        {
            return;
        }

        if (Bits.Get(batch.Missing(person), j) == 0)
        {
            throw Table.Fail(
                response,
                $"Person {NameText.Quoted(batch.Ids[person])} has a second answer to item "
                    + $"{NameText.Quoted(Q.ItemNames[j])}.",
                "Keep one row for each person and item, or give each sitting an id of its own."
            );
        }

        Bits.Clear(batch.Missing(person), j);
        batch.Right(person)[j >> 6] |= (ulong)kind << j;
    }

    protected override void Finish()
    {
        string[] foreign = [.. spellings.Where((_, at) => itemOfSpelling[at] < 0)];
        string[] absent = [.. Enumerable.Range(0, Q.ItemCount).Except(itemOfSpelling).Select(j => Q.ItemNames[j])];
        if (absent.Length > 0)
        {
            throw Table.FailAtHeader(
                item,
                $"The responses lack {NameText.Counted(absent.Length, "item")} of Q: {NameText.Listing(absent)}."
                    + (foreign.Length > 0 ? $" Items that Q lacks: {NameText.Listing(foreign)}." : ""),
                "Use the same item names in both files, or name the right column with --item-column."
            );
        }

        if (foreign.Length > 0)
        {
            Table.File.Note("ignored-items", $"Left aside, as Q has no such items: {NameText.Listing(foreign)}.");
        }
    }

    private void FindPerson(ResponseBuilder batch)
    {
        var (weight, count) = (Weights.Read(), batch.Count);
        var text = ResponseBuilder.Id(Table.Row[id]);
        if (text.IsEmpty)
        {
            throw Table.Fail(id, "The row has no person.", "Repeat the id in each of a person's rows.");
        }

        persons ??= new(batch.Ids);
        person = person >= 0 && batch.Ids.Is(person, text) ? person : persons.FindOrAdd(text, count);
        if (person == count)
        {
            batch.Missing(batch.Add(Table, weight)).Fill(ulong.MaxValue);
            batch.Ids.Add(text);
        }
        else if (batch.Weight(person) != weight)
        {
            throw Table.Fail(
                Weights.Column,
                $"Person {NameText.Quoted(batch.Ids[person])} has another weight in an earlier row.",
                "Give each person one weight."
            );
        }
    }

    private int FindItem()
    {
        var text = ResponseBuilder.Id(Table.Row[item]);
        var at = spellingIndex.FindOrAdd(text, spellings.Count);
        if (at == spellings.Count)
        {
            var name = text.IsEmpty
                ? throw Table.Fail(item, "The row has no item.", "Name the item in every row.")
                : Cells.Text(text);
            var (j, number) = (lookup.Find(name), NameText.Number(name));
            spellings.Add(text);

            // A likeness counts only for an item that no other spelling has claimed.
            j = j >= 0 && lookup.Exact(name) < 0 && itemOfSpelling.Contains(j) ? -1 : j;
            itemOfSpelling.Add(j < 0 && byNumber && number >= 1 && number <= Q.ItemCount ? (int)number - 1 : j);
        }

        return itemOfSpelling[at];
    }
}
