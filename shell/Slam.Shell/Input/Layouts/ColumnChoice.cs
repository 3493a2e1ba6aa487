namespace Slam.Shell;

/// <summary>
/// The one place that gives columns their roles, from their headers and their first rows together. Where several are as
/// plausible, all are compared in every row, and the file is refused at the first row in which the choice would matter.
/// </summary>
internal sealed class ColumnChoice(Table table, IEnumerable<int> taken)
{
    /// <summary>The columns that hold something and have no role yet.</summary>
    public List<int> Free { get; } = [.. table.Columns().Except(taken).Where(column => !table.IsBlank(column))];

    private int Rows => table.Sample.Length;

    private int[] Parts { get; set; } = [];

    /// <summary>Each test narrows what the ones before it left, unless it would leave nothing.</summary>
    public static T[] Narrow<T>(IEnumerable<T> all, params Func<T, bool>[] tests) =>
        tests.Aggregate(all.ToArray(), (left, test) => left.Where(test).ToArray() is [_, ..] some ? some : left);

    public int[] Headed(ColumnRole role) => [.. Free.Where(column => table.Role(column) == role)];

    /// <summary>
    /// Gives a role to the first candidate, or to -1, and watches that the others agree with it: by default, that their values
    /// go together one to one. The setting is the one that names a column for the role.
    /// </summary>
    public int Take(int[] candidates, string role = "", string setting = "", Func<string, string, bool>? agree = null)
    {
        foreach (var rival in candidates.Skip(1))
        {
            var (first, same) = (candidates[0], agree ?? OneToOne());
            var found =
                $"Both {table.Label(first)} and {table.Label(rival)} could hold the {role}; here they disagree.";
            var remedy =
                $"{(setting == "--ignore" ? "Leave one aside" : "Choose")} with {setting} {table.Argument(first)} or {setting} {table.Argument(rival)}.";
            bool Differ(RowSource row) => Math.Max(first, rival) < row.Count && !same(row.Text(first), row.Text(rival));
            table.Checks.Add(row => Differ(row) ? table.Fail(rival, found, remedy) : null);
        }

        Free.Remove(candidates.FirstOrDefault(-1));
        return candidates.FirstOrDefault(-1);
    }

    /// <summary>The items: by naming Q's, then by header, then by bearing Q's numbers. Failing those, a sequence of skills.</summary>
    public int Items(LabelledQ q)
    {
        bool IsItem(string name) => q.Lookup.Find(name) >= 0 && NumberedNames.Whole(name) < 0;
        bool Names(params int[] columns) => q.IsNamed && table.Sample.Any(row => IsItem(Joined(row, columns)));
        int[] Matches(int column) => q.IsOpen ? [0] : q.Match([.. table.SampleOf(column).Distinct()]);
        var (headed, both) = (Headed(ColumnRole.Item), ItemAndStep());
        var all = Free.Where(at => Names(at))
            .Union(headed is [] && table.IsUnfolded ? Headed(ColumnRole.Skill) : headed);
        var found = Narrow(
            all,
            at => Names(at),
            headed.Contains,
            at => Matches(at).Max() >= 0,
            at => Matches(at).Min() >= 0
        );
        return both.Length > 0 && (q.IsOpen || Names(both))
            ? Join(both)
            : Take(found, "items", "InputOptions.ItemColumn", q.IsOpen ? null : Scoring.AreSame);
    }

    /// <summary>The columns of problems and of their steps, where a problem has several, or may have further down.</summary>
    public int[] ItemAndStep()
    {
        int[] both = [.. Headed(ColumnRole.Item).Take(1), .. Narrow(Headed(ColumnRole.Step), table.IsPlain).Take(1)];
        var mayRecur = both.Length == 2 && !table.IsWhole && table.IsPlain(both[1]) && !table.HoldsAnswers(both[1]);
        return mayRecur || (both.Length == 2 && table.Distinct(both) > table.Distinct(both[0])) ? both : [];
    }

    /// <summary>Makes the first of these columns hold the names that they form together.</summary>
    public int Join(int[] columns)
    {
        if (columns.Length > 1)
        {
            table.Rewrite(row => row.With(columns[..1], _ => Joined(row, columns)));
            table.File.Understood("items", string.Join(" with ", columns.Select(table.Label)));
        }

        Parts = columns;
        Free.RemoveAll(columns.Contains);
        return columns.FirstOrDefault(-1);
    }

    /// <summary>The persons of a log. Where a loosely named column numbers the rows, or hardly tells them apart, others compete.</summary>
    public int Persons(int item)
    {
        var headed = Headed(ColumnRole.Person);
        bool MayRecur(int at) => table.IsPlain(at) || table.Distinct(at) < Rows;
        bool Recurs(int at) => table.IsPlain(at) || table.Distinct(at) * 2 <= Rows;
        bool Suits(int at) => table.IsPlain(at) || (MayRecur(at) && table.Distinct(at, item) * 2 > Rows);
        var unnamed = Headed(ColumnRole.Other).Where(at => Recurs(at) && table.Distinct(at, item) * 10 >= Rows * 9);
        var found = Narrow(
            headed.Length == 0 || headed.Any(Suits) ? headed : headed.Concat(unnamed),
            at => !table.Any(at, string.IsNullOrEmpty),
            Recurs,
            table.IsPlain,
            at => NameText.Letters(table.Name(at)) != "ID" || MayRecur(at),
            at => NameText.Letters(table.Name(at)) is not [.., 'N', 'A', 'M', 'E']
        );
        return Take(found, "persons", "InputOptions.IdColumn");
    }

    /// <summary>The scores of a log, or with a key the options chosen. What follows from the item or the person alone is neither.</summary>
    public int Responses(int person, int item, bool areRaw)
    {
        bool Beyond(int by, int at) =>
            by < 0 || table.Distinct(by) * 2 > Rows || table.Distinct(by, at) > table.Distinct(by);
        bool Varies(int at) => Beyond(person, at) && Beyond(item, at) && table.Any(at, cell => cell.Length > 0);
        bool IsScore(int at) => table.IsPlain(at) && Varies(at);

        // An "answer", or True and False under a loose name, may be what was chosen, and any other zeros and ones the score.
        var headed = Headed(ColumnRole.Response);
        bool IsChosen(int at) => !table.IsPlain(at) && (NameText.Key(table.Name(at)) == "ANSWER" || HoldsTruths(at));
        var scores = Narrow(
            headed.Concat(Headed(ColumnRole.Other).Where(at => headed.Any(IsChosen) && table.HoldsAnswers(at))),
            at => table.HoldsAnswers(at) || IsScore(at),
            at => table.HoldsAnswers(at) && IsScore(at),
            at => IsScore(at) && Headed(ColumnRole.Possible).Length > 0,
            at => table.IsPlain(at) || Varies(at)
        );
        var found = areRaw ? Narrow(headed, at => !table.IsPlain(at), Varies) : scores;
        int[] fullest = [.. found.OrderBy(at => table.SampleOf(at).Count(""))];
        return Take(fullest, "answers", "InputOptions.ResponseColumn", Agree);
    }

    /// <summary>A log's column of the points possible; -1 if it has none, or holds right and wrong already.</summary>
    public int Possible(int response)
    {
        bool Applies(int at) => response >= 0 && (!table.HoldsAnswers(response) || table.HoldsAnswers(at));
        int[] found = [.. Headed(ColumnRole.Possible).Where(at => Applies(at) && !table.Cells.AreScores)];
        return Take([.. found.OrderBy(at => table.SampleOf(at).Count(""))], "points possible", "--ignore", Agree);
    }

    /// <summary>The columns that seem to say when each answer was given, dates before counts. Small numbers under "time" are durations.</summary>
    public int[] Order(bool isOverTime)
    {
        bool IsMeant(int at) =>
            table.IsPlain(at) || (isOverTime && table.Name(at).Equals("time", StringComparison.OrdinalIgnoreCase));
        bool IsClock(int at) => table.Any(at, cell => Cells.Time(cell) >= (IsMeant(at) ? 0 : 1e9));
        var found = Narrow(Headed(ColumnRole.Order).Where(IsClock), table.IsPlain, at =>
            !table.Any(at, cell => double.IsNaN(Cells.Time(cell)))
        );
        return [.. found.OrderBy(at => !table.Any(at, cell => Cells.Time(cell) >= 1e9))];
    }

    /// <summary>Refuses a log in which many rows repeat a person and an item, but a column that does not count attempts tells them apart.</summary>
    public void RequireWholeItems(int person, int item)
    {
        var few = Headed(ColumnRole.Order).Concat(Headed(ColumnRole.Other)).Where(at => table.Distinct(at) * 4 <= Rows);
        int[] parts = [.. Headed(ColumnRole.Step), .. Headed(ColumnRole.Item), .. few];
        var other = parts.FirstOrDefault(at => table.Distinct(person, item, at) * 20 >= Rows * 19, -1);
        if (
            Rows >= 12
            && table.Distinct(person, item) * 4 <= Rows * 3
            && other >= 0
            && table.Role(other) != ColumnRole.Order
        )
        {
            int[] own = [.. Parts.DefaultIfEmpty(item)];
            throw table.FailAtHeader(
                other,
                $"With {string.Join(" and ", own.Select(table.Label))} as the items, many rows would be left aside as repeats, though {table.Label(other)} tells them apart.",
                $"If it is part of an item's name, give InputOptions.ItemColumn {table.Argument([.. own.Append(other).Order()])}, and Q the same columns. "
                    + $"If the rows are attempts at one item, give InputOptions.ItemColumn {table.Argument(own)}."
            );
        }
    }

    /// <summary>
    /// In a wide table with several columns an item, such as "Points - Q1" or "Points1" beside the option chosen: for each
    /// item its column of scores, or -1. The options may name one such column, or the word that they share.
    /// </summary>
    public int[] ScoresOfItems(LabelledQ q, InputOptions options)
    {
        var (asked, word) = (options.ResponseColumn, NameText.Letters(options.ResponseColumn));
        var given = table.Has(asked) || NameText.Number(asked) > 0 ? table.Find(asked, "--response-column") : -1;
        var own = Free.ToLookup(at => options.ByPosition ? 0 : q.Lookup.Exact(table.Name(at)));
        var members =
            from column in own[-1]
            from cut in Cuts(table.Name(column), q)
            group (Column: column, cut.Item) by cut.Word;

        // The points possible and a key are the same for everybody, and a few numbered scores are those of subtests.
        bool HoldsScores(int at) =>
            (Rows < 5 || table.Distinct(at) > 1)
            && table.Any(at, cell => table.Cells.IsBinary(cell) || Cells.Number(cell) > 0);
        var found =
            from family in members
            let isAsked = family.Key == word || family.Any(member => member.Column == given)
            let isScore = asked + options.Key == "" && family.Any(member => HoldsScores(member.Column))
            where isAsked || isScore
            let names = family.Select(member => member.Item).ToArray()
            let items = q.Match(names)
            where items.Distinct().Count(j => j >= 0) == q.Q.ItemCount || (q.IsNamed && q.Lookup.CountIn(names) > 0)
            let isSure = isAsked || ColumnRoles.IsPlain(family.Key, ColumnRole.Response)
            from member in family.Zip(items)
            where isSure || (own[member.Second].Any(HoldsTruths) && table.HoldsAnswers(member.First.Column))
            select (Item: member.Second, member.First.Column, IsSure: isSure);

        // Under a word that is not known, zeros and ones only compete with an item's own True and False.
        var byItem = found.Distinct().ToLookup(one => one.Item);
        int[] Rivals(int j) =>
            byItem[j].Any() && !byItem[j].Any(one => one.IsSure)
                ? [.. own[j], byItem[j].First().Column]
                : [.. byItem[j].Where(one => one.IsSure).Select(one => one.Column)];
        Free.Clear();
        return [.. q.Q.Rows.Select((_, j) => Take(Rivals(j), "scores", "InputOptions.ResponseColumn", Agree))];
    }

    /// <summary>The word at one end of a name that makes it a score, as in "Sums [Score]"; null without one.</summary>
    public static string? ScoreWord(string name, LabelledQ q) =>
        Cuts(name, q).Select(cut => cut.Word).FirstOrDefault(word => ColumnRoles.IsPlain(word, ColumnRole.Response));

    /// <summary>The ways to cut a name into a few words at one end, and the rest: an item of Q, or else as short as can be.</summary>
    private static IEnumerable<(string Word, string Item)> Cuts(string name, LabelledQ q) =>
        from at in Enumerable.Range(1, Math.Max(name.Length - 1, 0))
        where !char.IsLetter(name[at - 1]) || !char.IsLetter(name[at])
        from cut in new[] { (Word: name[..at], Item: name[at..]), (Word: name[at..], Item: name[..at]) }
        where cut.Word.Length < 30 && !cut.Word.Any(char.IsDigit) && cut.Word.Any(char.IsLetter)
        where !cut.Word.EndsWith(')') || NameText.Points(name) is null
        group cut.Item by NameText.Letters(cut.Word) into items
        let shortest = items.MinBy(item => item.Length)!.TrimStart('#')
        select (items.Key, items.FirstOrDefault(item => q.Lookup.Exact(item) >= 0, shortest));

    private bool HoldsTruths(int column) => table.Any(column, cell => NameText.Key(cell) == "TRUE");

    private static bool Agree(string score, string other) => other.Length == 0 || Scoring.AreSame(score, other);

    private static string Joined(TextRow row, int[] columns) =>
        string.Join(NameText.Joint, row.At(columns).Where(cell => cell.Length > 0));

    private static Func<string, string, bool> OneToOne()
    {
        var (forth, back) = (new Dictionary<string, string>(), new Dictionary<string, string>());
        return (one, other) => forth.TryAdd(one, other) ? back.TryAdd(other, one) : forth[one] == other;
    }
}
