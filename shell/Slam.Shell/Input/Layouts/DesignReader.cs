using Slam.Core;

namespace Slam.Shell;

/// <summary>Collects each person's cluster and stratum, and makes the survey design of a whole file.</summary>
internal sealed class DesignReader
{
    private readonly Table table;
    private readonly LabelColumn clusters;
    private readonly LabelColumn strata;

    public DesignReader(Table table, InputOptions options)
    {
        (this.table, Names) = (table, DesignColumns.Of(options));
        clusters = new(table, table.Find(options.ClusterColumn, "--cluster"), "cluster");
        strata = new(table, table.Find(options.StrataColumn, "--strata"), "stratum");
        if (Names != DesignColumns.None && options.WeightsColumn.Length > 0)
        {
            throw table.FailAtHeader(
                -1,
                "--weights gives frequencies, which cannot be combined with a survey design.",
                "Give a survey's weights with --sampling-weights, and leave out --weights."
            );
        }
    }

    public DesignColumns Names { get; }

    /// <summary>The columns of clusters and strata; -1 for one that is not there.</summary>
    public int[] Columns => [clusters.Column, strata.Column];

    /// <summary>Reads the current row, which is that of this person of the batch. Rows passed over count for nothing.</summary>
    public void Read(int person)
    {
        clusters.Read(person);
        strata.Read(person);
    }

    public void StartBatch()
    {
        clusters.Numbers.Clear();
        strata.Numbers.Clear();
    }

    /// <summary>The file's responses under their design. The weights that were read become its sampling weights.</summary>
    public Responses Apply(Responses responses)
    {
        if (Names == DesignColumns.None)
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

    private sealed class LabelColumn(Table table, int column, string noun)
    {
        private readonly PersonIds labels = new();
        private IdIndex? index;

        public int Column => column;

        public List<int> Numbers { get; } = [];

        public void Read(int person)
        {
            if (column < 0)
            {
                return;
            }

            // A code of --missing, such as 9, is about answers and may well be a school's number.
            var cell = table.Row[column];
            if (Cells.Standard.Kind(cell) is CellKind.Empty or CellKind.Missing)
            {
                throw table.Fail(column, $"The {noun} is missing.", $"Give every person a {noun}.");
            }

            var number = (index ??= new(labels)).FindOrAdd(cell, labels.Count);
            if (number == labels.Count)
            {
                labels.Add(cell);
            }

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
