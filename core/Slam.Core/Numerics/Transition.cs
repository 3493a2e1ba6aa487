namespace Slam.Core;

/// <summary>One step of an algorithm: the state that it reached, and what happened on the way.</summary>
/// <typeparam name="TState">The algorithm's state, which is all that its next step depends on.</typeparam>
/// <typeparam name="TInfo">Its account of a step, on which nothing depends.</typeparam>
/// <param name="State">The state after the step.</param>
/// <param name="Info">What happened in the step.</param>
public sealed record Transition<TState, TInfo>(TState State, TInfo Info);
