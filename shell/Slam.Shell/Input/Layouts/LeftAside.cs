namespace Slam.Shell;

/// <summary>Tells of the columns of the responses that nothing reads.</summary>
internal static class LeftAside
{
    public static void Note(Table table, IReadOnlyList<int> columns, string opening, string advice = "") =>
        table.File.Note("ignored-columns", columns.Select(table.Label), names =>
            $"{opening}: {names}.{WeightsAdvice(table, columns) ?? advice}"
        );

    /// <summary>Ids that are called "freq" or the like are probably not ids.</summary>
    public static void NoteCountsAsIds(Table table, int id)
    {
        if (id >= 0 && WeightsAdvice(table, [id]) is { } advice && !NameText.AreCounted(table.SampleOf(id)))
        {
            table.File.Note("ignored-columns", $"The column {table.Label(id)} was taken for the ids.{advice}");
        }
    }

    /// <summary>A sentence about the first of the columns that seems to count persons; null if none does.</summary>
    public static string? WeightsAdvice(Table table, IEnumerable<int> columns)
    {
        bool Counts(int column) =>
            ColumnRoles.Of(table.Name(column)) == ColumnRole.Frequency
            && table.SampleOf(column).All(cell => table.Cells.Kind(cell) != CellKind.Text);
        return columns.Where(Counts).Select(table.Name).FirstOrDefault() is { } name
            ? $" Each row counts once; if {NameText.Quoted(name)} says how many persons it stands for, add --weights "
                + $"{(name.All(char.IsAsciiLetter) ? name : NameText.Quoted(name))}."
                + (NameText.Key(name).StartsWith('W') ? " A survey's weights go in --sampling-weights." : "")
            : null;
    }
}
