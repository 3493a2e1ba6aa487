using Slam.Core;

namespace Slam.Shell;

/// <summary>Which column of a wide table holds what.</summary>
/// <param name="Q">The matrix, with the header's item names if it had none.</param>
/// <param name="Items">For each item of Q, its column.</param>
/// <param name="Id">The column of ids, or -1.</param>
/// <param name="Blank">Columns taken to be empty throughout.</param>
/// <param name="ArePoints">Whether the columns are headed as each item's points or score.</param>
internal sealed record ItemColumns(QMatrix Q, int[] Items, int Id, int[] Blank, bool ArePoints = false)
{
    private const string NotItems = "Left aside, as Q has no such items";
    private const string IdAdvice = " To use one as the ids, name it with --id.";

    public static ItemColumns Match(Table table, LabelledQ q, InputOptions options, int[] reserved)
    {
        var id = table.Find(options.IdColumn, "--id");
        var free = table.Columns().Where(column => column != id && !reserved.Contains(column)).ToList();
        var found = options.ByPosition ? 0 : q.Lookup.CountIn(free.Select(table.Name));
        var numbers = q.Labels.All(label => NameText.Number(label) >= 0);

        // pandas counts columns from 0 and R counts rows from 1: such numbers overlap without naming the same items.
        string[] header = [.. free.Select(table.Name).Where(name => name.Length > 0)];
        var standIns =
            LabelledQ.AreStandIns(header)
            && (found == 0 || numbers && header.Length == q.Labels.Count && found < header.Length);
        var numbered = options.ByPosition ? null : Numbered(table, q, free);
        standIns |=
            found == 0 && numbered is not null && NumberedNames.Stem(table.Name(numbered[0])) is "" or "V" or "X";
        var scores = new ColumnChoice(table, [id, .. reserved]).ScoresOfItems(q, options);
        var byName = table.Header is not null && !options.ByPosition && !standIns && (q.IsNamed || found > 0);
        byName |= !scores.Contains(-1);
        table.File.Understood("items", byName || numbered is not null ? "by name or number" : "by position");
        table.File.Understood("scores", scores.Max() < 0 ? null : $"like {table.Label(scores.First(at => at >= 0))}");
        var columns = byName ? ByName(table, q, free, id, scores) : ByPosition(table, q, options, free, id, numbered);
        LeftAside.NoteCountsAsIds(table, id < 0 ? columns.Id : -1);
        return columns;
    }

    /// <summary>Answers that bear no names meet Q's rows in order, which Q itself may put in doubt.</summary>
    public static void CheckOrder(Table table, LabelledQ q, InputOptions options)
    {
        if (!options.ByPosition && !q.IsOrdered)
        {
            throw table.FailAtHeader(
                -1,
                "The answers do not name their items, and Q lists its items in no one order.",
                "Name the items here too, or add --by-position to take them in the order they first appear in Q."
            );
        }

        if (
            !options.ByPosition
            && q.Numbers is { } numbers
            && (q.IsNamed ? NumberedNames.AreShuffled(numbers) : !numbers.SequenceEqual(numbers.Order()))
        )
        {
            table.File.Note(
                "matched-by-position",
                "The columns were matched to Q's rows in order, though Q numbers its items in another order. "
                    + "Sort Q, or head the columns with the same numbers; --by-position confirms the order."
            );
        }
    }

    /// <summary>The only family of columns whose names carry exactly the numbers of Q's items; null without one.</summary>
    private static List<int>? Numbered(Table table, LabelledQ q, List<int> free) =>
        Only(
            Families(table, free, Stem)
                .Where(family => NumberedNames.AreSameSet(NumberedNames.Of([.. family.Select(table.Name)]), q.Numbers))
        );

    /// <summary>
    /// The only family with a column for each item: of those that state points, else that are headed as scores, else that are
    /// numbered, else whose names give them no other role. Totals and ids are in none.
    /// </summary>
    private static List<int>? Alike(Table table, LabelledQ q, List<int> free)
    {
        Func<string, string?>[] traits =
        [
            name => NameText.Points(name) is null ? null : "",
            name => ColumnChoice.ScoreWord(name, q),
            Stem,
            name => ColumnRoles.Of(name) == ColumnRole.Other ? "" : null,
        ];
        bool IsId(int at) => table.Distinct(at) == table.Sample.Length && table.Sample.Length > 8;
        var columns = free.FindAll(at => table.Name(at) is [_, ..] name && RowLabels.Of(name) is null && !IsId(at));
        var found = traits.Select(trait => Families(table, columns, trait).Where(all => all.Count() == q.Q.ItemCount));
        return Only(found.FirstOrDefault(Enumerable.Any, []));
    }

    private static string? Stem(string name) => name.Any(char.IsAsciiDigit) ? NumberedNames.Stem(name) : null;

    private static IEnumerable<IEnumerable<int>> Families(Table table, List<int> free, Func<string, string?> trait) =>
        free.GroupBy(column => trait(table.Name(column))).Where(family => family.Key is not null);

    private static List<int>? Only(IEnumerable<IEnumerable<int>> all) => all.ToArray() is [var one] ? [.. one] : null;

    private static ItemColumns ByName(Table table, LabelledQ q, List<int> free, int id, int[] scores)
    {
        var items = new int[q.Q.ItemCount];
        Array.Fill(items, -1);
        var seen = new UniqueNames(table.File, "item");
        foreach (var column in free.Where(column => q.Lookup.Exact(table.Name(column)) >= 0))
        {
            seen.Add(table.Name(column), table.Header!.Line, column);
            items[q.Lookup.Exact(table.Name(column))] = column;
        }

        foreach (var alike in free.Except(items).GroupBy(column => q.Lookup.Find(table.Name(column))).ToArray())
        {
            if (alike.Key >= 0 && items[alike.Key] < 0 && alike.Count() == 1)
            {
                items[alike.Key] = alike.First();
            }
        }

        var arePoints = scores.Any(column => column >= 0);
        items = [.. items.Zip(scores, (named, scored) => scored < 0 ? named : scored)];
        List<int> rest = [.. free.Except(items).Where(column => !table.IsBlank(column))];
        id = id >= 0 ? id : IdColumns(table, rest).FirstOrDefault(-1);
        rest.RemoveAll(column => column == id || IsRowNames(table, column));
        if (items.Contains(-1))
        {
            throw Mismatches.MissingItems(table, q, [.. q.Labels.Where((_, j) => items[j] < 0)], rest);
        }

        LeftAside.Note(table, rest, NotItems, id < 0 ? IdAdvice : "");

        var keepsNames = q.IsNamed || arePoints || !NameText.AreCounted(q.Labels);
        return new(keepsNames ? q.Q : q.Q.WithItemNames(items.Select(table.Name)), items, id, [], arePoints);
    }

    private static ItemColumns ByPosition(
        Table table,
        LabelledQ q,
        InputOptions options,
        List<int> free,
        int id,
        List<int>? numbered
    )
    {
        var count = q.Q.ItemCount;
        var blank = free.Where(column => table.Header is not null && table.IsBlank(column)).ToList();
        free = [.. free.Except(blank)];

        // Without a header, the last items may be unanswered in all the first rows, as with booklets.
        var spare = table.Header is null ? TextRow.UsualLength(table.Sample) - table.Width : 0;
        int[] labels = table.Header is not null
            ? [.. IdColumns(table, free).Where(column => free.Count > count || table.HoldsLabels(column))]
            : [];
        var first = free.FirstOrDefault(column => !table.IsBlank(column), -1);

        // If the columns fit as they are, a few odd numbers in the first are bad answers rather than ids.
        var hasRoom =
            free.Count > count
            || (
                free.Count + spare > count
                && table.SampleOf(first) is var cells
                && (cells.Distinct().Count() > 4 || cells.All(cell => table.Cells.Kind(cell) == CellKind.Text))
            );
        if (labels.Length == 0 && id < 0 && first >= 0 && hasRoom && table.HoldsLabels(first))
        {
            labels = [first];
        }

        id = id < 0 && labels.Length > 0 ? labels[0] : id;
        free.RemoveAll(labels.Contains);
        while (free.Count > 0 && table.IsBlank(free[0]) && (free.Count > count || free[0] < id))
        {
            blank.Add(free[0]);
            free.RemoveAt(0);
        }

        if (free.Count < count && free.Count + spare >= count)
        {
            var more = count - free.Count;
            free.AddRange(Enumerable.Range(table.Width, more));
            table.Width += more;
        }

        numbered = options.ByPosition && free.Count > count ? Alike(table, q, free) : numbered;
        if (free.Count > count && numbered?.All(free.Contains) == true)
        {
            LeftAside.Note(table, [.. free.Except(numbered)], NotItems, id < 0 ? IdAdvice : "");
            free = numbered;
        }

        if (free.Count != count)
        {
            throw Mismatches.Counts(table, q, free);
        }

        var items = options.ByPosition ? free : InOrderOfQ(table, q, options, free);
        return new(Named(table, q, items), [.. items], id, [.. blank]);
    }

    private static List<int> InOrderOfQ(Table table, LabelledQ q, InputOptions options, List<int> columns)
    {
        string[] names = [.. columns.Select(table.Name)];
        var order = NumberedNames.Align(names, q.Numbers, stated: q.Labels.Count > 0)
            ?? throw table.FailAtHeader(
                columns[0],
                $"The numbers in the names {NameText.Listing(names)} and their positions would match them to different rows of Q.",
                "Give the items the same names in both files, or add --by-position if the columns are in Q's order."
            );
        if (!NumberedNames.AreSameSet(NumberedNames.Of(names), q.Numbers))
        {
            CheckOrder(table, q, options);
        }
        else if (!order.SequenceEqual(order.Order()))
        {
            table.File.Note(
                "matched-by-number",
                "The columns were matched to Q's items by the numbers in their names, not by their order. "
                    + "If they are in Q's order, add --by-position."
            );
        }

        return [.. order.Select(at => columns[at])];
    }

    private static QMatrix Named(Table table, LabelledQ q, List<int> items) =>
        table.Header is null || q.IsNamed || LabelledQ.AreStandIns([.. items.Select(table.Name)])
            ? q.Q
            : q.Q.WithItemNames(UniqueNames.Of(table, items, "item"));

    /// <summary>The columns that hold ids without being declared, the best first.</summary>
    public static IEnumerable<int> IdColumns(Table table, List<int> columns) =>
        columns
            .Where(column => NameText.Key(table.Name(column)) == "ID")
            .Concat(columns.Where(column => IsRowNames(table, column)));

    private static bool IsRowNames(Table table, int column) =>
        table.IsUnnamed(column)
        && Enumerable.Range(0, column).All(table.IsBlank)
        && (table.HoldsLabels(column) || NameText.AreCounted(table.SampleOf(column)));
}
