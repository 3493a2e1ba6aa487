using Slam.Core;

namespace Slam.Shell;

/// <summary>Collects each person's group, cluster and stratum, and makes the survey design of a whole file.</summary>
internal sealed class DesignReader
{
    private readonly InputOptions timing;
    private readonly Table table;
    private readonly LabelColumn clusters;
    private readonly LabelColumn strata;
    private readonly LabelColumn groups;
    private readonly LabelColumn occasions;
    private readonly int groupColumn;

    public DesignReader(Table table, InputOptions options)
    {
        (this.table, Names) = (table, DesignColumns.Of(options));
        clusters = new(table, table.Find(options.ClusterColumn, "--cluster"), "cluster");
        strata = new(table, table.Find(options.StrataColumn, "--strata"), "stratum");
        groupColumn = FindGroups(table, options);
        groups = new(table, options.LeavesGroupsAside ? -1 : groupColumn, "group")
        {
            Name = GroupNames(table, groupColumn, options),
        };
        (TimeColumn, timing) = (OccasionColumn.Find(table, options), options);
        occasions = new(table, TimeColumn, "occasion") { Name = OccasionColumn.Names(table, TimeColumn, options) };
        if (Names.HasSurvey && options.WeightsColumn.Length > 0)
        {
            throw table.FailAtHeader(
                -1,
                "--weights gives frequencies, which cannot be combined with a survey design.",
                "Give a survey's weights with --sampling-weights, and leave out --weights."
            );
        }
    }

    public DesignColumns Names { get; }

    /// <summary>The column of occasions, or -1.</summary>
    public int TimeColumn { get; }

    /// <summary>The columns of clusters, strata, groups and occasions; -1 for one that is not there.</summary>
    public int[] Columns => [clusters.Column, strata.Column, groupColumn, TimeColumn];

    /// <summary>Reads the current row, which is that of this person of the batch. Rows passed over count for nothing.</summary>
    public void Read(int person)
    {
        clusters.Read(person);
        strata.Read(person);
        groups.Read(person);
        occasions.Read(person);
    }

    public void StartBatch()
    {
        clusters.Numbers.Clear();
        strata.Numbers.Clear();
        groups.Numbers.Clear();
    }

    /// <summary>The whole file's responses with their occasions.</summary>
    public Responses Timed(Responses responses, PersonIds ids) =>
        TimeColumn < 0
            ? responses
            : OccasionColumn.Apply(table, TimeColumn, responses, ids, [.. occasions.Labels()], timing);

    /// <summary>A batch's responses with their groups.</summary>
    public Responses Grouped(Responses responses) =>
        groups.Column < 0 ? responses : responses.WithGroups(groups.Labels());

    /// <summary>The file's responses under their design. The weights that were read become its sampling weights.</summary>
    public Responses Apply(Responses responses)
    {
        responses = Grouped(responses);
        table.File.NoteAlike("groups", responses.Groups.Names);
        if (!Names.HasSurvey)
        {
            return responses;
        }

        var design = SurveyDesign.None.WithClusters(clusters.Numbers).WithStrata(strata.Numbers);
        var persons = Enumerable.Range(0, responses.PersonCount);
        var survey = responses
            .WithWeights(persons.Select(_ => 1.0))
            .WithDesign(Names.Weights.Length > 0 ? design.WithWeights(persons.Select(responses.Weight)) : design);
        return clusters.Column < 0 || survey.Survey!.Clusters.Count > 1
            ? survey
            : throw table.FailAtHeader(
                clusters.Column,
                "Everybody is in the same cluster, which shows nothing of how clusters vary.",
                "Check the column given to --cluster, or leave it out to describe this cluster alone."
            );
    }

    private static int FindGroups(Table table, InputOptions options)
    {
        var found = ReadResult.Catch(() => table.Find(options.GroupColumn, "--group"));
        return found.IsSuccess ? found.Value
            : options.KnownGroups.Count == 0 ? throw new InputException(found.Error)
            : throw table.FailAtHeader(
                -1,
                $"The fit has groups, so each person's is needed. {found.Error.Message}",
                "Name their column with --group, or use everybody's population with --ignore-groups."
            );
    }

    /// <summary>Gives the group of each new spelling: a fit's, or the first that differs at most in case or as 1 and 1.0.</summary>
    private static Func<string, string> GroupNames(Table table, int column, InputOptions options)
    {
        var names = options.KnownGroups.DistinctBy(NameText.ValueKey).ToDictionary(NameText.ValueKey);
        return spelling =>
        {
            var name = options.KnownGroups.Contains(spelling)
                ? spelling
                : names.GetValueOrDefault(NameText.ValueKey(spelling));
            if (name is null && options.KnownGroups.Count > 0)
            {
                throw table.Fail(
                    column,
                    $"The fit has no group {NameText.Quoted(spelling)}. It has {NameText.Listing(options.KnownGroups)}.",
                    "Check the spelling, fit again with this group, or use everybody's population with --ignore-groups."
                );
            }

            if (name is null && names.Count == Grouping.MostGroups)
            {
                throw table.Fail(
                    column,
                    $"This column has more than {Grouping.MostGroups} groups.",
                    "Check the column given to --group, or merge some groups. Many schools are better given to --cluster."
                );
            }

            if (name is not null && name != spelling)
            {
                table.File.Note("merged-groups", $"{NameText.Quoted(spelling)} is the group {NameText.Quoted(name)}.");
            }

            return name ?? (names[NameText.ValueKey(spelling)] = spelling);
        };
    }

    private sealed class LabelColumn(Table table, int column, string noun)
    {
        private readonly PersonIds labels = new();
        private readonly List<string> names = [];
        private readonly List<int> numberOfLabel = [];
        private IdIndex? index;

        public int Column => column;

        public List<int> Numbers { get; } = [];

        /// <summary>The name that a new label stands for; without it, each is its own.</summary>
        public Func<string, string>? Name { get; init; }

        public IEnumerable<string> Labels() => Numbers.Select(number => names[number]);

        public void Read(int person)
        {
            if (column < 0)
            {
                return;
            }

            // A code of --missing, such as 9, is about answers and may well be a school's number.
            var cell = ResponseBuilder.Id(table.Row[column]);
            if (Cells.Standard.Kind(cell) is CellKind.Empty or CellKind.Missing)
            {
                throw table.Fail(
                    column,
                    $"The {noun} is missing.",
                    noun == "occasion" ? "Give every row an occasion." : $"Give every person a {noun}."
                );
            }

            var number = (index ??= new(labels)).FindOrAdd(cell, labels.Count);
            if (number == labels.Count)
            {
                labels.Add(cell);
                names.Add(Name?.Invoke(labels[number]) ?? "");
                numberOfLabel.Add(Name is null ? number : names.IndexOf(names[number]));
            }

            number = numberOfLabel[number];
            while (Numbers.Count <= person)
            {
                Numbers.Add(number);
            }

            if (Numbers[person] != number)
            {
                throw table.Fail(
                    column,
                    $"This person has another {noun} in an earlier row.",
                    $"Give each person one {noun}, and an id that nobody else has."
                );
            }
        }
    }
}
