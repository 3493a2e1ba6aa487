namespace Slam.Shell;

/// <summary>Says what a cell that is not an answer probably is. Nothing is ever recoded on such a guess.</summary>
internal static class AnswerErrors
{
    private const string Key = "If these are the options chosen, give InputOptions.Key the key's row or file.";
    private const string PartialCredit =
        "If this is partial credit, fit with --partial-credit, or recode the item as 0 or 1.";

    /// <summary>The other answers in these columns tell the file's coding.</summary>
    public static InputException NotAnAnswer(Table table, long line, int column, string value, string item, int[] all)
    {
        var (number, others) = (Cells.Number(value), all.SelectMany(table.SampleOf));
        var shown = NameText.Quoted(value);
        var code =
            value.Length <= 20 && value.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.') ? value : shown;
        var declare = $"If {shown} marks a missing answer, add --missing{(code.StartsWith('-') ? '=' : ' ')}{code}.";
        var isUnscored = !others.Any(cell => table.Cells.Kind(cell) == CellKind.Zero);

        // A missing code for a value that is all an item has besides 0 would leave it no right answer.
        var own = table.Sample.Where(row => all.Length > 1 || row.Cells.Contains(item)).Select(row => row[column]);
        var isFull =
            own.Count(value.Equals) > 1 && !own.Any(cell => Cells.Number(cell) is > 0 and var x && x != number);
        var remedy = number switch
        {
            _ when table.Cells.AreScores =>
                $"Score each answer with a whole number from 0 to {Core.ItemSteps.Most}. {declare}",
            _ when Cells.Points(System.Text.Encoding.UTF8.GetBytes(value)) is not null => PartialCredit,
            >= 2 and < 7 when isUnscored && others.Any(cell => cell is "3" or "4") =>
                $"{Key} If they are ratings, recode them as 0 or 1.",
            2 when isUnscored =>
                $"The answers seem to be coded 1/2: recode them as 0 for wrong and 1 for right. {Key} {declare}",
            > 0 and not (9 or 99) when isFull && !isUnscored =>
                $"If {shown} is all the points, say so in the header, as in \"{item} ({value} pts)\", or in a log's column \"max points\"; or recode it as 1.",
            > 0 and < 6 => $"{PartialCredit} {declare}",
            _ when value.Length > 3 && !value.AsSpan().ContainsAnyExcept("01.") =>
                "If the answers are written without delimiters, add --layout strings.",
            double.NaN => $"Score each answer as 0 for wrong or 1 for right. {(isUnscored ? Key : declare)}",
            _ => $"{declare} Otherwise recode it as 0 or 1, or add --ignore-lines {line} if the row is no person.",
        };
        return table.File.Fail(
            line,
            column,
            $"The answer {shown} to item {NameText.Quoted(item)} is not {(table.Cells.AreScores ? "a score" : "0, 1")} or a missing code.",
            remedy
        );
    }

    /// <summary>Columns that were passed over for being empty at the top must stay so.</summary>
    public static void RequireEmpty(Table table, int[] columns)
    {
        foreach (var column in columns)
        {
            if (!table.Row[column].IsEmpty)
            {
                throw table.Fail(
                    column,
                    "This column has no name and was empty until here.",
                    "Name it or clear it." + table.File.Offer("To leave it aside, give its number to {0}ignore.")
                );
            }
        }
    }
}
