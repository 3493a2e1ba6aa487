namespace Slam.Core;

/// <summary>The end of a run.</summary>
/// <param name="State">The last state.</param>
/// <param name="Stopping">The rule that the run followed.</param>
/// <param name="StopReason">Why it ended.</param>
public sealed record EstimatorResult(EstimatorState State, StoppingRule Stopping, StopReason StopReason);

/// <summary>What happened in one step of an estimator.</summary>
/// <param name="Gain">The rise of the objective.</param>
/// <param name="ItemChange">The largest move of an item's probability.</param>
/// <param name="ShareChange">The largest move of a pattern's proportion.</param>
public sealed record EstimatorStep(double Gain, double ItemChange, double ShareChange);
