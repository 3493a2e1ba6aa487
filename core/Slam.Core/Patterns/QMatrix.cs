namespace Slam.Core;

/// <summary>Which attributes each item requires, with the names of both. Immutable; equal by content.</summary>
public sealed record QMatrix
{
    private readonly Lazy<ItemSteps> steps;

    private QMatrix(
        ValueList<AttributePattern> rows,
        ValueList<string> items,
        ValueList<string> attributes,
        ItemSteps? given = null
    )
    {
        steps = given is { Exist: true } ? new(given) : new(() => new(items, [.. items.Select(_ => 1)]));
        (Rows, ItemNames, AttributeNames) = (rows, items, attributes);
        AttributesOfItem = [.. rows.Select(row => row.Attributes.Items)];
        var users = attributes.Select(_ => new List<int>()).ToArray();
        for (var j = 0; j < rows.Count; j++)
        {
            foreach (var k in AttributesOfItem[j])
            {
                users[k].Add(j);
            }
        }

        ItemsOfAttribute = [.. users.Select(list => list.ToArray())];
    }

    /// <summary>The q-vectors, one an item.</summary>
    public ValueList<AttributePattern> Rows { get; }

    /// <summary>The items' names; Item1, Item2, … unless given.</summary>
    public ValueList<string> ItemNames { get; }

    /// <summary>The attributes' names; A1, A2, … unless given.</summary>
    public ValueList<string> AttributeNames { get; }

    /// <summary>The number of items, J.</summary>
    public int ItemCount => Rows.Count;

    /// <summary>The number of attributes, K.</summary>
    public int AttributeCount => AttributeNames.Count;

    /// <summary>Under partial credit each row is a step, and this tells of which item. Otherwise every item has one step.</summary>
    public ItemSteps Steps => steps.Value;

    internal int[][] AttributesOfItem { get; }

    internal int[][] ItemsOfAttribute { get; }

    /// <summary>The matrix with these rows of zeros and ones.</summary>
    public static QMatrix FromRows(IEnumerable<int[]> rows) => FromPatterns(rows.Select(AttributePattern.FromBits));

    /// <summary>The matrix with these q-vectors.</summary>
    public static QMatrix FromPatterns(IEnumerable<AttributePattern> rows)
    {
        var all = ValueList.From(rows);
        Require.InRange(all.Count, 1, Limits.Items, "The number of rows");
        Require.That(all.All(row => row.Length == all[0].Length), nameof(rows), "All rows must have the same length.");
        return new(all, Numbered("Item", all.Count), Numbered("A", all[0].Length));
    }

    /// <summary>This matrix with other item names, which must be distinct.</summary>
    public QMatrix WithItemNames(IEnumerable<string> names) =>
        new(Rows, Checked(names, ItemCount), AttributeNames, Steps);

    /// <summary>This matrix with other attribute names, which must be distinct.</summary>
    public QMatrix WithAttributeNames(IEnumerable<string> names) =>
        new(Rows, ItemNames, Checked(names, AttributeCount), Steps);

    /// <summary>This matrix with its rows as the steps of partial-credit items. A step is named as in <c>I01:2</c>.</summary>
    /// <param name="items">For each row the name of its item. An item's steps follow one another, in their order.</param>
    public QMatrix AsSteps(IEnumerable<string> items)
    {
        var all = ValueList.From(items);
        Require.That(all.Count == ItemCount, nameof(items), $"Name the item of each of the {ItemCount} rows.");
        int[] starts = [.. Enumerable.Range(0, all.Count).Where(row => row == 0 || all[row] != all[row - 1])];
        ValueList<int> counts = [.. starts.Zip(starts.Skip(1).Append(all.Count), (start, end) => end - start)];
        Require.That(
            all.Distinct().Count() == starts.Length && counts.Max() <= ItemSteps.Most,
            nameof(items),
            $"An item's steps must follow one another, and be at most {ItemSteps.Most}."
        );
        var given = new ItemSteps(Checked(starts.Select(row => all[row]), starts.Length), counts);
        string[] names =
        [
            .. all.Select(
                (name, row) =>
                    counts[given.ItemOf(row)] == 1 ? name : FormattableString.Invariant($"{name}:{given.StepOf(row)}")
            ),
        ];
        Refusal.Unless(
            names.Distinct().Count() == names.Length,
            nameof(items),
            "An item has the name of another's step, as in I01:2. Rename it."
        );
        return new(Rows, ValueList.Own(names), AttributeNames, given);
    }

    /// <summary>The partial-credit test in which every step has its item's row of this matrix.</summary>
    /// <param name="counts">Each item's number of steps, which is its highest score.</param>
    public QMatrix WithSteps(IEnumerable<int> counts)
    {
        var all = ValueList.From(counts);
        Require.That(
            !Steps.Exist && all.Count == ItemCount && all.All(count => count is >= 1 and <= ItemSteps.Most),
            nameof(counts),
            $"Give a matrix of one row an item, and for each row a number from 1 to {ItemSteps.Most}."
        );
        int[] items = [.. all.SelectMany((count, item) => Enumerable.Repeat(item, count))];
        return FromPatterns(items.Select(j => Rows[j]))
            .WithAttributeNames(AttributeNames)
            .AsSteps(items.Select(j => ItemNames[j]));
    }

    /// <summary>The attributes that an item requires, ascending.</summary>
    public ValueList<int> RequiredBy(int item) => ValueList.Own(AttributesOfItem[Require.Index(item, ItemCount)]);

    /// <summary>The items that require an attribute, ascending.</summary>
    public ValueList<int> ItemsRequiring(int attribute) =>
        ValueList.Own(ItemsOfAttribute[Require.Index(attribute, AttributeCount)]);

    /// <inheritdoc/>
    public bool Equals(QMatrix? other) =>
        other is not null
        && Rows == other.Rows
        && ItemNames == other.ItemNames
        && AttributeNames == other.AttributeNames
        && Steps == other.Steps;

    /// <inheritdoc/>
    public override int GetHashCode() => Rows.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => $"Q {Rows}";

    /// <summary>The matrix of one row an item: that of its first step.</summary>
    internal QMatrix FirstSteps() =>
        Steps.Exist ? new([.. Rows.Where((_, row) => !Steps.IsLater(row))], Steps.Names, AttributeNames) : this;

    /// <summary>A copy of the patterns, which must have this matrix's K attributes.</summary>
    internal ValueList<AttributePattern> CheckedPatterns(IEnumerable<AttributePattern> patterns, string name)
    {
        var all = ValueList.From(patterns);
        Require.That(
            all.All(pattern => pattern.Length == AttributeCount),
            name,
            $"Every pattern must have Q's {AttributeCount} attributes."
        );
        return all;
    }

    /// <summary>The test of some whole items, in this order.</summary>
    internal QMatrix OfItems(IEnumerable<int> items)
    {
        int[] rows = [.. items.SelectMany(Steps.RowsOf)];
        return FromPatterns(rows.Select(row => Rows[row]))
            .WithAttributeNames(AttributeNames)
            .AsSteps(rows.Select(row => Steps.Names[Steps.ItemOf(row)]));
    }

    /// <summary>Other rows for the same items. The attributes keep their names if they keep their number.</summary>
    internal QMatrix WithRows(IEnumerable<AttributePattern> rows)
    {
        var all = ValueList.From(rows);
        return new(
            all,
            ItemNames,
            all[0].Length == AttributeCount ? AttributeNames : Numbered("A", all[0].Length),
            Steps
        );
    }

    private static ValueList<string> Numbered(string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"{prefix}{number}")];

    private static ValueList<string> Checked(IEnumerable<string> names, int count)
    {
        var all = ValueList.From(names);
        Require.That(
            all.Count == count && all.Distinct().Count() == count && !all.Any(string.IsNullOrEmpty),
            nameof(names),
            $"Give exactly {count} distinct, non-empty names."
        );
        return all;
    }
}
