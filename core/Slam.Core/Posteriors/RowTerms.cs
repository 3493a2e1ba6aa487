namespace Slam.Core;

/// <summary>What an E-step reads or writes row by row besides its sums. Plain steps use none of it.</summary>
/// <param name="LogRest">Read: the logarithm of a fixed addition to each row's likelihood.</param>
/// <param name="LogLikelihoods">Written: each row's log-likelihood.</param>
/// <param name="Posteriors">Written: the posteriors that are not negligible.</param>
internal sealed record RowTerms(
    double[]? LogRest = null,
    double[]? LogLikelihoods = null,
    Posteriors.Builder? Posteriors = null
);
