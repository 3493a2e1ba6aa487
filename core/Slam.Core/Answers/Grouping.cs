namespace Slam.Core;

/// <summary>Which known group, such as a school or a language, each person is in. Immutable; equal by content.</summary>
public sealed record Grouping
{
    internal const int MostGroups = 200;

    private Grouping(ValueList<string> names, ValueList<int> members) => (Names, Members) = (names, members);

    /// <summary>No groups: the persons come from one population.</summary>
    public static Grouping None { get; } = new([], []);

    /// <summary>The groups' names: whole numbers by their value, then the others in ordinal order.</summary>
    public ValueList<string> Names { get; }

    /// <summary>Each person's group, as an index into <see cref="Names"/>. Empty without groups.</summary>
    public ValueList<int> Members { get; }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => Names.Count == 0 ? "No groups" : $"Groups: {Warning.Listing(Names)}";

    internal static Grouping From(IEnumerable<string> labels)
    {
        var all = ValueList.From(labels);
        Refusal.Unless(!all.Any(string.IsNullOrWhiteSpace), nameof(labels), "Give every person a group.");
        string[] names =
        [
            .. all.Distinct()
                .OrderBy(name => name.All(char.IsAsciiDigit) ? name.Length : int.MaxValue)
                .ThenBy(name => name, StringComparer.Ordinal),
        ];
        Refusal.Unless(
            names.Length <= MostGroups,
            nameof(labels),
            $"There are {names.Length} groups, and the limit is {MostGroups}. Merge some."
        );
        var numbers = names.Index().ToDictionary(name => name.Item, name => name.Index);
        return new(ValueList.Own(names), [.. all.Select(label => numbers[label])]);
    }

    /// <summary>The groups of some persons. All names stay, so a group may now be empty.</summary>
    internal Grouping Select(ReadOnlySpan<int> persons) =>
        Names.Count == 0 ? this : new(Names, [.. persons.ToArray().Select(person => Members.Items[person])]);
}
