namespace Slam.Core;

/// <summary>How far a long computation has come.</summary>
/// <param name="Stage">What it is doing, such as <c>screening</c>.</param>
/// <param name="Done">The finished part of this stage.</param>
/// <param name="Total">The stage's expected size.</param>
public sealed record FitProgress(string Stage, int Done, int Total);
