namespace Slam.Shell;

/// <summary>Finds the right answer to each item of Q.</summary>
internal static class AnswerKey
{
    /// <summary>The key of a wide table: a file, or else a row by line or by label. The line is 0 for a file.</summary>
    public static (long Line, string[] Right) Find(Table table, ItemColumns columns, string key)
    {
        var (line, label) = (key.StartsWith('0') ? -1 : NameText.Number(key), NameText.Key(key));
        int[] others = [.. Enumerable.Range(0, table.Width).Except(columns.Items)];
        bool IsNamed(TextRow row) => line != table.Header?.Line && row.At(others).Select(NameText.Key).Contains(label);
        var rows =
            File.Exists(key) ? null
            : table.Search(row => row.Line == line) is [var at] ? [at]
            : table.Search(IsNamed);
        var found = $"The key {NameText.Quoted(key)} is no file, nor one row of answers.";
        var remedy = $"Give InputOptions.Key a path, a row's label, or a line ({table.Sample[0].Line} for the first).";
        return rows switch
        {
            null => (0, Read(table, LabelledQ.From(columns.Q), key)),
            [var row] => (row.Line, Complete(table, row.Line, row.At(columns.Items), columns.Q.ItemNames)),
            _ => throw table.FailAtHeader(-1, found, remedy),
        };
    }

    /// <summary>A file of the items with their answers, in columns or in rows; or of the answers alone, in Q's order.</summary>
    public static string[] Read(Table responses, LabelledQ q, string path)
    {
        var options = new TableOptions { Header = HeaderRow.No, Encoding = responses.File.Options.Encoding };
        using var table = Table.Open(new(path, options, null, responses.File.Cancellation), new(Cells.Standard));
        var (rows, count) = (new List<string[]>(), q.Q.ItemCount);
        for (table.MayBeRagged = true; table.Next() && rows.Count <= 2 * Core.Limits.Items; )
        {
            rows.Add(table.Row.Keep().Cells);
        }

        var down = Enumerable
            .Range(0, Math.Min(64, table.Width))
            .Select(at => rows.Select(row => row.ElementAtOrDefault(at) ?? "").ToArray());
        var named =
            from lines in new string[][][] { [.. down], [.. rows.Take(64)] }
            from names in lines
            let items = q.Match(names)
            where !q.IsOpen && items.Where(j => j >= 0).Order().SequenceEqual(Enumerable.Range(0, count))
            let others = lines.Where(line => line != names && line.Length == names.Length)
            let keys = ColumnChoice.Narrow(
                others.Where(line => !IsPoints(line[0])),
                Heads(ColumnRole.Key),
                Heads(ColumnRole.Response)
            )
            where keys.Length == 1
            let pairs = keys[0].Zip(items).Where(pair => pair.Second >= 0)
            select pairs.OrderBy(pair => pair.Second).Select(pair => pair.First);
        string[] cells = [.. rows.SelectMany(row => row).SkipWhile(cell => ColumnRoles.Of(cell) == ColumnRole.Key)];
        cells = cells is [var all] && count > 1 ? [.. all.Select(char.ToString)] : cells;
        var isBare =
            cells.Length == count && (rows.Count == 1 || table.Width == 1) && q is { IsOrdered: true, IsOpen: false };
        const string Remedy = "Give it the columns item and key, with one row for each of Q's items.";
        var right = named.FirstOrDefault()
            ?? (isBare ? cells : throw table.FailAtHeader(-1, "This is no key to Q's items.", Remedy));
        return Complete(table, 0, [.. right], q.Q.ItemNames);
    }

    // In a key, "Correct" heads the right answers, but the other names of scores head what an item is worth.
    private static bool IsPoints(string name) =>
        ColumnRoles.Of(name) is ColumnRole.Possible or ColumnRole.Frequency
        || (
            ColumnRoles.IsPlain(name, ColumnRole.Response)
            && !NameText.Letters(name).Contains("CORRECT")
            && NameText.Letters(name) != "RIGHT"
        );

    private static Func<string[], bool> Heads(ColumnRole role) => line => ColumnRoles.Of(line[0]) == role;

    private static string[] Complete(Table table, long line, string[] right, IEnumerable<string> items) =>
        NameText.Listing(items.Where((_, j) => !table.Cells.IsGiven(right[j]))) is [_, ..] lacking
            ? throw table.File.Fail(line, -1, $"The key has no answer to {lacking}.", "Add it, or take it out of Q.")
            : right;
}
