namespace Slam.Shell;

/// <summary>The columns that a survey design is read from; each is empty if there is none.</summary>
internal sealed record DesignColumns(string Weights, string Cluster, string Strata)
{
    public static DesignColumns None { get; } = new("", "", "");

    public static DesignColumns Of(InputOptions options) =>
        new(options.SamplingWeightsColumn, options.ClusterColumn, options.StrataColumn);

    /// <summary>The options, with these columns wherever they name none.</summary>
    public InputOptions Completing(InputOptions options) =>
        options with
        {
            SamplingWeightsColumn = options.SamplingWeightsColumn is [_, ..] weights ? weights : Weights,
            ClusterColumn = options.ClusterColumn is [_, ..] cluster ? cluster : Cluster,
            StrataColumn = options.StrataColumn is [_, ..] strata ? strata : Strata,
        };
}
