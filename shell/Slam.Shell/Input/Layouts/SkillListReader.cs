using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads a Q that lists skills: a row an item with its list, or a row for each item and skill.</summary>
/// <param name="Item">The column of items.</param>
/// <param name="Skills">The columns of skills.</param>
/// <param name="Required">A column that says, by 0 or 1, whether the row's skill is required; or -1.</param>
/// <param name="Aside">The columns without a role.</param>
internal sealed record SkillListReader(int Item, int[] Skills, int Required, List<int> Aside)
{
    private static readonly string[] Marks = ["0", "1", "X", "Y", "N", "T", "F", "YES", "NO", "-", "✓"];

    /// <summary>The header and the first item of a table of lists; null for one with zeros and ones.</summary>
    public static (int Header, int Data)? Locate(IReadOnlyList<TextRow> rows)
    {
        int[] wide =
        [
            .. Enumerable.Range(0, rows.Count).Where(at => rows[at].Cells.Count(cell => cell.Length > 0) > 1),
        ];
        foreach (
            var at in wide.Take(10).Where(at => ColumnRoles.CountIn(rows[at], ColumnRole.Item, ColumnRole.Skill) == 2)
        )
        {
            var column = Array.FindIndex(rows[at].Cells, name => ColumnRoles.Of(name) == ColumnRole.Skill);
            if (rows.Skip(at + 2).Any(row => Cells.Standard.Kind(row[column]) > CellKind.Missing))
            {
                return (at, at + 1);
            }
        }

        TextRow[] lower = [.. wide.Skip(wide.Length / 2).Select(at => rows[at])];
        if (
            wide.Length < 2
            || lower.Max(row => row.Extent) > 32
            || Enumerable
                .Range(0, lower.Max(row => row.Extent))
                .Any(column => IsBinary([.. lower.Select(row => row[column])]))
            || lower.Any(row => row.Cells.Count(Cells.Standard.IsBinary) > 2)
        )
        {
            return null;
        }

        var (first, second) = (rows[wide[0]], rows[wide[1]]);
        static bool HasDigits(string cell) => cell.Any(char.IsAsciiDigit);
        var isHeader =
            first.Cells.Any(cell => ColumnRoles.Of(cell) != ColumnRole.Other && !HasDigits(cell))
            || (!first.Cells.Any(HasDigits) && second.Cells.Any(HasDigits))
            || (!first.Cells.Any(SkillLists.IsBracketed) && lower.All(row => row.Cells.Any(SkillLists.IsBracketed)))
            || (first.Extent == 2 && LabelledQ.AreStandIns(first.Cells) && first[0] != "1");
        return isHeader
            ? (wide[0], wide[0] + 1)
            : (
                -1,
                rows.Index()
                    .First(row =>
                        row.Item.Extent > 0
                        && (
                            row.Index == wide[0]
                            || row.Item.Cells.Length > 1 && HasDigits(row.Item[0]) && !row.Item[0].Contains(' ')
                        )
                    )
                    .Index
            );
    }

    /// <summary>Whether the table is a log of answers that also names their skills.</summary>
    public static bool IsLog(Table table) =>
        table.Header is { } header
        && header.Cells.Any(name => ColumnRoles.IsPlain(name, ColumnRole.Person))
        && table.HasRoles(ColumnRole.Skill, ColumnRole.Response);

    /// <summary>The reader for this table, whose items may be known; null if it is, or is more likely meant as, a matrix.</summary>
    public static SkillListReader? For(Table table, ColumnChoice choice, int item, InputOptions options)
    {
        var columns = choice.Free;
        if (columns.Count > 2 && table.Header is not null && table.Name(columns[0]).Length == 0)
        {
            columns.RemoveAt(0);
        }

        bool IsBinaryColumn(int column) => IsBinary(table.SampleOf(column));
        var (given, isLog) = (table.Find(options.SkillColumn, "InputOptions.SkillColumn"), IsLog(table));
        var named = given < 0 ? choice.Headed(ColumnRole.Skill) : [given];

        // In a log that names no items, each skill is one.
        int[] items = [.. choice.Headed(ColumnRole.Item), .. isLog ? named : columns.Except(named)];
        columns.Remove(item = item < 0 ? items.FirstOrDefault(-1) : item);
        var isFamily = named.Length > 1 && NumberedNames.Of([.. named.Select(table.Name)]) is not null;
        var lists = named.Where(column => isLog || given >= 0 || !IsBinaryColumn(column));
        bool IsSkill(int at) =>
            NameText.Letters(table.Name(at)) is var name && (name.Contains("SKILL") || name is ['K', ..]);
        int[] skills =
            isFamily ? named
            : named.Length > 0
                ? ColumnChoice.Narrow(
                    lists,
                    at => table.Any(at, cell => cell != ""),
                    table.IsPlain,
                    IsSkill,
                    at => !table.IsWhole || table.Distinct(at) > 1
                )
            : [.. columns.Where(at => columns.Count == 1 || table.SampleOf(at).All(SkillLists.IsBracketed))];
        if (item < 0 || skills.Length == 0 || (IsBinaryColumn(item) && table.Header is null))
        {
            return null;
        }

        int[] Chosen() => isFamily ? skills : [choice.Take(skills, "skills", "InputOptions.SkillColumn")];
        SkillListReader Lists(int required = -1) => new(item, Chosen(), required, isLog ? [] : columns);
        if (given >= 0 || isLog)
        {
            return Lists();
        }

        string[] cells = [.. skills.SelectMany(table.SampleOf).Where(cell => cell.Length > 0)];
        string[] others =
        [
            .. cells.Distinct().Where(cell => !Cells.Standard.IsBinary(cell) && !Marks.Contains(NameText.Key(cell))),
        ];

        // A stray value among zeros and ones is a mistake in a matrix, and so is a matrix of ones and twos.
        var mayBeMatrix = isFamily || named.Length == 0;
        if (
            others.Length == 0
            || (
                mayBeMatrix
                && others.Length < 3
                && cells.Any(cell => Cells.Standard.Kind(cell) == CellKind.Zero)
                && !others.Any(cell => cell.Any(c => c is ',' or ';' or '|' or ' '))
            )
            || (isFamily && table.Sample.Any(row => row[skills[0]].Length > 0 && row[skills[0]] == row[skills[1]]))
            || (isFamily && table.SampleOf(skills[0]).Count(cell => cell.Length == 0) * 4 > table.Sample.Length)
        )
        {
            return null;
        }

        // Zeros and ones beside the lists may say whether a row's skill is required, or be the matrix, or mere flags.
        var (rest, rows) = (columns.Except(skills).ToArray(), table.Sample.Length);
        if (rest is [var only] && IsBinaryColumn(only) && table.Distinct(item, only) > table.Distinct(item))
        {
            var isFull = table.Distinct(skills) * (table.Distinct(item) - 1) < rows;
            var found = $"{table.Label(only)} may say whether the row's skill is required.";
            var remedy =
                $"If so, head it \"required\"; if not, give InputOptions.QTable.IgnoredColumns {table.Argument(only)}.";
            return isFull || NameText.Key(table.Name(only)) is "REQUIRED" or "VALUE"
                ? Lists(only)
                : throw table.FailAtHeader(only, found, remedy);
        }

        static bool IsOne(string cell) => Cells.Standard.Kind(cell) == CellKind.One;
        int[] bits = [.. rest.Where(column => IsBinaryColumn(column) && !table.SampleOf(column).All(IsOne))];
        var covers = bits.Length > 1 && table.Sample.Count(row => row.At(bits).Any(IsOne)) * 10 >= rows * 8;
        var agrees = table.Distinct([.. bits, skills[0]]) == Math.Min(table.Distinct(bits), table.Distinct(skills[0]));
        var isPlain = table.Role(skills[0]) == ColumnRole.Skill && table.IsPlain(skills[0]);
        return bits.Length == 0 || (isPlain && !covers) ? Lists()
            : named.Length == 0 || (bits.Length > 1 && (agrees || !isPlain)) ? null
            : throw table.FailAtHeader(
                skills[0],
                $"The skills could be those that {table.Label(skills[0])} lists, or the zeros and ones of {Warning.Listing(bits.Select(table.Label))}.",
                $"Take the lists with InputOptions.SkillColumn {table.Argument(skills[0])}, or the zeros and ones with InputOptions.QTable.IgnoredColumns {table.Argument(skills)}."
            );
    }

    public LabelledQ Read(Table table, InputOptions options)
    {
        var rows = Rows(table);
        var bySkill = ListsItems(table);
        if (bySkill)
        {
            var members = new SkillLists(table, Item, options).Split(rows.Select(row => row.Item).ToHashSet());
            rows = [.. rows.SelectMany(row => members[row.Item].Select(item => row with { Item = item }))];
        }

        var items = new NameList(table.File, "item", Limits.Items);
        var skills = new NameList(table.File, "attribute", Limits.Attributes);
        int[] itemOfRow = [.. rows.Select(row => items.Add(row.Item, row.Line, Item))];
        table.File.Understood("skills", string.Join(", ", Skills.Select(table.Label)));
        var lists = new SkillLists(table, Skills[0], options).Split(rows.Select(row => row.Skills).ToHashSet());
        var skillsOfCell = new Dictionary<string, int[]>();
        foreach (var row in rows.Where(row => !skillsOfCell.ContainsKey(row.Skills)))
        {
            skillsOfCell[row.Skills] = [.. lists[row.Skills].Select(name => skills.Add(name, row.Line, Skills[0]))];
        }

        if (skills.Count == 0)
        {
            throw table.FailAtHeader(Skills[0], "No item has a skill.", "List the skills that each item requires.");
        }

        var ((itemNames, itemPlaces), (skillNames, skillPlaces)) = (items.Ordered(), skills.Ordered());
        var bits = Array.ConvertAll(itemNames, _ => new ulong[Bits.Words(skills.Count)]);
        foreach (var (row, item) in rows.Zip(itemOfRow).Where(pair => pair.First.IsRequired))
        {
            Array.ForEach(skillsOfCell[row.Skills], skill => Bits.Set(bits[itemPlaces[item]], skillPlaces[skill]));
        }

        var q = QMatrix.FromPatterns(bits.Select(row => new AttributePattern(skills.Count, row)));
        q = (NameText.AreCounted(itemNames) ? q : q.WithItemNames(itemNames)).WithAttributeNames(skillNames);
        Note(table);
        table.File.NoteAlike("skills", skillNames);
        return new(q, itemNames)
        {
            IsOrdered = items.AreNumbers || (!bySkill && itemOfRow.SequenceEqual(itemOfRow.Order())),
        };
    }

    private static bool IsBinary(string[] column) =>
        column.Any(Cells.Standard.IsBinary) && column.All(cell => cell.Length == 0 || Cells.Standard.IsBinary(cell));

    /// <summary>Whether each row is a skill with its items, under a header such as "skill, items".</summary>
    private bool ListsItems(Table table) =>
        Skills is [var skill]
        && NameText.Letters(table.Name(Item)).EndsWith('S')
        && !NameText.Letters(table.Name(skill)).EndsWith('S')
        && table.SampleOf(skill).Distinct().Count() == table.Sample.Length
        && table.SampleOf(Item).Count(cell => cell.AsSpan().ContainsAny(",;|")) * 2 >= table.Sample.Length;

    private List<(long Line, string Item, string Skills, bool IsRequired)> Rows(Table table)
    {
        // A list that was not quoted runs on beyond its column.
        table.MayBeRagged = Skills[^1] == table.Width - 1;
        var rows = new List<(long, string, string, bool)>();
        while (table.Next())
        {
            var row = table.Row;
            string Cell(int column) => column < row.Count ? CsvRows.Unguard(row.Text(column)) : "";
            var isRequired =
                Required < 0
                || table.Cells.Kind(Cell(Required)) switch
                {
                    CellKind.One => true,
                    CellKind.Zero => false,
                    _ => throw table.Fail(
                        Required,
                        $"{NameText.Quoted(Cell(Required))} is not 0 or 1.",
                        "Write 1 where the item requires the skill and 0 elsewhere."
                    ),
                };
            var beyond = Enumerable.Range(table.Width, Math.Max(row.Count - table.Width, 0));
            rows.AddRange(Skills.Concat(beyond).Select(column => (row.Line, Cell(Item), Cell(column), isRequired)));
            if (rows.Count > InputLimits.SkillLists)
            {
                throw table.Fail(
                    -1,
                    $"Q has more than the limit of {NameText.Counted(InputLimits.SkillLists, "list")} of skills.",
                    "Give each item one row."
                );
            }
        }

        return rows;
    }

    private void Note(Table table)
    {
        var aside = Aside.Except([Required, .. Skills]).Where(column => table.Name(column).Length > 0);
        table.File.Note("ignored-columns", aside.Select(table.Label), names =>
            $"The skills are those of {table.Label(Skills[0])}. Left aside: {names}."
        );

        if (table.Role(Skills[0]) != ColumnRole.Skill && !table.SampleOf(Skills[0]).All(SkillLists.IsBracketed))
        {
            table.File.Note(
                "skill-lists",
                $"As {table.Label(Skills[0])} holds more than zeros and ones, it was read as each item's skills, from line {table.Sample[0].Line} on. "
                    + "To confirm that, head it \"skills\"."
            );
        }
    }

    /// <summary>Names in the order they first appear, or if all are numbers in the order of those.</summary>
    private sealed class NameList(InputFile file, string kind, int limit)
    {
        private readonly Dictionary<string, int> positions = [];
        private readonly List<string> names = [];

        public int Count => names.Count;

        public bool AreNumbers => names.All(name => NameText.Number(name) >= 0);

        public int Add(string name, long line, int column)
        {
            name = name.Contains('.') && NumberedNames.Whole(name) is >= 0 and var whole ? $"{whole}" : name;
            if (name.Length == 0)
            {
                throw file.Fail(line, column, $"The row has no {kind}.", $"Name the {kind} in every row.");
            }

            var key = NameText.Key(name);
            if (positions.TryAdd(key, Count))
            {
                names.Add(
                    Count < limit ? name : throw file.Fail(line, column, QReader.TooMany(limit, kind), QReader.Shrink)
                );
            }

            return positions[key];
        }

        /// <summary>The names in their final order, and the place there of each position that was given out.</summary>
        public (string[] Names, int[] Places) Ordered()
        {
            var numbers = AreNumbers;
            int[] order = [.. Enumerable.Range(0, Count).OrderBy(at => numbers ? NameText.Number(names[at]) : 0)];
            return ([.. order.Select(at => names[at])], [.. Enumerable.Range(0, Count).OrderBy(place => order[place])]);
        }
    }
}
