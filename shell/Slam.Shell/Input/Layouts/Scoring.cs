using System.Text.RegularExpressions;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Turns the options chosen, or the points earned, into right and wrong before a layout reads them.</summary>
internal static partial class Scoring
{
    // An option's letter or number as lists print it: "B.", "(B)" or "B) Paris".
    [GeneratedRegex(@"^[(\[]?(\p{L}|[0-9]{1,2})[.:)\]]+(?:\s|$)")]
    private static partial Regex Bullet { get; }

    /// <summary>Equal for the spellings of one option or number.</summary>
    public static bool AreSame(string one, string other) =>
        one == other || Value(one) == Value(other) || NameText.Key(one) == NameText.Key(other);

    /// <summary>Scores a wide table: against a key, if a row or file is named, or else out of the points that it states.</summary>
    public static void OfPersons(Table table, LabelledQ q, ItemColumns columns, InputOptions options)
    {
        var (at, key) = (columns.Items, options.Key);
        if (key.Length > 0)
        {
            var (line, right) = AnswerKey.Find(table, columns, key);
            table.Rewrite(row => row.Line == line ? null : row);
            table.File.Understood("key", line > 0 ? $"in line {line}" : "from a file");
            var label = columns.Id < 0 && !at.Contains(0) ? 0 : columns.Id;
            var texts = options.AllPersons ? [] : Texts(table, at, right);
            ByKey(table, at, row =>
                texts.Contains(row.Line) || RowLabels.Of(row[label]) is { IsName: false } ? [] : right
            );
            return;
        }

        OfVerdicts(table, at);

        // A header or a row may state the points. A column that is headed as points, with one value besides 0, is out of that.
        var stated = table
            .Sample.Take(4)
            .FirstOrDefault(row => row.Cells.Take(4).Select(ColumnRoles.Of).Contains(ColumnRole.Possible));
        double Possible(int column, int j)
        {
            var points = NameText.Points(table.Name(column))
                ?? Value(stated?[column] ?? (columns.ArePoints ? "0" : "1"));
            var cells = table.Sample.Where(row => points != 1 && row != stated).Select(row => row[column]).Distinct();
            double[] earned = [.. cells.Where(table.Cells.IsGiven).Select(Value).Where(value => value > 0).Distinct()];
            points = points == 0 && earned is [var only] ? only : points;
            var hasSteps = table.Cells.AreScores && (q.StepRows?.Steps.Counts[j] ?? earned.Length) > 1;
            return earned.Contains(points) && !hasSteps ? points : 1;
        }

        double[] possible = [.. at.Select(Possible)];
        if (possible.Count(points => points != 1) is > 0 and var scaled)
        {
            table.File.Understood("points", $"all or none for {NameText.Counted(scaled, "item")}");
            table.Rewrite(row => row.With(at, j => OutOf(table, row[at[j]], possible[j])));
        }
    }

    /// <summary>Scores a log: against a key in a file or in the other column, or else out of that column's points, if it is one.</summary>
    public static void OfLog(Table table, LabelledQ q, LongColumns columns, string key, int other)
    {
        var (answer, items) = (columns.Response, new System.Collections.Concurrent.ConcurrentDictionary<string, int>());
        if (answer >= 0 && key.Length > 0)
        {
            var right = other < 0 ? AnswerKey.Read(table, q, key) : [];
            int Item(TextRow row) => items.GetOrAdd(row[columns.Item], name => q.Match([name])[0]);
            table.File.Understood("key", other < 0 ? "from a file" : table.Label(other));
            ByKey(table, [answer], row => [other >= 0 ? row[other] : right.ElementAtOrDefault(Item(row)) ?? ""]);
        }
        else if (table.HoldsVerdicts(answer))
        {
            OfVerdicts(table, [answer]);
        }
        else if (answer >= 0 && other >= 0)
        {
            table.File.Understood("points", $"out of {table.Label(other)}");
            table.Rewrite(row => row.With([answer], _ => OutOf(table, row[answer], Value(row[other]))));
        }
    }

    private static double Value(string cell) =>
        Cells.Standard.Kind(Cells.Verdict(cell) ?? cell) is <= CellKind.One and var bit ? (int)bit : Cells.Number(cell);

    private static string Mark(string cell) =>
        cell.Length > 1 && Bullet.Match(cell) is { Success: true } found ? found.Groups[1].Value : cell;

    // Where both go on after the mark it may be an initial, as in "E. coli" and "E. faecalis".
    private static bool IsRight(string cell, string key) =>
        key.Split('|')
            .Any(option =>
                cell.Contains(' ') && option.Contains(' ') ? AreSame(cell, option) : AreSame(Mark(cell), Mark(option))
            );

    private static bool IsWords(string cell) => Mark(cell).Length > 1 && double.IsNaN(Value(Mark(cell)));

    private static void OfVerdicts(Table table, int[] columns)
    {
        const string Hints =
            "A hint counts as a wrong answer, as is usual for tutors' logs. To pass over hints, add --missing hint.";
        var isNoted = false;
        string Scored(string cell)
        {
            var bit = table.Cells.IsGiven(cell) ? Cells.Verdict(cell) : null;
            if (bit is not null && NameText.Key(cell) == "HINT" && !isNoted)
            {
                isNoted = true;
                table.File.Note("hints", Hints);
            }

            return bit ?? cell;
        }

        if (columns.Any(table.HoldsVerdicts))
        {
            table.Rewrite(row => row.With(columns, j => Scored(row[columns[j]])));
        }
    }

    /// <summary>
    /// The lines that hold texts about the items, which must reach <see cref="OtherRows"/> unscored: words that neither the key nor
    /// any other row has. Short words where the key has words too may be a person's, and are scored with a warning.
    /// </summary>
    private static HashSet<long> Texts(Table table, int[] columns, string[] right)
    {
        IEnumerable<(int Index, string Item)> Given(TextRow row) =>
            row.At(columns).Index().Where(cell => table.Cells.IsGiven(cell.Item));
        var counts = table.Sample.SelectMany(Given).CountBy(cell => cell).ToDictionary();
        bool IsProse(TextRow row) => HeaderFinder.Prose(new(row.Line, row.At(columns))) > 0;
        bool IsLone(TextRow row) =>
            Given(row).Count(cell => counts[cell] == 1) == Math.Max(Given(row).Count(), 2)
            && (
                Given(row).All(cell => IsWords(cell.Item) && !IsRight(cell.Item, right[cell.Index]))
                || (IsProse(row) && NameText.AreCounted([.. row.At(columns).Select(Mark)]))
            );
        var areMarks = !right.SelectMany(key => key.Split('|')).Any(IsWords);
        var lone = table.Sample.Where(IsLone).ToLookup(row => areMarks || IsProse(row), row => row.Line);
        table.File.Note("doubtful-person", lone[false].Select(line => $"line {line}"), lines =>
            $"Counted as a person, though nobody else gave any of its answers: {lines}. If it is no person, give its line to --ignore-lines."
        );
        return [.. lone[true]];
    }

    // Part of the points must not pass for a right answer, nor for the one step of an item that seemed to have no other.
    private static string OutOf(Table table, string cell, double points) =>
        !table.Cells.IsGiven(cell) || !(Value(cell) > 0 && Value(cell) <= points) ? cell
        : Value(cell) == points ? "1"
        : $"{cell} {(table.Cells.AreScores ? "of" : "/")} {OutputText.Number(points)}";

    /// <summary>Refuses a key that next to no answer equals, and names what is scored as wrong but looks like no option.</summary>
    private static void ByKey(Table table, int[] columns, Func<TextRow, string[]> keyOf)
    {
        bool IsGiven(string cell, string key) => table.Cells.IsGiven(cell) && key.Length > 0;
        var given = table
            .Sample.SelectMany(row => row.At(columns).Zip(keyOf(row)))
            .Where(pair => IsGiven(pair.First, pair.Second))
            .ToArray();
        var wrong = given.Where(pair => !IsRight(pair.First, pair.Second)).ToArray();
        if (given.Length - wrong.Length < given.Length / 20 || table.Sample.Length == 0)
        {
            const string Remedy =
                "Write the options alike in both. If they are scored already, leave out InputOptions.Key.";
            throw table.File.Fail("Hardly any answer equals the key.", Remedy);
        }

        static bool IsOdd(string cell, string key) =>
            !cell.Any(char.IsLetterOrDigit)
            || Value(cell) is < 0 or 9 or 99
            || (IsWords(cell) && !key.Split('|').Any(IsWords));
        var odd = wrong.Where(pair => IsOdd(pair.First, pair.Second)).Select(pair => NameText.Quoted(pair.First));
        table.File.Note("doubtful-options", odd.Distinct(), codes =>
            $"Scored as wrong, though they look like no option and no missing code covers them: {codes}."
        );

        string Scored(string cell, string key) =>
            !IsGiven(cell, key) ? ""
            : IsRight(cell, key) ? "1"
            : "0";
        table.Rewrite(row => keyOf(row) is [_, ..] key ? row.With(columns, j => Scored(row[columns[j]], key[j])) : row);
    }
}
