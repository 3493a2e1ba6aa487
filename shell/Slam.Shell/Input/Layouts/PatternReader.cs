using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads patterns: a column for each attribute, by name or in order, or one column of bit strings.</summary>
internal static class PatternReader
{
    /// <summary>Refuses a sheet that one of the <paramref name="others"/> also opens.</summary>
    public static ValueList<AttributePattern> Read(
        InputFile file,
        QMatrix q,
        params (string Role, InputFile File)[] others
    )
    {
        var lookup = new NameLookup(q.AttributeNames);
        using var table = Table.Open(file, new(Cells.Standard, lookup, row => IsBitsRow(row, lookup)));
        foreach (var (role, other) in others.Where(other => file.Sheet is not null && file.IsAt(other.File.Path)))
        {
            FileFormats.Open(other, new(Cells.Standard)).Dispose();
            if (other.Sheet == file.Sheet)
            {
                throw file.InTwoRoles(
                    $"{role} and as the patterns",
                    "Name the sheet of the patterns with --patterns-sheet."
                );
            }
        }

        var columns = Columns(table, q, lookup);
        var (patterns, seen) = (new List<AttributePattern>(), new HashSet<AttributePattern>());
        var limit = Limits.Candidates(q.ItemCount);
        while (table.Next())
        {
            var pattern =
                columns.Length == q.AttributeCount
                    ? AttributePattern.FromBits(columns.Select(column => Bit(table, column)))
                    : FromString(table, columns[0], q.AttributeCount);
            if (seen.Add(pattern))
            {
                patterns.Add(
                    patterns.Count < limit
                        ? pattern
                        : throw table.Fail(
                            -1,
                            $"There are more than the limit of {NameText.Counted(limit, "pattern")} for "
                                + $"{NameText.Counted(q.ItemCount, "item")}.",
                            "List fewer, or leave the choice to screening."
                        )
                );
            }
        }

        return [.. patterns];
    }

    private static bool IsBitsRow(TextRow row, NameLookup names) =>
        row.Cells.Any(cell =>
            cell.Length > 1 && !char.IsLetter(cell[0]) && cell.Count(c => c is '0' or '1') * 2 > cell.Length
        )
        && names.CountIn(row.Cells) < 2;

    private static bool IsBits(string cell) =>
        Bare(cell) is { Length: > 0 } bits && !bits.AsSpan().ContainsAnyExcept('0', '1');

    /// <summary>Without the apostrophe that keeps a spreadsheet from dropping leading zeros.</summary>
    private static string Bare(string cell) => cell.TrimStart('\'');

    private static int[] Columns(Table table, QMatrix q, NameLookup lookup)
    {
        var count = q.AttributeCount;
        int[] all = [.. table.Columns().Where(column => !table.IsBlank(column))];
        bool IsBinary(int column) => table.SampleOf(column).All(table.Cells.IsBinary);

        // An attribute may share its name with another column, such as "proportion".
        var named = all.OrderByDescending(IsBinary)
            .ThenByDescending(column => lookup.Exact(table.Name(column)) >= 0)
            .ToLookup(column => lookup.Find(table.Name(column)));
        string[] absent = [.. q.AttributeNames.Where((_, k) => !named.Contains(k))];
        if (absent.Length == 0)
        {
            return [.. Enumerable.Range(0, count).Select(k => named[k].First())];
        }

        bool IsStrings(int column) =>
            count > 1
            && !NameText.AreCounted(table.SampleOf(column))
            && table.SampleOf(column).Any(cell => Bare(cell).Length == count && IsBits(cell));
        int[] strings = [.. all.Where(at => NameText.Key(table.Name(at)) == "PATTERN"), .. all.Where(IsStrings)];
        if (absent.Length == count && (strings.Length > 0 || all.Length == 1))
        {
            return [strings.FirstOrDefault(all[0])];
        }

        int[] bits = all.Length > count ? [.. all.Where(column => !table.HoldsLabels(column))] : all;
        var unnamed =
            table.Header is null
            || LabelledQ.AreStandIns([.. bits.Select(table.Name)])
            || (absent.Length == count && NameText.AreCounted(q.AttributeNames, "A"));
        return !unnamed
                ? throw table.FailAtHeader(
                    -1,
                    $"The patterns lack {NameText.Counted(absent.Length, "attribute")} of Q: {NameText.Listing(absent)}.",
                    "Head the columns with Q's attribute names."
                )
            : bits.Length == count ? InOrder(table, bits)
            : throw table.FailAtHeader(
                Math.Min(bits.Length, count),
                $"The patterns have {NameText.Counted(bits.Length, "column")}, "
                    + $"but Q has {NameText.Counted(count, "attribute")}.",
                "Give each attribute a column, or write one bit string a line."
            );
    }

    /// <summary>V1, V10, V2 are the first, tenth and second attribute.</summary>
    private static int[] InOrder(Table table, int[] columns) =>
        NumberedNames.Align([.. columns.Select(table.Name)], [.. columns.Select((_, k) => k + 1L)], stated: true)
            is { } order
            ? [.. order.Select(at => columns[at])]
            : throw table.FailAtHeader(
                columns[0],
                "The numbers in the columns' names do not follow their order.",
                "Head the columns with Q's attribute names."
            );

    private static int Bit(Table table, int column) =>
        table.Cells.Kind(table.Row[column]) is <= CellKind.One and var bit
            ? (int)bit
            : throw table.Fail(
                column,
                $"{NameText.Quoted(table.Row.Text(column))} is not 0 or 1.",
                "Write 1 for a mastered attribute and 0 for any other."
            );

    private static AttributePattern FromString(Table table, int column, int count)
    {
        var text = table.Row[column].TrimStart((byte)'\'');
        var isBits = !text.ContainsAnyExcept((byte)'0', (byte)'1');
        if (!isBits || text.Length != count)
        {
            throw table.Fail(
                column,
                $"{NameText.Quoted(Cells.Text(text))} is not a pattern of Q's {NameText.Counted(count, "attribute")}.",
                isBits && text.Length < count
                    ? "Write one 0 or 1 an attribute. A spreadsheet drops leading zeros; there, use a column for each."
                    : "Write one 0 or 1 an attribute."
            );
        }

        return AttributePattern.FromBits(text.ToArray().Select(digit => digit & 1));
    }
}
