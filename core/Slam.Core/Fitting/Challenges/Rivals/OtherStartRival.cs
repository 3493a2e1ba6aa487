namespace Slam.Core;

/// <summary>
/// The fit's own model from two opposite starts. They count even where they end lower, because a finding that EM does not
/// come back to depends on where the fit happened to begin.
/// </summary>
internal static class OtherStartRival
{
    public static Challenger Challenger { get; } =
        new("another-start", hearing =>
            Reported<Objections>.Of(
                hearing.Disagreement(hearing.Restarts, "another start") with
                {
                    Finding = "the model was estimated again from few masters and from many, with its orders broken",
                }
            )
        );
}
