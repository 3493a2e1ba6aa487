namespace Slam.Core;

/// <summary>The set selected at one tuning value, refitted by plain EM.</summary>
/// <param name="Tuning">λ or Υ.</param>
/// <param name="Patterns">The selected patterns, in order.</param>
/// <param name="Proportions">Their refitted proportions.</param>
/// <param name="LogLikelihood">The refit's log-likelihood.</param>
/// <param name="Ebic">The set's EBIC.</param>
public sealed record PathPoint(
    double Tuning,
    ValueList<AttributePattern> Patterns,
    ValueList<double> Proportions,
    double LogLikelihood,
    double Ebic
);
