using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// Holds knowledge tracing against one ability on learners that neither has seen, and against fits to each half of the
/// learners from opposite starts. A half's estimate strays from the whole's by about the whole's standard error.
/// </summary>
internal static class TraceChallenges
{
    private const string Halves = "other-learners";
    private const string NoError =
        "a fit over time has no standard errors; the fits to halves of the learners show how far a share can move";

    // The same difference in log-loss matters to a cross-validation.
    private const double LeastLoss = 0.005;

    // With fewer learners in a half, the error of a difference is itself a guess.
    private const int LeastLearners = 10;

    public static Fit Run(Fit fit, AnswerLog log, RandomKey key, BlockMap map, Action<FitProgress>? progress)
    {
        var obstacle =
            !fit.Settings.RunsChallenges ? Challenges.Off
            : fit.Persons < 2 * LeastLearners ? "the learners are too few to hold any out"
            : null;
        if (obstacle is not null)
        {
            return fit with
            {
                Challenges =
                [
                    .. new[] { Rivals.OneAbility, Halves }.Select(name => new Challenge(
                        name,
                        ChallengeResult.NotRun,
                        obstacle
                    )),
                ],
                JudgedMastery = fit.Unchallenged(obstacle),
            };
        }

        progress?.Invoke(new("challenges", 0, 1));
        AnswerLog[] halves = [.. TraceSelection.Folds(log, 2, key.Split(0)).Select(half => log.Gather(half))];
        (int Half, TraceForm Form, float Bar)[] plans =
        [
            (0, TraceForm.Full, 1),
            (1, TraceForm.Full, -1),
            (0, TraceForm.OneAbility, 0),
        ];
        var models = map.Map(plans.Length, at =>
            TraceSelection.Estimate(halves[plans[at].Half], fit, plans[at].Form, key.Split(at + 1), map, plans[at].Bar)
        );
        var standing = new Standing(fit, []);
        Challenge[] heard =
        [
            standing.Admit(Rivals.OneAbility, OneAbility(models[0], models[2], halves[1], map)),
            standing.Admit(
                Halves,
                OtherLearners(fit, [.. models[..2].Select(model => TraceSums.Of(model, log, map).Fit)])
            ),
        ];
        return fit with
        {
            Challenges = new(heard),
            JudgedMastery = standing.Mastery([.. standing.Ranges.Select(_ => Reported<double>.Not(NoError))]),
            Warnings = [.. standing.Warnings(), .. fit.Warnings],
        };
    }

    private static Objections OneAbility(TraceModel own, TraceModel rival, AnswerLog held, BlockMap map)
    {
        var (ours, theirs, q) = (TraceRun.EachNext(own, held, map), TraceRun.EachNext(rival, held, map), own.Q);

        // For each skill, and last for all attempts: the sum of the learners' gains in log-likelihood, and of their squares.
        var (sums, squares, gains) = (
            new double[q.AttributeCount + 1],
            new double[q.AttributeCount + 1],
            new double[q.AttributeCount + 1]
        );
        for (var person = 0; person < held.PersonCount; person++)
        {
            for (var at = held.Starts[person]; at < held.Starts[person + 1]; at++)
            {
                double Given(double chance) => Math.Max((held.Codes[at] & 1) == 1 ? chance : 1 - chance, 1e-7);
                var gain = Math.Log(Given(ours[at]) / Given(theirs[at]));
                gains[^1] += gain;
                foreach (var k in q.AttributesOfItem[held.Codes[at] >> 1])
                {
                    gains[k] += gain;
                }
            }

            for (var k = 0; k < gains.Length; k++)
            {
                (sums[k], squares[k], gains[k]) = (sums[k] + gains[k], squares[k] + (gains[k] * gains[k]), 0);
            }
        }

        double Error(int k) => Math.Sqrt(Math.Max(0, squares[k] - (sums[k] * sums[k] / held.PersonCount)));
        bool Helps(int k) => sums[k] > 2 * Error(k);
        var lead = sums[^1] / held.Count;
        var finding = Invariant(
            $"on unseen learners the log-loss of one drifting ability is {Math.Abs(lead):F4} {(lead > 0 ? "higher" : "lower")}, with a standard error of {Error(q.AttributeCount) / held.Count:F4}"
        );
        return lead > LeastLoss && Helps(q.AttributeCount)
            ? new(finding)
            {
                ToShare = k => Helps(k) ? "" : "its items are not clearly predicted better than by one ability",
            }
            : new($"{finding}, which is no clear lead for the skills")
            {
                ToShare = _ => "the skills do not predict clearly better than one ability",
                Warning = new(
                    Rivals.OneAbility,
                    "The skills do not predict unseen learners clearly better than one drifting ability does, "
                        + "so the log does not show that the skills are mastered separately."
                ),
            };
    }

    private static Objections OtherLearners(Fit fit, TraceFit[] halves)
    {
        var skills = fit.Tracing.Value.Skills;
        double Furthest(int k) =>
            halves.Select(half => half.Skills[k].Share).MaxBy(share => Math.Abs(share - skills[k].Share));
        double[] moves = [.. skills.Select((skill, k) => Math.Abs(Furthest(k) - skill.Share)).Order()];
        // Two fits can agree by luck, so the skills also pool what they show of a learner's worth.
        double Apart(int k) => (halves[0].Skills[k].Share - halves[1].Skills[k].Share) / 2;
        var variance = skills.Select((skill, k) => skill.Learners * Apart(k) * Apart(k)).Average();
        double Margin(SkillLearning skill) =>
            2 * Math.Sqrt(Math.Max(variance / skill.Learners, skill.Share * (1 - skill.Share) / fit.Persons));
        return new(
            Invariant(
                $"fits to each half of the learners, from other starts, move the median share by {moves[moves.Length / 2]:F3}"
            )
        )
        {
            ToShare = k =>
                Math.Abs(Furthest(k) - skills[k].Share) > Challenges.MaterialMove
                    ? Invariant($"a fit to half of the learners, from another start, gives {Furthest(k):F2}")
                : 2 * skills[k].Learners < fit.Persons
                    ? "most learners never practised it, so their part rests on their ability alone"
                : Margin(skills[k]) > Challenges.MaterialMove
                    ? Invariant($"other learners could move it by about {Margin(skills[k]):F2}")
                : "",
        };
    }
}
