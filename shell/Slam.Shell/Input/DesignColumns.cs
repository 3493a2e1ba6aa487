namespace Slam.Shell;

/// <summary>The columns that a survey design and the groups are read from; each is empty if there is none.</summary>
internal sealed record DesignColumns(string Weights, string Cluster, string Strata)
{
    public static DesignColumns None { get; } = new("", "", "");

    public string Group { get; init; } = "";

    public bool HasSurvey => Weights.Length + Cluster.Length + Strata.Length > 0;

    public static DesignColumns Of(InputOptions options) =>
        new(options.SamplingWeightsColumn, options.ClusterColumn, options.StrataColumn) { Group = options.GroupColumn };

    /// <summary>The options, with this column of groups if they name none.</summary>
    public InputOptions WithGroup(InputOptions options) =>
        options.GroupColumn.Length > 0 ? options : options with { GroupColumn = Group };

    /// <summary>The options, with these columns wherever they name none.</summary>
    public InputOptions Completing(InputOptions options) =>
        WithGroup(options) with
        {
            SamplingWeightsColumn = options.SamplingWeightsColumn is [_, ..] weights ? weights : Weights,
            ClusterColumn = options.ClusterColumn is [_, ..] cluster ? cluster : Cluster,
            StrataColumn = options.StrataColumn is [_, ..] strata ? strata : Strata,
        };
}
