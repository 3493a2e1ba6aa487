namespace Slam.Shell;

/// <summary>Cuts cells such as <c>[1, 2]</c>, <c>1;2</c> or <c>add, carry</c> into skills, alike in a whole column.</summary>
internal sealed class SkillLists(Table table, int column, InputOptions options)
{
    private static readonly string[] Separators = ["~~", ";", "|", ",", "\n"];

    public static bool IsBracketed(string cell) =>
        cell is ['[', .., ']'] or ['{', .., '}'] or ['(', .., ')'] or ['c', '(', .., ')'];

    /// <summary>The skills of each of the column's distinct cells.</summary>
    public Dictionary<string, string[]> Split(IReadOnlyCollection<string> cells)
    {
        var given = options.SkillSeparator.Replace("space", " ", StringComparison.Ordinal);
        var mark =
            given.Length > 0
                ? given
                : Array.Find(Separators, one => cells.Any(cell => Cut(Inside(cell), one).Count > 1));
        mark = given == "none" || (given.Length == 0 && mark == "," && !AreLists(cells)) ? null : mark;
        var keeps = mark == "~~" || given == "none" || cells.Any(cell => IsBracketed(cell) && Inside(cell) == cell);
        var lists = cells.ToDictionary(cell => cell, cell => Pieces(keeps ? cell : Inside(cell), mark));
        var alone = Skills([.. lists.Values.SelectMany(list => list).Distinct().Where(Cells.Standard.IsGiven)]);

        // Spaces and the like may be part of a name. They separate numbers, or words that are all skills on their own.
        static string[] Words(string piece) => piece.Split([.. " _+/&;|,"], StringSplitOptions.RemoveEmptyEntries);
        var words = alone.SelectMany(Words);
        var byWords = given.Length == 0 && (words.All(IsNumber) || (mark is null && words.All(alone.Contains)));
        table.File.Understood("separator", mark is null ? null : NameText.Quoted(mark));
        string[] Named(string[] list) =>
            [.. list.Where(alone.Contains).SelectMany(one => byWords ? Words(one) : [one])];
        return lists.ToDictionary(list => list.Key, list => Named(list.Value));
    }

    private static bool IsNumber(string piece) => NumberedNames.Whole(piece) >= 0;

    /// <summary>Cuts at the marks that no brackets enclose.</summary>
    private static List<string> Cut(string text, string mark)
    {
        var (pieces, start, depth) = (new List<string>(), 0, 0);
        for (var at = 0; at < text.Length; at++)
        {
            depth = Math.Max(0, depth + ("([{".Contains(text[at]) ? 1 : 0) - (")]}".Contains(text[at]) ? 1 : 0));
            if (at >= start && (depth == 0 || mark == "~~") && text.AsSpan(at).StartsWith(mark))
            {
                pieces.Add(text[start..at].Trim());
                start = at + mark.Length;
            }
        }

        return [.. pieces, text[start..].Trim()];
    }

    /// <summary>Without the brackets of a list. Those of "[a];[b]" and "[Rule: a, b]" belong to names.</summary>
    private static string Inside(string cell)
    {
        var inside = IsBracketed(cell) ? cell[(cell[0] == 'c' ? 2 : 1)..^1].Trim() : null;
        var isName = cell.AsSpan().IndexOf(": ") > 0 || Separators.Append(" ").Any(at => Cut(cell, at).Count > 1);

        // A list that was not quoted is spread over several cells, each with one of its brackets.
        return inside is ['\'' or '"', ..] || (inside is not null && !isName) ? inside
            : cell.Contains('[') == cell.Contains(']') ? cell
            : cell.Trim('[', ']', ' ');
    }

    private static string[] Pieces(string list, string? mark) =>
        list is ['\'' or '"', _, ..] && list.Count(list[0]) % 2 == 0
            ? [.. list.Split(list[0], StringSplitOptions.TrimEntries).Where((_, at) => at % 2 == 1)]
            : [.. mark is null ? [list] : Cut(list, mark)];

    /// <summary>
    /// Whether commas part skills or stand within names. A skill also turns up alone or at the head of a list, while a name
    /// goes on in small letters, as in "Solve x, any sign".
    /// </summary>
    private bool AreLists(IReadOnlyCollection<string> cells)
    {
        var lists = cells.ToDictionary(cell => cell, cell => Cut(Inside(cell), ","));
        var cut = lists.Where(list => list.Value.Count > 1 && Inside(list.Key) == list.Key).ToDictionary();
        var heads = lists.Values.Select(list => NameText.Key(list[0])).ToHashSet();
        var alone = cells.Select(NameText.Key).ToHashSet();
        bool HasTail(List<string> list) => list.Skip(1).Select(NameText.Key).Any(heads.Contains);
        bool GoesOn(List<string> list) =>
            list is [[var first, ..], [var next, ..], ..] && char.IsUpper(first) && char.IsLower(next);
        var name = cut.Keys.FirstOrDefault(cell => GoesOn(cut[cell]) && !HasTail(cut[cell]));
        var areLists =
            cut.Values.Any(list => HasTail(list) || alone.Contains(NameText.Key(list[0])))
            || !cut.Values.Any(list => list.Exists(piece => piece.Contains(' ')));
        const string Remedy = "Say so with InputOptions.SkillSeparator none or InputOptions.SkillSeparator \",\".";
        return areLists == (name is null)
            ? areLists
            : throw table.FailAtHeader(
                column,
                $"{NameText.Quoted(name ?? cut.Keys.First())} may be one name or a list.",
                Remedy
            );
    }

    /// <summary>The pieces but those for no skill. A missing code of the answers, such as 9, is one only beyond all other numbers.</summary>
    private HashSet<string> Skills(string[] pieces)
    {
        var declared = new Cells(options.MissingCodes);
        var highest = pieces.Where(declared.IsGiven).Select(NumberedNames.Whole).DefaultIfEmpty().Max();
        bool IsCode(string piece) =>
            NameText.Key(piece) is "NONE" or "NULL" or "NOSKILL" or "NO SKILL" or "-" or "?"
            || (piece[0] == '-' && IsNumber(piece[1..]))
            || (!declared.IsGiven(piece) && (!IsNumber(piece) || NumberedNames.Whole(piece) > highest + 1));
        var codes = pieces.Where(IsCode).Select(NameText.Quoted);
        table.File.Note("no-skill", codes, all => $"In {table.Label(column)}, {all} was taken to mean no skill.");
        return [.. pieces.Where(piece => !IsCode(piece))];
    }
}
