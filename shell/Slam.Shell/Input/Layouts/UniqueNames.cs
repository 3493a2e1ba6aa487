namespace Slam.Shell;

/// <summary>Collects names, refusing an empty one and one that differs from an earlier only in case.</summary>
internal sealed class UniqueNames(InputFile file, string kind)
{
    private readonly Dictionary<string, (long Line, int Column)> places = [];

    public List<string> All { get; } = [];

    /// <summary>The names that head these columns; none without a header.</summary>
    public static List<string> Of(Table table, List<int> columns, string kind)
    {
        var names = new UniqueNames(table.File, kind);
        columns.FindAll(_ => table.Header is not null).ForEach(at => names.Add(table.Name(at), table.Header!.Line, at));
        return names.All;
    }

    public void Add(string name, long line, int column)
    {
        if (name.Length == 0)
        {
            throw file.Fail(line, column, $"This {kind} has no name, though others have.", "Give it one.");
        }

        if (!places.TryAdd(NameText.Key(name), (line, column)))
        {
            var first = places[NameText.Key(name)];
            throw file.Fail(
                line,
                column,
                $"The {kind} name {NameText.Quoted(name)} is repeated from line {first.Line}, "
                    + $"column {first.Column + 1}.",
                "Rename or remove one of the two."
            );
        }

        All.Add(name);
    }
}
