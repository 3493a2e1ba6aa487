namespace Slam.Shell;

/// <summary>Tells a column of ids or names from one of answers.</summary>
internal static class Labels
{
    /// <summary>
    /// True for mostly different values that are mostly not answers, and for numbers that count the rows.
    /// </summary>
    public static bool Are(string[] column, Cells cells)
    {
        var others = column.Count(cell => cells.Kind(cell) >= CellKind.Number);
        var texts = column.Count(cell => cells.Kind(cell) == CellKind.Text);
        var distinct = column.Distinct().Count();
        var varied = distinct * 2 >= column.Length || distinct > 12 || texts == column.Length;
        return others > 0 && (NameText.AreCounted(column) || (others * 2 > column.Length && varied));
    }
}
