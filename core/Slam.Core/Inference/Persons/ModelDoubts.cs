namespace Slam.Core;

/// <summary>What those who use a saved fit must hear again.</summary>
internal static class ModelDoubts
{
    /// <summary>A warning if the fit failed a challenge, or supports prerequisites without having met any.</summary>
    public static Warning[] FailedChallenges(this Fit fit) =>
        fit.Challenges.Where(one => one.Result == ChallengeResult.Failed).Select(one => one.Name).ToArray()
            is [_, ..] failed
            ?
            [
                new(
                    "failed-challenges",
                    $"Persons' probabilities are true only if the model holds, and the fit failed these challenges: {Warning.Listing(failed)}."
                ),
            ]
        : !fit.IsChallenged() && fit.Orders(PrerequisiteStatus.Supported).Any()
            ?
            [
                new(
                    "unchallenged",
                    "The fit's prerequisites were not held against rival explanations, so what a person is ready to learn may rest on artefacts. Fit again."
                ),
            ]
        : [];
}
