using static System.FormattableString;

namespace Slam.Core;

/// <summary>Where a log does not bear out what a model of knowledge tracing says of its learners.</summary>
internal static class TraceCautions
{
    private const int Recent = 5;

    /// <summary>
    /// For each skill, whether most of a person's last attempts at it were wrong. The model may put that down to a low ability
    /// or poor form, and leave the probability of mastery high.
    /// </summary>
    public static bool[] Failing(QMatrix q, AnswerLog log, int person)
    {
        var (counts, leads) = (new int[q.AttributeCount], new int[q.AttributeCount]);
        var codes = log.Of(person);
        for (var t = codes.Length - 1; t >= 0; t--)
        {
            foreach (var k in codes[t] < 0 ? [] : q.AttributesOfItem[codes[t] >> 1])
            {
                leads[k] += counts[k]++ < Recent ? (2 * (codes[t] & 1)) - 1 : 0;
            }
        }

        return Array.ConvertAll(leads, lead => lead < 0);
    }

    public static IEnumerable<Warning> OfMastery(TraceModel model, AnswerLog log)
    {
        var (run, masters, failing, unpractised) = (new TraceRun(model.Tables), 0L, 0L, 0L);
        for (var person = 0; person < log.PersonCount; person++)
        {
            run.Follow(log, person);
            var fails = Failing(model.Q, log, person);
            for (var k = 0; k < fails.Length; k++)
            {
                if (run.Mastery(k) > 0.5)
                {
                    masters++;
                    failing += fails[k] ? 1 : 0;
                    unpractised += run.HasMet(k) ? 0 : 1;
                }
            }
        }

        if (failing + unpractised > 0)
        {
            yield return new(
                "unshown-mastery",
                Invariant(
                    $"Of {masters:N0} skills that are marked as mastered, the learner never practised {unpractised:N0}, "
                )
                    + Invariant(
                        $"and got most of the last attempts wrong at {failing:N0}. Those rest on the model, not on the learner's answers. "
                    )
                    + "For what a learner can do now, use the predicted chances on the skill's items."
            );
        }
    }

    public static IEnumerable<Warning> OfTimes(TraceModel model, AnswerLog log)
    {
        var gap = log.TypicalGap();
        if (model.TimeUnit > 0 && gap > 0 && Math.Abs(Math.Log10(gap / model.TimeUnit)) > 1)
        {
            yield return new(
                "other-time-unit",
                Invariant(
                    $"The usual time between two attempts is {gap:G6} here, and was {model.TimeUnit:G6} in the fitted log. "
                ) + "If the unit differs, convert the times: pauses are misjudged otherwise."
            );
        }
    }
}
