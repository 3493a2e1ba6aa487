using static Slam.Core.TraceModel;

namespace Slam.Core;

/// <summary>The full model, or one of the rivals that leave a part of it out.</summary>
internal enum TraceForm
{
    Full,

    /// <summary>Neither the skills nor the ability change, and the order of the attempts counts for nothing.</summary>
    NoLearning,

    /// <summary>Mastery counts for nothing. The ability still drifts, and the items of a skill are still alike.</summary>
    OneAbility,
}

/// <summary>Where an estimate starts, and what it may change.</summary>
/// <param name="Model">The first values. A spread of 0 holds that place in every row.</param>
/// <param name="Means">The means of the priors of the common values.</param>
/// <param name="CommonSpreads">Their standard deviations.</param>
/// <param name="Answers">How many answers each item has.</param>
/// <param name="IsHeld">For each item, whether its own values stay.</param>
internal sealed record TraceStart(TraceModel Model, float[] Means, float[] CommonSpreads, int[] Answers, bool[] IsHeld)
{
    /// <summary>With fewer answers an item's details would stay at its skills', so it gets none.</summary>
    public const int AnswersForDetails = 50;

    private const int Transfer = 24,
        Change = 32;
    private const float Never = -Bound;

    /// <summary>The skills that an earlier fit estimated.</summary>
    public HashSet<int> Carried { get; init; } = [];

    /// <summary>The start for a log without blanks.</summary>
    /// <param name="log">The attempts.</param>
    /// <param name="q">The items' skills.</param>
    /// <param name="form">Which model.</param>
    /// <param name="key">Draws the directions of transfer, which would never leave 0.</param>
    /// <param name="bar">From -1 to 1: how much rarer and more telling than usual mastery is at first.</param>
    public static TraceStart Of(AnswerLog log, QMatrix q, TraceForm form, RandomKey key, float bar = 0)
    {
        var answers = new int[q.ItemCount];
        foreach (var code in log.Codes.Items)
        {
            answers[code >> 1]++;
        }

        var (means, common, spreads) = Priors(form);
        var (first, skills, random) = (means.ToArray(), new float[q.AttributeCount * SkillWidth], key.Stream());
        first[AnswerRow.Gain] += bar / 2;
        first[Change + SkillRow.Start] -= bar;
        for (var at = 0; at < skills.Length && form == TraceForm.Full; at++)
        {
            skills[at] = at % SkillWidth is >= Transfer and < Change ? 0.1f * ((float)random.NextDouble() - 0.5f) : 0;
        }

        int[] detailed = [.. Enumerable.Range(0, q.ItemCount).Where(j => answers[j] >= AnswersForDetails)];
        var model = new TraceModel(
            q,
            log.TypicalGap(),
            new(first),
            new(skills),
            new(new float[q.ItemCount * ItemWidth]),
            new(detailed),
            new(new float[detailed.Length * DetailWidth]),
            new(spreads)
        );
        return new(model, means, common, answers, new bool[q.ItemCount]);
    }

    private static (float[] Means, float[] Common, float[] Spreads) Priors(TraceForm form)
    {
        float[] Each(float value) => [.. Enumerable.Repeat(value, TraceGrid.Count)];
        float[] means =
        [
            0,
            0.5f,
            -0.7f,
            0,
            0,
            -4,
            0.7f,
            0,
            .. new float[DetailWidth],
            0,
            -0.3f,
            -2.2f,
            -1,
            -5,
            -1,
            -3.5f,
            -2.2f,
        ];
        float[] common = [1, 1, 1, 1, 1, 1, 1, 0, .. Each(1), .. Each(1), .. Each(0), 1, 1, 1, 1, 2, 1, 2, 1];
        float[] row =
        [
            0.7f,
            0.3f,
            0.3f,
            0.3f,
            0.3f,
            0,
            0,
            0,
            .. Each(0.2f),
            .. Each(0.07f),
            .. Each(0.15f),
            .. Each(0.5f),
        ];
        void Hold(Range places)
        {
            common.AsSpan(places).Clear();
            row.AsSpan(places).Clear();
        }

        if (form == TraceForm.NoLearning)
        {
            Hold(AnswerRow.RetryGain..Change);
            Hold((Change + SkillRow.Learn)..);
            means[AnswerRow.Drift] = means[Change + SkillRow.Learn] = means[Change + SkillRow.RetryLearn] = Never;
            means[Change + SkillRow.Forget] = means[Change + SkillRow.Lapse] = Never;
            means[AnswerRow.Power] = 0;
        }
        else if (form == TraceForm.OneAbility)
        {
            Hold(AnswerRow.Gain..AnswerRow.Slope);
            Hold(AnswerRow.RetryGain..AnswerRow.RetrySlope);
            Hold(Transfer..);
            means[AnswerRow.Gain] = Never;
        }

        return (means, common, [.. row, .. row[..Change]]);
    }
}
