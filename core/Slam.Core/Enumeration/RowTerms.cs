namespace Slam.Core;

/// <summary>What an E-step reads or writes row by row besides its sums. Plain steps use none of it.</summary>
/// <param name="LogRest">Read: the logarithm of a fixed addition to each row's likelihood.</param>
/// <param name="LogLikelihoods">Written: each row's log-likelihood.</param>
/// <param name="Posteriors">Given each tile of posteriors.</param>
internal sealed record RowTerms(
    double[]? LogRest = null,
    double[]? LogLikelihoods = null,
    IPosteriorSink? Posteriors = null
);

/// <summary>Takes the posteriors that the E-step computes on its way to the sums.</summary>
internal interface IPosteriorSink
{
    /// <summary>A run of rows on one tile of patterns. A row's terms times its scale are its weighted posteriors.</summary>
    void AddTile(int block, int tile, int first, ReadOnlySpan<double> terms, ReadOnlySpan<double> scales);
}
