namespace Slam.Core;

/// <summary>What may be said of one person and one attribute.</summary>
public enum SkillState
{
    /// <summary>The probability lies between the two bounds, or does not come from the person's own answers.</summary>
    Undecided,

    /// <summary>The probability of mastery is at least 80%.</summary>
    Mastered,

    /// <summary>The probability of mastery is at most 20%.</summary>
    NotYet,
}

/// <summary>Why a fit cannot vouch for what it says of anybody's mastery of an attribute.</summary>
internal enum SkillDoubt
{
    None,
    OneAbility,
    Undetermined,
    Unsettled,
    Unchallenged,
}

/// <summary>One person's standing on one attribute.</summary>
/// <param name="State">The judgement.</param>
/// <param name="Probability">The posterior probability of mastery.</param>
/// <param name="IsSeen">Whether some answer would have another chance if only this attribute of the person's likeliest pattern changed. If not, the probability comes from other persons.</param>
public sealed record SkillFeedback(SkillState State, double Probability, bool IsSeen);

/// <summary>What a learner is told. Immutable; equal by content.</summary>
/// <param name="Skills">One for each attribute.</param>
/// <param name="Answered">How many items the person answered.</param>
/// <param name="LearnNext">The attributes that are not yet mastered, and whose supported or given prerequisites all are.</param>
/// <param name="CheckNext">The undecided attributes whose prerequisites are all mastered.</param>
public sealed record Feedback(
    ValueList<SkillFeedback> Skills,
    int Answered,
    ValueList<int> LearnNext,
    ValueList<int> CheckNext
)
{
    internal const double Sure = 0.8;

    /// <summary>The feedback for every person, in the order of the responses.</summary>
    public static ValueList<Feedback> Of(Fit fit, Responses responses, BlockMap? map = null)
    {
        var (test, orders) = (fit.Model.Measurement, SupportedOrders.WithAssumed(fit));
        var persons = Classifier.FromFit(fit).Classify(responses, map).Persons;
        return
        [
            .. persons.Select(
                // Careless answers show nothing.
                (person, row) =>
                    From(
                        person,
                        fit.Fitted.Failing(responses, row),
                        Seen(test, person.Pattern, person.Careless > 0.5 ? [] : responses.Lists.Of(row)),
                        orders
                    )
            ),
        ];
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"Feedback: {Having(Skills, SkillState.Mastered).Count()} of {Skills.Count} mastered, {Having(Skills, SkillState.Undecided).Count()} undecided"
        );

    /// <summary>One for each attribute.</summary>
    internal static SkillDoubt[] Doubts(Fit fit) =>
        [
            .. fit.MasteryFindings()
                .Select(mastery =>
                    fit.IsOneAbility() ? SkillDoubt.OneAbility
                    : mastery.Status == MasteryStatus.Settled ? SkillDoubt.None
                    : mastery.Status == MasteryStatus.Undetermined ? SkillDoubt.Undetermined
                    : fit.IsChallenged() ? SkillDoubt.Unsettled
                    : SkillDoubt.Unchallenged
                ),
        ];

    internal static IEnumerable<int> Having(ValueList<SkillFeedback> skills, SkillState state) =>
        Enumerable.Range(0, skills.Count).Where(k => skills[k].State == state);

    private static Feedback From(PersonClassification person, bool[] failing, bool[] seen, SupportedOrders orders)
    {
        for (var k = 0; k < failing.Length; k++)
        {
            seen[k] &= !failing[k] || person.Mastery[k] < Sure;
        }

        ValueList<SkillFeedback> skills =
        [
            .. person.Mastery.Select(
                (chance, k) =>
                    new SkillFeedback(
                        !seen[k] ? SkillState.Undecided
                            : chance >= Sure ? SkillState.Mastered
                            : 1 - chance >= Sure ? SkillState.NotYet
                            : SkillState.Undecided,
                        chance,
                        seen[k]
                    )
            ),
        ];
        var ready = orders.ReadyToLearn(
            AttributePattern.FromAttributes(skills.Count, Having(skills, SkillState.Mastered))
        );
        return new(
            skills,
            person.Answered,
            [.. ready.Intersect(Having(skills, SkillState.NotYet))],
            [.. ready.Intersect(Having(skills, SkillState.Undecided))]
        );
    }

    private static bool[] Seen(MeasurementModel test, AttributePattern pattern, ReadOnlySpan<int> codes)
    {
        var seen = new bool[pattern.Length];
        foreach (var code in codes)
        {
            foreach (var k in test.Q.AttributesOfItem[code >> 1])
            {
                seen[k] = seen[k] || test.GroupOf(code >> 1, pattern) != test.GroupOf(code >> 1, pattern.Flip(k));
            }
        }

        return seen;
    }
}
