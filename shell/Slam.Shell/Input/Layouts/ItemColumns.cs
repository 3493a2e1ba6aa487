using Slam.Core;

namespace Slam.Shell;

/// <summary>Which column of a wide table holds what.</summary>
/// <param name="Q">The matrix, with the header's item names if it had none.</param>
/// <param name="Items">For each item of Q, its column.</param>
/// <param name="Id">The column of ids, or -1.</param>
/// <param name="Blank">Columns taken to be empty throughout.</param>
internal sealed record ItemColumns(QMatrix Q, int[] Items, int Id, int[] Blank)
{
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
        var byName = table.Header is not null && !options.ByPosition && !standIns && (q.IsNamed || found > 0);
        return byName ? ByName(table, q, free, id) : ByPosition(table, q, options, free, id);
    }

    private static ItemColumns ByName(Table table, LabelledQ q, List<int> free, int id)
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

        List<int> rest = [.. free.Except(items).Where(column => !table.IsBlank(column))];
        id = id >= 0 ? id : IdColumns(table, rest).FirstOrDefault(-1);
        rest.RemoveAll(column => column == id || IsRowNames(table, column));
        if (items.Contains(-1))
        {
            throw Mismatches.MissingItems(table, q, [.. q.Labels.Where((_, j) => items[j] < 0)], rest);
        }

        if (rest.Count > 0)
        {
            table.File.Note(
                "ignored-columns",
                $"Left aside, as Q has no such items: {Warning.Listing(rest.Select(table.Label))}."
                    + (id < 0 ? " To use one as the ids, name it with --id." : "")
            );
        }

        return new(
            q.IsNamed || !NameText.AreCounted(q.Labels) ? q.Q : q.Q.WithItemNames(items.Select(table.Name)),
            items,
            id,
            []
        );
    }

    private static ItemColumns ByPosition(Table table, LabelledQ q, InputOptions options, List<int> free, int id)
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

        if (free.Count != count)
        {
            throw Mismatches.Counts(table, q, free);
        }

        return new(Named(table, q, options, free), [.. free], id, [.. blank]);
    }

    private static QMatrix Named(Table table, LabelledQ q, InputOptions options, List<int> items)
    {
        var numbers = q.Labels.Select(NameText.Number);
        if (!options.ByPosition && !q.IsNamed && !numbers.SequenceEqual(numbers.Order()))
        {
            table.File.Note(
                "matched-by-position",
                "The columns were matched to Q's rows in order, though Q numbers its items in another order. "
                    + "Sort Q, or head the columns with the same numbers; --by-position confirms the order."
            );
        }

        string[] header = [.. items.Select(table.Name)];
        if (table.Header is null || q.IsNamed || LabelledQ.AreStandIns(header))
        {
            return q.Q;
        }

        var names = new UniqueNames(table.File, "item");
        items.ForEach(column => names.Add(table.Name(column), table.Header.Line, column));
        return q.Q.WithItemNames(names.All);
    }

    /// <summary>The columns that hold ids without being declared, the best first.</summary>
    private static IEnumerable<int> IdColumns(Table table, List<int> columns) =>
        columns
            .Where(column => NameText.Key(table.Name(column)) == "ID")
            .Concat(columns.Where(column => IsRowNames(table, column)));

    /// <summary>
    /// The first column under no name, or under the name that pandas or readr gave it on an earlier trip.
    /// </summary>
    private static bool IsRowNames(Table table, int column) =>
        table.Name(column) is "" or "Unnamed: 0" or "...1"
        && Enumerable.Range(0, column).All(table.IsBlank)
        && (table.HoldsLabels(column) || NameText.AreCounted(table.SampleOf(column)));
}
