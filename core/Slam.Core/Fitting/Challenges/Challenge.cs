namespace Slam.Core;

/// <summary>How a fit fared against a rival explanation of its answers.</summary>
public enum ChallengeResult
{
    /// <summary>The rival casts doubt on nothing that the fit states.</summary>
    Survived,

    /// <summary>It casts doubt on the model, a prerequisite or a mastery share.</summary>
    Failed,

    /// <summary>It was not tried.</summary>
    NotRun,
}

/// <summary>A rival explanation that a fit was held against.</summary>
/// <param name="Name">Such as <c>one-ability</c>.</param>
/// <param name="Result">How the fit fared.</param>
/// <param name="Reason">What was found, or why it was not tried.</param>
public sealed record Challenge(string Name, ChallengeResult Result, string Reason);
