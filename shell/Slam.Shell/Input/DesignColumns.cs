namespace Slam.Shell;

/// <summary>The columns that a survey design and the groups are read from; each is empty if there is none.</summary>
internal sealed record DesignColumns(string Weights, string Cluster, string Strata)
{
    public static DesignColumns None { get; } = new("", "", "");

    public string Group { get; init; } = "";

    /// <summary>The column that gave a log's times.</summary>
    public string Order { get; init; } = "";

    public bool HasSurvey => Weights.Length + Cluster.Length + Strata.Length > 0;

    public static DesignColumns Of(InputOptions options) =>
        new(options.SamplingWeightsColumn, options.ClusterColumn, options.StrataColumn) { Group = options.GroupColumn };

    /// <summary>The options, with this column of groups if they name none.</summary>
    public InputOptions WithGroup(InputOptions options) =>
        options.GroupColumn.Length > 0 ? options : options with { GroupColumn = Group };

    /// <summary>The options, for reading a log in order and by these times if the fit needs that.</summary>
    public InputOptions WithOrder(InputOptions options, Core.Fit fit) =>
        fit.Fitted.FollowsOrder
            ? options with
            {
                OverTime = true,
                OrderColumn = options.OrderColumn.Length > 0 ? options.OrderColumn : Order,
            }
            : options;

    /// <summary>The options, with these columns wherever they name none.</summary>
    public InputOptions Completing(InputOptions options, Core.Fit fit) =>
        WithGroup(WithOrder(options, fit)) with
        {
            SamplingWeightsColumn = options.SamplingWeightsColumn is [_, ..] weights ? weights : Weights,
            ClusterColumn = options.ClusterColumn is [_, ..] cluster ? cluster : Cluster,
            StrataColumn = options.StrataColumn is [_, ..] strata ? strata : Strata,
        };
}
