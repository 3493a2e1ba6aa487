namespace Slam.Core;

/// <summary>Whose answers each row holds, and from which occasion, such as a pre-test or a post-test. Immutable; equal by content.</summary>
public sealed record Occasions
{
    internal const int Most = 50;

    // The rows as they were first given, with each person's row at each occasion or −1. A part of them still knows the rest.
    private readonly Derived<(Responses? Source, int[][] Rows)> whole;

    private Occasions(
        ValueList<string> names,
        ValueList<int> members,
        ValueList<int> persons,
        (Responses?, int[][]) whole
    ) => (Names, Members, Persons, this.whole) = (names, members, persons, new(whole));

    /// <summary>No occasions: every row is a person.</summary>
    public static Occasions None { get; } = new([], [], [], (null, []));

    /// <summary>The occasions' names: in order if all are numbers or unambiguous dates, and otherwise in that of first appearance.</summary>
    public ValueList<string> Names { get; }

    /// <summary>Each row's occasion, as an index into <see cref="Names"/>. Empty without occasions.</summary>
    public ValueList<int> Members { get; }

    /// <summary>Each row's person, numbered from 0 in order of first appearance. Empty without occasions.</summary>
    public ValueList<int> Persons { get; }

    /// <summary>Whether there are occasions to tell apart. One occasion is the same as none.</summary>
    internal bool AreSeveral => Names.Count > 1;

    /// <summary>A one-line summary.</summary>
    public override string ToString() => Names.Count == 0 ? "No occasions" : $"Occasions: {Warning.Listing(Names)}";

    internal static Occasions From(Responses source, ValueList<string> ids, ValueList<string> labels)
    {
        Require.That(
            ids.Count == source.PersonCount && labels.Count == ids.Count,
            nameof(labels),
            $"Give {source.PersonCount} ids and as many occasions."
        );
        Refusal.Unless(!labels.Any(string.IsNullOrWhiteSpace), nameof(labels), "Give every row an occasion.");
        ValueList<string> names = [.. labels.Distinct()];
        Refusal.Unless(
            names.Count <= Most,
            nameof(labels),
            $"There are {names.Count} occasions, and the limit is {Most}. Merge some."
        );
        return Tied(source, OccasionOrder.Readings(names) is [var only] ? only : names, ids, labels);
    }

    /// <summary>Some of the rows, each of which still knows its person's others.</summary>
    internal Occasions Select(ReadOnlySpan<int> rows)
    {
        int[] all = Names.Count == 0 ? [] : [.. rows];
        return Names.Count == 0
            ? this
            : new(Names, [.. all.Select(row => Members[row])], [.. all.Select(row => Persons[row])], whole.Value);
    }

    /// <summary>These rows, which are those of the source, as all that there are.</summary>
    internal Occasions Alone(Responses source) =>
        Names.Count == 0
            ? this
            : Tied(source, Names, [.. Persons.Select(person => $"{person + 1}")], [.. Members.Select(t => Names[t])]);

    /// <summary>The answers that a row's person gave at an occasion.</summary>
    internal ReadOnlySpan<int> AnswersAt(int row, int occasion) =>
        whole.Value.Rows[Persons[row]][occasion] is >= 0 and var at ? whole.Value.Source!.Lists.Of(at) : [];

    /// <summary>The same object for all rows of one person.</summary>
    internal object PersonOf(int row) => whole.Value.Rows[Persons[row]];

    /// <summary>The first of each person's rows.</summary>
    internal IEnumerable<int> FirstRows() => Enumerable.Range(0, Persons.Count).DistinctBy(row => Persons[row]);

    private static Occasions Tied(
        Responses source,
        ValueList<string> names,
        ValueList<string> ids,
        ValueList<string> labels
    )
    {
        var (numbers, rows, persons) = (new Dictionary<string, int>(), new List<int[]>(), new int[ids.Count]);
        ValueList<int> members = [.. labels.Select(names.IndexOf)];
        foreach (var (row, id) in ids.Index())
        {
            if (numbers.TryAdd(id, rows.Count))
            {
                rows.Add([.. names.Select(_ => -1)]);
            }

            ref var place = ref rows[persons[row] = numbers[id]][members[row]];
            place =
                place < 0
                    ? row
                    : throw Refusal.Of(
                        nameof(ids),
                        $"Person {id} has two rows at the occasion {labels[row]}. Keep one, or give each person an id that nobody else has."
                    );
        }

        return new(names, members, ValueList.Own(persons), (source, [.. rows]));
    }
}
