namespace Slam.Shell;

/// <summary>Says what a cell that is not an answer probably is. Nothing is ever recoded on such a guess.</summary>
internal static class AnswerErrors
{
    private const string PartialCredit =
        "If this is partial credit, fit with --partial-credit, or recode the item as 0 or 1.";

    /// <param name="table">The responses.</param>
    /// <param name="line">The row's line.</param>
    /// <param name="column">The cell.</param>
    /// <param name="value">Its text, or the character at fault.</param>
    /// <param name="item">The item's name.</param>
    /// <param name="others">Other answers of the file, to tell its coding from.</param>
    public static InputException NotAnAnswer(
        Table table,
        long line,
        int column,
        string value,
        string item,
        IEnumerable<string> others
    )
    {
        var number = Cells.Number(System.Text.Encoding.UTF8.GetBytes(value));
        var shown = NameText.Quoted(value);
        var code =
            value.Length <= 20 && value.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.') ? value : shown;
        var declare = $"If {shown} marks a missing answer, add --missing{(code.StartsWith('-') ? '=' : ' ')}{code}.";
        var remedy = number switch
        {
            _ when table.Cells.AreScores =>
                $"Score each answer with a whole number from 0 to {Core.ItemSteps.Most}. {declare}",
            _ when Cells.Points(System.Text.Encoding.UTF8.GetBytes(value)) is not null => PartialCredit,
            2 when !others.Any(cell => table.Cells.Kind(cell) == CellKind.Zero) =>
                $"The answers seem to be coded 1/2: recode them as 0 for wrong and 1 for right. If they are scores, fit with --partial-credit. {declare}",
            > 0 and < 6 => $"{PartialCredit} {declare}",
            _ when value.Length > 3 && !value.AsSpan().ContainsAnyExcept("01.") =>
                "If the answers are written without delimiters, add --layout strings.",
            double.NaN => $"Score each answer as 0 for wrong or 1 for right. {declare}",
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
