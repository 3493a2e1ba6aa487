using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>The gradient on a model's own parameters, gathered from blocks of learners in their order.</summary>
internal sealed class TraceSlopes(TraceTables tables)
{
    private readonly AnswerRow[] bundles = new AnswerRow[tables.Bundles.Length];

    public float[] Common { get; } = new float[TraceModel.SkillWidth];

    public float[] Skills { get; } = new float[tables.Model.Skills.Count];

    public float[] Items { get; } = new float[tables.Items.Length];

    public float[] Details { get; } = new float[tables.Details.Length];

    /// <summary>Adds the blocks' gradients to what the arrays hold.</summary>
    public void Add(ReadOnlySpan<TraceGradient> blocks)
    {
        ref var common = ref TraceModel.Row<SkillRow>(Common, 0);
        Array.Clear(bundles);
        foreach (var block in blocks)
        {
            AddAnswers(block.Answers.AsSpan(0, block.Count));
            Common[AnswerRow.Drift] += block.Drift * tables.Drift * (1 - tables.Drift);
            Common[AnswerRow.Power] += block.Power;
        }

        for (var b = 0; b < bundles.Length; b++)
        {
            common.Answer.Add(bundles[b], 1);
            foreach (var k in tables.Bundles[b])
            {
                TraceModel.Row<SkillRow>(Skills, k).Answer.Add(bundles[b], 1f / tables.Bundles[b].Length);
            }
        }

        for (var k = 0; k < tables.Chances.Length; k++)
        {
            var change = ChangeOf(k, blocks);
            common.Change += change;
            TraceModel.Row<SkillRow>(Skills, k).Change += change;
        }
    }

    private void AddAnswers(ReadOnlySpan<(int Item, AnswerRow Slopes)> answers)
    {
        foreach (ref readonly var answer in answers)
        {
            bundles[tables.BundleOf[answer.Item]].Add(answer.Slopes, 1);
            TraceModel.Row<Eight>(Items, answer.Item) += answer.Slopes.Shape;
            if (tables.DetailOf[answer.Item] is >= 0 and var at)
            {
                ref var detail = ref TraceModel.Row<ItemDetail>(Details, at);
                detail.Context += answer.Slopes.Context;
                detail.Form += answer.Slopes.Form;
                detail.Transfer += answer.Slopes.Transfer;
            }
        }
    }

    private Eight ChangeOf(int skill, ReadOnlySpan<TraceGradient> blocks)
    {
        var sum = default(SkillChances);
        foreach (var block in blocks)
        {
            ref var part = ref block.Chances[skill];
            sum.Start += part.Start;
            sum.Learn += part.Learn;
            sum.RetryLearn += part.RetryLearn;
            sum.Forget += part.Forget;
            sum.Lapse += part.Lapse;
        }

        static Eight OnLogOdds(Eight slopes, Eight chances) => slopes * chances * (Eight.One - chances);
        ref var at = ref tables.Chances[skill];
        var (start, forget) = (OnLogOdds(sum.Start, at.Start), OnLogOdds(sum.Forget, at.Forget));
        var (learn, retry) = (OnLogOdds(sum.Learn, at.Learn), OnLogOdds(sum.RetryLearn, at.RetryLearn));
        var own = tables.ChangeOf(skill);
        return Vector256.Create(
            Vector256.Sum(start),
            Vector256.Sum(start * TraceGrid.Points) * MathF.Exp(own[SkillRow.StartSlope]),
            Vector256.Sum(learn),
            Vector256.Sum((learn + retry) * TraceGrid.Points) * MathF.Exp(own[SkillRow.LearnSlope]),
            Vector256.Sum(forget),
            -Vector256.Sum(forget * TraceGrid.Points) * MathF.Exp(own[SkillRow.ForgetSlope]),
            sum.Lapse,
            Vector256.Sum(retry)
        );
    }
}
