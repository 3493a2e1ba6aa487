namespace Slam.Shell;

/// <summary>Cuts cells such as <c>[1, 2]</c>, <c>1;2</c> or <c>add, carry</c> into skills, alike in a whole column.</summary>
internal static class SkillLists
{
    private static readonly string[] Separators = ["~~", ";", "|", ",", "\n"];

    public static bool IsBracketed(string cell) =>
        cell is ['[', .., ']'] or ['{', .., '}'] or ['(', .., ')'] or ['c', '(', .., ')'];

    /// <summary>The skills of each distinct cell.</summary>
    /// <param name="cells">The distinct cells.</param>
    /// <param name="itemsRepeat">Whether items have several rows, so that a cell may well be one skill.</param>
    public static Dictionary<string, string[]> Split(IReadOnlyCollection<string> cells, bool itemsRepeat)
    {
        var separator = Separators.FirstOrDefault(mark =>
            cells.Any(cell => cell.Contains(mark, StringComparison.Ordinal))
        );
        var lists = cells.ToDictionary(cell => cell, cell => Pieces(cell, separator));

        // A comma within a skill's name gives pieces that are found nowhere else.
        var pieces = lists.Values.SelectMany(list => list.Distinct()).ToList();
        if (
            itemsRepeat
            && separator == ","
            && !cells.Any(IsBracketed)
            && pieces.Distinct().Count() == pieces.Count
            && !pieces.All(IsNumber)
        )
        {
            return cells.ToDictionary(cell => cell, cell => Pieces(cell, null));
        }

        // Spaces and the like may be part of a name. They separate numbers, or words that are all skills on their own.
        var alone = pieces.ToHashSet();
        static string[] Words(string piece) =>
            piece.Split([' ', '_', '+', '/', '&', ';', '|', ','], StringSplitOptions.RemoveEmptyEntries);
        return
            alone.All(piece => Words(piece).All(IsNumber))
            || (separator is null && alone.All(piece => Words(piece).All(alone.Contains)))
            ? lists.ToDictionary(list => list.Key, list => list.Value.SelectMany(Words).ToArray())
            : lists;
    }

    private static bool IsNumber(string piece) => NumberedNames.Whole(piece) >= 0;

    private static string[] Pieces(string cell, string? separator)
    {
        // A list that was not quoted is spread over several cells, each with one of its brackets.
        var inside =
            IsBracketed(cell) ? cell[(cell[0] == 'c' ? 2 : 1)..^1].Trim()
            : cell.Contains('[') == cell.Contains(']') ? cell
            : cell.Trim('[', ']', ' ');
        var pieces =
            inside is ['\'' or '"', _, ..] && inside.Count(inside[0]) % 2 == 0
                ? inside.Split(inside[0]).Where((_, at) => at % 2 == 1)
            : separator is null ? [inside]
            : inside.Split(separator);
        return
        [
            .. pieces
                .Select(piece => piece.Trim())
                .Where(piece => piece.Length > 0 && Cells.Standard.Kind(piece) != CellKind.Missing),
        ];
    }
}
