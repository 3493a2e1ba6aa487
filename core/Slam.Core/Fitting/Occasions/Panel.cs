namespace Slam.Core;

/// <summary>Responses over occasions, person by person and group by group. It refuses those that could show no change.</summary>
internal sealed class Panel
{
    // By group, occasion and item, whether anybody answered.
    private readonly bool[][][] answered;
    private readonly ValueList<int> drifting;

    public Panel(Responses responses, MeasurementModel test, ValueList<int> drifting)
    {
        var (occasions, groups) = (responses.Occasions, responses.Groups);
        (Responses, Names, Copies, this.drifting) = (
            responses,
            occasions.Names,
            new(test, drifting, occasions.Names.Count),
            drifting
        );
        int GroupOf(int row) => groups.Names.Count == 0 ? 0 : groups.Members[row];
        Rows =
        [
            .. responses
                .InformativePersons()
                .GroupBy(
                    row => occasions.Persons[row],
                    (_, rows) => rows.OrderBy(row => occasions.Members[row]).ToArray()
                ),
        ];
        Refusal.Unless(
            Rows.All(rows => rows.All(row => GroupOf(row) == GroupOf(rows[0]))),
            nameof(responses),
            "A person is in different groups at different occasions. Give each person one group, and an id that nobody else has."
        );
        Refusal.Unless(
            Rows.Any(rows => rows.Length > 1),
            nameof(responses),
            "Nobody has answers at two occasions, so no change can be seen. Check that a person has the same id in all rows (InputOptions.IdColumn), or compare the occasions as groups (Responses.WithGroups)."
        );
        var parts = Rows.GroupBy(rows => GroupOf(rows[0]), rows => rows[0]).OrderBy(part => part.Key).ToArray();
        (GroupNames, FirstRows) = (
            [.. parts.Select(part => groups.Names.ElementAtOrDefault(part.Key) ?? "")],
            [.. parts.Select(part => part.ToArray())]
        );
        Groups =
        [
            .. FirstRows.Select(rows => Array.ConvertAll(rows, row => AnswerSeries.Of(occasions, row, Names, Copies))),
        ];
        answered = [.. Groups.Select(persons => Names.Select((_, t) => Answered(persons, t)).ToArray())];
        if (Names.Where((_, t) => !Linked(0, AllItems).Contains(t)).ToArray() is [_, ..] apart)
        {
            throw Refusal.Of(
                nameof(responses),
                $"No item that was answered at {Warning.Listing(apart)} was also answered at {Names[0]}, or at an occasion that shares items with it"
                    + (drifting.Count > 0 ? ", apart from the drifting ones (FitSettings.DriftingItems)" : "")
                    + ". Learning cannot then be told from an easier form. Give the forms some common items, or fit each occasion by itself."
            );
        }
    }

    public Responses Responses { get; }

    public ValueList<string> Names { get; }

    public ItemCopies Copies { get; }

    /// <summary>Each person's rows that have answers, in order of time.</summary>
    public int[][] Rows { get; }

    public string[] GroupNames { get; }

    /// <summary>Each group's persons.</summary>
    public AnswerSeries[][] Groups { get; }

    /// <summary>A row of each of those persons.</summary>
    public int[][] FirstRows { get; }

    /// <summary>The groups behind each law: each group alone, and then, if there are several, all together.</summary>
    public int[][] Parts =>
        [
            .. Groups.Select(int[] (_, g) => [g]),
            .. Groups.Length > 1
                ?
                [
                    [.. Enumerable.Range(0, Groups.Length)],
                ]
                : Array.Empty<int[]>(),
        ];

    private IEnumerable<int> AllItems => Enumerable.Range(0, Copies.Test.Q.ItemCount);

    /// <summary>The persons of a group who answered at an occasion and at the next.</summary>
    public int Followed(int group, int from) =>
        Groups[group].Count(person => person.Codes[from].Length > 0 && person.Codes[from + 1].Length > 0);

    /// <summary>Whether a group answered any item of an attribute at an occasion.</summary>
    public bool Measures(int group, int occasion, int attribute) =>
        Copies.Test.Q.ItemsOfAttribute[attribute].Any(j => answered[group][occasion][j]);

    /// <summary>Whether common items of an attribute tie an occasion to the next.</summary>
    public bool Ties(int from, int attribute) =>
        Linked(from, Copies.Test.Q.ItemsOfAttribute[attribute]).Contains(from + 1);

    /// <summary>The occasions at which an item was answered.</summary>
    public int[] OccasionsOf(int item) =>
        [.. Enumerable.Range(0, Names.Count).Where(t => answered.Any(group => group[t][item]))];

    // The occasions that a chain of these items leads to.
    private HashSet<int> Linked(int start, IEnumerable<int> items)
    {
        var (reached, links) = (new HashSet<int> { start }, items.Except(drifting).Select(OccasionsOf).ToArray());
        for (var count = 0; count < reached.Count; )
        {
            count = reached.Count;
            reached.UnionWith([.. links.Where(reached.Overlaps).SelectMany(link => link)]);
        }

        return reached;
    }

    private bool[] Answered(AnswerSeries[] persons, int occasion)
    {
        var copies = new bool[Copies.Split.Q.ItemCount];
        foreach (var code in persons.SelectMany(person => person.Codes[occasion]))
        {
            copies[code >> 1] = true;
        }

        return [.. AllItems.Select(j => copies[Copies.Of(j, occasion)])];
    }
}
