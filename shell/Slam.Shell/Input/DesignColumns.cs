namespace Slam.Shell;

/// <summary>The columns that a survey design and the groups are read from; each is empty if there is none.</summary>
internal sealed record DesignColumns(string Weights, string Cluster, string Strata)
{
    public static DesignColumns None { get; } = new("", "", "");

    public string Group { get; init; } = "";

    /// <summary>The column of occasions, and that of the ids which tie a person's rows together.</summary>
    public (string Time, string Id) Occasions { get; init; } = ("", "");

    /// <summary>The column that gave a log's times.</summary>
    public string Order { get; init; } = "";

    public bool HasSurvey => Weights.Length + Cluster.Length + Strata.Length > 0;

    public static DesignColumns Of(InputOptions options) =>
        new(options.SamplingWeightsColumn, options.ClusterColumn, options.StrataColumn)
        {
            Group = options.GroupColumn,
            Occasions = (options.TimeColumn, options.TimeColumn.Length > 0 ? options.IdColumn : ""),
        };

    /// <summary>The options, for reading rows at a fit's occasions.</summary>
    public InputOptions WithOccasions(InputOptions options, Core.Fit fit) =>
        fit.Occasions.Count == 0
            ? options
            : options with
            {
                TimeColumn = options.TimeColumn is [_, ..] time ? time : Occasions.Time,
                IdColumn = options.IdColumn is [_, ..] id ? id : Occasions.Id,
                KnownOccasions = fit.Occasions,
            };

    /// <summary>The options, for going on from a fit: in its order or over its occasions, to which new ones may be added.</summary>
    public InputOptions GoingOn(InputOptions options, Core.Fit start) =>
        WithOccasions(WithOrder(options, start), start) with
        {
            KnownOccasions = [],
            StartOccasions = start.Occasions,
            FromStart = (options.TimeColumn.Length == 0 && Occasions.Time.Length > 0, options.IdColumn.Length == 0),
        };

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
        WithGroup(WithOccasions(WithOrder(options, fit), fit)) with
        {
            SamplingWeightsColumn = options.SamplingWeightsColumn is [_, ..] weights ? weights : Weights,
            ClusterColumn = options.ClusterColumn is [_, ..] cluster ? cluster : Cluster,
            StrataColumn = options.StrataColumn is [_, ..] strata ? strata : Strata,
        };
}
