using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Tells persons from the other rows of a gradebook or an export: question texts, points possible, keys, totals and
/// means. A row is left aside only if it cannot be a person's; a doubt gives a warning or a refusal.
/// </summary>
internal sealed class OtherRows
{
    private readonly Table table;
    private readonly Func<TextRow, string[]> answersOf;
    private readonly int id;
    private readonly int[] labelColumns;
    private readonly bool idsCountRows;
    private readonly bool idsAreCodes;
    private readonly bool allPersons;
    private readonly ItemTotals totals;
    private readonly List<string> aside = [];
    private readonly List<Suspect> warned = [];

    // The doubtful rows since the last plain person. They matter only at either end of the table.
    private readonly List<Suspect> run = [];
    private bool anyPerson;
    private bool afterOther;

    /// <param name="table">The responses.</param>
    /// <param name="options">May say that all rows are persons.</param>
    /// <param name="id">The column of ids, or -1.</param>
    /// <param name="unused">The other columns that hold no answers.</param>
    /// <param name="items">The column of each item.</param>
    public OtherRows(Table table, InputOptions options, int id, IEnumerable<int> unused, int[] items)
    {
        (this.table, this.id, allPersons, totals) = (table, id, options.AllPersons, new(items.Length));
        answersOf = row => row.At(items);

        // Where values recur, "Average" is a level that persons have.
        bool Identifies(int column) =>
            table.SampleOf(column).Where(cell => cell.Length > 0).ToArray() is var cells
            && cells.Distinct().Count() * 2 > cells.Length
            && cells.Any(cell => table.Cells.Kind(cell) == CellKind.Text);
        labelColumns = [.. unused.Take(32).Where(Identifies).Take(4)];
        idsCountRows = id >= 0 && NameText.AreCounted(table.SampleOf(id));
        idsAreCodes = HoldsCodes(id >= 0 ? id : labelColumns.FirstOrDefault(-1));
    }

    /// <summary>Whether the last row was plainly a person, so that more such rows would change nothing here.</summary>
    public bool IsSettled => allPersons || (anyPerson && !afterOther && run.Count == 0);

    /// <summary>How often the first rows spell a right answer in each way.</summary>
    private Dictionary<string, int> Ones =>
        field ??= table
            .Sample.SelectMany(answersOf)
            .Where(cell => table.Cells.Kind(cell) == CellKind.One)
            .CountBy(cell => cell)
            .ToDictionary();

    /// <summary>Judges the table's current row.</summary>
    /// <param name="batch">The persons above it, as far as earlier batches did not hold them.</param>
    /// <param name="anyStray">Whether some cell is known to be no answer.</param>
    /// <param name="allRight">Whether all answers are known to be 1.</param>
    public bool IsPerson(ResponseBuilder batch, bool anyStray, bool allRight)
    {
        if (allPersons)
        {
            return true;
        }

        var (label, column) = Label();
        var odd =
            allRight && (!anyPerson || (column >= 0 && !table.Row[column].ContainsAnyInRange((byte)'0', (byte)'9')));
        if (label is null && !anyStray && !odd)
        {
            return Plain();
        }

        var row = table.Row.Keep();
        var cells = answersOf(row);
        var name = $"line {row.Line}" + (row[column].Length > 0 ? $" ({NameText.Quoted(row[column])})" : "");
        if (cells.Any(IsStray) ? IsOther(batch, row, cells, label, column) : IsOtherInBits(row, cells, label, column))
        {
            aside.Add(name);
            run.ForEach(suspect => suspect.IsLikely |= anyPerson);
            afterOther = true;
            return false;
        }

        if (cells.Any(IsStray) || Doubt(row, cells, label, column) is not { } likely)
        {
            return Plain();
        }

        var isKey = label?.Meaning == RowMeaning.Key && !cells.All(cell => Scoring.AreSame(cell, "1"));
        likely |=
            (afterOther && anyPerson) || (label is not null && run.Count > 0) || (isKey && !row[column].Contains(' '));
        run.Add(new(row.Line, column, name, isKey) { IsLikely = likely });
        return true;
    }

    /// <summary>Call before a batch that is not the last is built.</summary>
    public void EndBatch(ResponseBuilder batch) => totals.Add(batch);

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        SettleRun();
        var are = aside.Count == 1 ? "it is no person" : "they are no persons";
        table.File.Note("ignored-rows", aside, lines => $"Left aside, as {are}: {lines}.");
        table.File.Note("doubtful-person", warned.Select(row => row.Name), lines =>
            $"Counted as a person, though it may be a row of points or a key: {lines}. {Settle(warned)}"
        );
    }

    /// <summary>The refusal of the current row if, unlike most rows, it hardly holds answers; otherwise null.</summary>
    public InputException? Unlike(int column)
    {
        var row = table.Row.Keep();
        string[] filled = [.. answersOf(row).Where(cell => cell.Length > 0)];
        string[] strays = [.. filled.Where(IsStray)];

        // A row of one code, or of one-digit codes, is more likely a person who was absent.
        var codes =
            !strays.Any(IsFraction)
            && (
                strays.Distinct().Count() == 1
                || strays.All(cell => NameText.Number(cell) is >= 7 and <= 9 or >= 97 || cell[0] == '-')
            );
        return strays.Length * 2 > filled.Length && strays.Length > 1 && !codes && MostRowsAreAnswers()
            ? table.Fail(
                column,
                $"Unlike the other rows, this one holds {NameText.Listing(strays.Distinct())} in place of answers.",
                $"If it holds no person but texts, points, a key, totals or means, add --ignore-lines {row.Line}. "
                    + "Otherwise score it as 0 or 1, or declare its codes with --missing."
            )
            : null;
    }

    private static string Settle(List<Suspect> rows) =>
        rows.Find(row => row.IsKey) is { } key
            ? KeyRemedy(key.Line)
            : $"If it is no person, add --ignore-lines {string.Join(',', rows.Take(20).Select(row => row.Line))}; if it is one, add --all-persons.";

    // Leaving such a row aside would fit the options chosen as if they were scores.
    private static string KeyRemedy(long line) =>
        $"If it is the key, add --key {line} to score the answers against it; if it is a person, add --all-persons. Delete it only if the answers are scored already.";

    private static bool HasDigits(string cell) => cell.Any(char.IsAsciiDigit);

    private static bool IsFraction(string cell) =>
        cell.EndsWith('%') || (Cells.Number(cell) is > 0 and < 1 and not 0.5);

    private bool IsStray(string cell) => table.Cells.Kind(cell) > CellKind.Missing;

    private bool HoldsCodes(int column) =>
        column >= 0
        && table.SampleOf(column).Where(cell => RowLabels.Of(cell) is null).ToArray() is { Length: > 2 } ids
        && ids.Count(HasDigits) * 3 >= ids.Length * 2;

    private bool MostRowsAreAnswers() =>
        table.Sample.Count(row => !answersOf(row).Any(IsStray)) * 2 >= table.Sample.Length;

    /// <summary>The row's label, if any, and the column that names the row, or -1. A real id outweighs other cells.</summary>
    private (RowLabel? Label, int Column) Label()
    {
        var row = table.Row;
        if (id >= 0 && !idsCountRows && !row[id].IsEmpty)
        {
            return (RowLabels.Of(row[id]), id);
        }

        foreach (var column in labelColumns)
        {
            if (!row[column].IsEmpty)
            {
                return (RowLabels.Of(row[column]), column);
            }
        }

        return (id >= 0 ? RowLabels.Of(row[id]) : null, id >= 0 || labelColumns.Length == 0 ? id : labelColumns[0]);
    }

    private bool Plain()
    {
        if (!anyPerson)
        {
            SettleRun();
        }

        run.Clear();
        (anyPerson, afterOther) = (true, false);
        return true;
    }

    private void SettleRun()
    {
        if (run.Find(row => row.IsLikely) is { } first)
        {
            throw table.File.Fail(
                first.Line,
                first.Column,
                $"It is not clear whether {Warning.Listing(run.Select(row => row.Name))} holds a person's answers, or the points possible, a key or a statistic.",
                Settle(run)
            );
        }

        warned.AddRange(run);
        run.Clear();
    }

    /// <summary>For a row with cells that are no answers: whether it is plainly something else than a person with errors.</summary>
    private bool IsOther(ResponseBuilder batch, TextRow row, string[] cells, RowLabel? label, int column)
    {
        string[] filled = [.. cells.Where(cell => cell.Length > 0)];
        if (label is { IsName: false } || (table.Header is { } header && cells.SequenceEqual(answersOf(header))))
        {
            return true;
        }

        // Words without a name: SurveyMonkey's "Response" or Canvas's "Manual Posting" under the header.
        var atTop = !anyPerson && aside.Count < 4 && table.Sample.Any(other => !answersOf(other).Any(IsStray));
        var allText = filled.All(cell => table.Cells.Kind(cell) == CellKind.Text && cell[0] != '#');
        if (atTop && allText && column >= 0 && row[column].Length == 0 && filled.All(cell => cell.Length > 3))
        {
            return true;
        }

        var strays = filled.Count(IsStray);
        if (strays * 2 < filled.Length || filled.Length * 2 < cells.Length)
        {
            return false;
        }

        var (distinct, isCode) = (filled.Distinct().Count(), HasDigits(row[column]) && !idsCountRows);
        var describes =
            table.Header is not null
            && distinct > 1
            && distinct * 10 >= filled.Length * 8
            && (
                allText && filled.All(cell => cell.Length > 1) && (!isCode || filled.All(cell => cell.Contains(' ')))
                || (!isCode && distinct > 2 && NameText.AreCounted(cells))
            );
        var isKey = label?.Meaning == RowMeaning.Key && allText && distinct > 1 && filled.All(cell => cell.Length == 1);
        if ((atTop && (describes || isKey)) || (label is not null && filled.Count(IsFraction) * 2 > filled.Length))
        {
            return true;
        }

        // One value throughout may be a missing code that equals the sums by chance.
        totals.Add(batch);
        return (label is not null || (strays > 1 && !isCode && (distinct > 1 || IsFraction(filled[0]))))
            && totals.Explain(cells);
    }

    /// <summary>For a row that could pass as answers: whether its label rules out a person.</summary>
    private bool IsOtherInBits(TextRow row, string[] cells, RowLabel? label, int column)
    {
        if (label is null || (label.IsName && !(afterOther && anyPerson && idsAreCodes)))
        {
            return false;
        }

        // Under partial credit a key may hold the highest scores, which nobody exceeds.
        bool Exceeds(TextRow other) =>
            answersOf(other)
                .Where((cell, j) => table.Cells.IsBinary(cell) && Cells.Number(cell) > Cells.Number(cells[j]))
                .Any();
        var isUnscored = cells.Any(cell => table.Cells.Kind(cell) == CellKind.Zero);
        if (label.Meaning == RowMeaning.Key && (isUnscored || table.Sample.Any(Exceeds)))
        {
            throw table.Fail(
                column,
                $"The row {NameText.Quoted(row[column])} is a key whose right answers are not the highest values, so the answers may not be scored yet.",
                KeyRemedy(row.Line)
            );
        }

        return Suits(label, cells) || row[column].Contains(' ');
    }

    /// <summary>Null for a plain person; otherwise whether the row is more likely something else.</summary>
    private bool? Doubt(TextRow row, string[] cells, RowLabel? label, int column)
    {
        if (label is not null)
        {
            return !label.IsName ? HoldsCodes(column)
                : Suits(label, cells) && cells.Any(table.Cells.IsBinary) ? HoldsCodes(column)
                : null;
        }

        // Every answer is right. Points possible are often written as 1.00 where the answers are 1.
        var own = row.Line <= table.Sample[^1].Line ? cells.Length : 0;
        var spelled =
            cells.Length > 1
            && Ones.Values.Sum() - own > cells.Length
            && cells.Distinct().Count() == 1
            && Ones.GetValueOrDefault(cells[0]) == own;
        var named = row[column].Split([' ', '_', '-', '.']).Any(word => RowLabels.Of(word) is { IsName: false });
        return HasDigits(row[column]) && idsAreCodes && !named ? null
            : spelled || named ? true
            : idsAreCodes
                ? row[column].Length == 0 || row[column].Split([' ', '_']).Any(word => RowLabels.Of(word) is not null)
            : null;
    }

    private bool Suits(RowLabel label, string[] cells) =>
        label.Meaning switch
        {
            RowMeaning.Top => !cells.Any(cell => table.Cells.Kind(cell) == CellKind.Zero),
            RowMeaning.Bottom or RowMeaning.Other => cells.Count(cell => table.Cells.Kind(cell) == CellKind.One) * 4
                <= cells.Length,
            _ => true,
        };

    private sealed record Suspect(long Line, int Column, string Name, bool IsKey)
    {
        public bool IsLikely { get; set; }
    }
}
