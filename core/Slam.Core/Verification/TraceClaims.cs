using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit over time states.</summary>
internal static class TraceClaims
{
    private const int MostAttempts = 1_000_000;

    // The filter works in single precision.
    private const double Rounding = 1e-4;

    public static IEnumerable<Claim> Of(Fit fit, TraceFit traced, IdentifiabilityReport report, Responses? responses)
    {
        var log = responses?.Log?.Answered();
        var obstacle =
            log is null ? Open("This needs the log.")
            : log.Count > MostAttempts ? TooLarge
            : null;
        var (logLikelihood, shares) = obstacle is null ? Follow(traced.Model, log!) : (0, []);
        yield return Claim.Of(
            "sample-size",
            "The log has these learners and attempts.",
            log is null
                ? [obstacle]
                :
                [
                    UnlessNear(fit.Persons, Learners(log).Count(), 0, "The number of learners"),
                    UnlessNear(fit.SampleSize, fit.Persons, 0, "The sample size"),
                    UnlessNear(fit.Answers ?? 0, log.Count, 0, "The number of attempts"),
                ]
        );
        yield return Claim.Of(
            "log-likelihood",
            "The attempts, each given the learner's earlier ones, have this log-likelihood.",
            [
                obstacle
                    ?? UnlessNear(
                        fit.LogLikelihood,
                        logLikelihood,
                        Rounding * (1 - logLikelihood),
                        "The log-likelihood"
                    ),
            ]
        );
        yield return Claim.Of(
            "mastery",
            "Each share is the learners' mean probability of mastery after their last attempt.",
            shares
                .Select(
                    (share, k) =>
                        UnlessNear(
                            traced.Skills[k].Share,
                            share,
                            10 * Rounding,
                            $"The share of {fit.Model.Q.AttributeNames[k]}"
                        )
                )
                .Prepend(obstacle)
        );
        yield return Claim.Of(
            "identifiability",
            "Nothing is claimed to be identifiable.",
            [
                Unless(
                    report is { Conclusion: Conclusion.Undetermined, Proof.Exists: false },
                    "No theorem covers persons who learn."
                ),
            ]
        );
        yield return Claim.Unchecked(
            "estimate",
            "Only running it again would check that these are the best parameters, and their effective number."
        );
        yield return Claim.Unchecked(
            "learning-curves",
            "The verifier does not recompute the curves and the other figures of each skill."
        );
        if (fit.Challenges.Any(challenge => challenge.Result != ChallengeResult.NotRun))
        {
            yield return Claim.Unchecked(
                "challenges",
                "Only running them again would check them, and the mastery's statuses."
            );
        }
    }

    private static IEnumerable<int> Learners(AnswerLog log) =>
        Enumerable.Range(0, log.PersonCount).Where(i => log.Of(i).Length > 0);

    private static (double LogLikelihood, double[] Shares) Follow(TraceModel model, AnswerLog log)
    {
        var (sum, shares, learners) = (0.0, new double[model.Q.AttributeCount], Learners(log).ToArray());
        foreach (var person in learners)
        {
            var learner = new PlainTrace(model);
            for (var at = log.Starts[person]; at < log.Starts[person + 1]; at++)
            {
                var isRight = log.Codes[at] % 2 == 1;
                var chance = learner.Observe(log.Codes[at] / 2, isRight, log.TimeAt(at));
                sum += Math.Log(isRight ? chance : 1 - chance);
            }

            for (var k = 0; k < shares.Length; k++)
            {
                shares[k] += learner.Mastery(k) / learners.Length;
            }
        }

        return (sum, shares);
    }
}
