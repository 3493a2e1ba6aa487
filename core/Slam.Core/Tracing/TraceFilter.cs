using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>
/// Takes a learner through one attempt. Given the ability the skills are kept independent, which is exact for items of one
/// skill and an ability that stays. <see cref="Foresee"/> never sees the answer.
/// </summary>
internal static class TraceFilter
{
    // No weight or probability may round to 0, as no evidence could bring it back.
    private const float Least = 1e-12f;

    // A long pause. Stating the lapse there, where it shows, keeps its estimate apart from that of the power.
    private const float LongByTime = 1000,
        LongByAttempts = 30;

    /// <summary>What is left of each sum after an answer. The fifth sum is of first tries, and the sixth of retries.</summary>
    public static Eight Fade => Vector256.Create(0, 0.6f, 0.9f, 0.98f, 0.9f, 0.9f, 0, 0);

    /// <summary>What is left of each direction of transfer after an answer.</summary>
    public static Eight TransferFade => Vector256.Create(0.5f, 0.7f, 0.85f, 0.92f, 0.96f, 0.98f, 0.99f, 0.997f);

    /// <summary>Gives the sums about the same variance.</summary>
    public static Eight Scale => Vector256.Create(2, 1.6f, 0.9f, 0.4f, 0.9f, 0.9f, 0, 0);

    /// <summary>The sums that an attempt reads and adds to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Concerned(bool isRetry) =>
        isRetry ? Vector256.Create(1f, 1, 1, 1, 0, 1, 0, 0) : Vector256.Create(1f, 1, 1, 1, 1, 0, 0, 0);

    /// <summary>The time of the next attempt: the given one, or else the usual time after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double When(TraceTables tables, in LearnerTrace learner, double time) =>
        tables.TimeUnit == 0 ? learner.Count
        : double.IsNaN(time) ? learner.Time + tables.TimeUnit
        : time;

    /// <summary>A skill as an attempt right after the learner's last one would find it.</summary>
    public static SkillStep Now(TraceTables tables, in LearnerTrace learner, int skill, SkillTrace trace)
    {
        var step = new SkillStep { Trace = trace };
        Recall(tables, skill, tables.TimeUnit == 0 ? learner.Count : learner.Time, ref step);
        return step;
    }

    /// <summary>Finds the chance of a right answer. The caller puts the traces of the item's skills into the steps.</summary>
    public static void Foresee(
        TraceTables tables,
        in LearnerTrace learner,
        int item,
        double time,
        Span<SkillStep> skills,
        ref AnswerStep step
    )
    {
        var (required, capable, isRetry) = (tables.SkillsOf[item], Eight.One, learner.Last >> 1 == item);
        (step.Time, step.IsRetry) = (When(tables, learner, time), isRetry);
        for (var i = 0; i < required.Length; i++)
        {
            Recall(tables, required[i], step.Time, ref skills[i]);
            capable *= skills[i].Before;
        }

        Describe(tables, learner, item, ref step);
        ref var row = ref step.Row;
        row = tables.Shared[tables.BundleOf[item]];
        if (tables.DetailOf[item] is >= 0 and var at)
        {
            ref var detail = ref TraceModel.Row<ItemDetail>(tables.Details, at);
            row.Context += detail.Context;
            row.Form += detail.Form;
            row.Transfer += detail.Transfer;
        }

        var shape = row.Shape + TraceModel.Row<Eight>(tables.Items, item);
        var terms =
            (row.Context * step.Features.Context) + (row.Form * step.Features.Form) + (row.Transfer * learner.Transfer);
        row.Shape = FloatMath.Exp(
            isRetry ? shape + Vector256.Shuffle(shape, Vector256.Create(0, 3, 4, 0, 0, 0, 0, 0)) : shape
        );
        var middle =
            Vector256.Create(shape[AnswerRow.Intercept] + Vector256.Sum(terms))
            + (TraceGrid.Points * row.Shape[AnswerRow.Slope]);
        var half = Vector256.Create(row.Shape[AnswerRow.Gain] / 2);
        var low = FloatMath.Exp(half - middle);
        var high = FloatMath.Exp(-half - middle);
        step.Guess = Eight.One / (Eight.One + low);
        step.Know = Eight.One / (Eight.One + high);
        step.Miss = low * step.Guess;
        step.Slip = high * step.Know;
        step.Capable = capable;
        step.Before = learner.Weights;
        step.Chance = TraceGrid.Mean(learner.Weights, (step.Guess * (Eight.One - capable)) + (step.Know * capable));
    }

    /// <summary>Bayes' rule, then drift, learning and forgetting. The skills' new traces are left in their steps.</summary>
    /// <param name="tables">The model.</param>
    /// <param name="learner">Moves on.</param>
    /// <param name="code">Twice the item, plus 1 if right.</param>
    /// <param name="skills">From <see cref="Foresee"/>.</param>
    /// <param name="step">Likewise.</param>
    /// <param name="isGuarded">
    /// Whether a right answer is kept from lowering a skill's probability. Without that it can, slightly, where a higher ability
    /// explains earlier answers away. The estimator does without, so that its objective is smooth.
    /// </param>
    public static void Observe(
        TraceTables tables,
        ref LearnerTrace learner,
        int code,
        Span<SkillStep> skills,
        ref AnswerStep step,
        bool isGuarded
    )
    {
        var (required, isRight) = (tables.SkillsOf[code >> 1], (code & 1) == 1);
        var lacking = isRight ? step.Guess : step.Miss;
        var holding = (isRight ? step.Know : step.Slip) * step.Capable;
        var likelihood = (lacking * (Eight.One - step.Capable)) + holding;
        step.Likelihood = Vector256.Sum(step.Before * likelihood);
        step.After = step.Before * likelihood / step.Likelihood;
        learner.Weights = Vector256.MaxNative(
            step.After + (TraceGrid.Drift(step.After) * tables.Drift),
            Vector256.Create(Least)
        );
        for (var i = 0; i < required.Length; i++)
        {
            ref var own = ref skills[i];
            ref var chances = ref tables.Chances[required[i]];
            var after = own.After = Vector256.MinNative(
                (((own.Before - step.Capable) * lacking) + holding) / likelihood,
                Eight.One
            );
            if (isGuarded && isRight)
            {
                var (was, now) = (TraceGrid.Mean(step.Before, own.Before), TraceGrid.Mean(learner.Weights, after));
                after += now < was ? (Eight.One - after) * ((was - now) / (1 - now)) : default;
            }

            var next =
                (after * (Eight.One - chances.Forget))
                + ((Eight.One - after) * (step.IsRetry ? chances.RetryLearn : chances.Learn));
            own.Trace = new(Vector256.ClampNative(next, Vector256.Create(Least), Eight.One), step.Time, true);
        }

        var residual = (code & 1) - step.Chance;
        learner.Sums = (learner.Sums * Fade) + (Concerned(step.IsRetry) * residual);
        learner.Transfer = (learner.Transfer * TransferFade) + (step.Row.Transfer * residual);
        (learner.Time, learner.Last, learner.Retries) = (step.Time, code, step.IsRetry ? learner.Retries + 1 : 0);
        learner.Count++;
        if (!step.IsRetry)
        {
            if (Math.Max(step.SeenRight, step.SeenWrong) is >= 0 and var earlier)
            {
                learner.Seen[earlier] = 0;
            }

            (learner.Seen[learner.Next], learner.Next) = (code + 1, (learner.Next + 1) & (SeenItems.Length - 1));
        }
    }

    // A pause in usual gaps, held where its logarithm is moderate.
    private static float Units(double pause) => (float)Math.Clamp(pause, 1e-6, 1e12);

    // The chance of keeping a skill falls with the pause as a log-logistic survival function does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Recall(TraceTables tables, int skill, double time, ref SkillStep step)
    {
        var pause = tables.TimeUnit == 0 ? time - step.Trace.Time - 1 : (time - step.Trace.Time) / tables.TimeUnit;
        (step.IsFirst, step.Kept) = (!step.Trace.IsMet, 1);
        if (!step.IsFirst && pause > 0)
        {
            step.LogPause = MathF.Log(Units(pause) / (tables.TimeUnit == 0 ? LongByAttempts : LongByTime));
            step.Kept =
                1 / (1 + MathF.Exp(float.MinNative(tables.Chances[skill].Lapse + (tables.Power * step.LogPause), 30)));
        }

        step.Before = step.IsFirst ? tables.Chances[skill].Start : step.Trace.Mastery * step.Kept;
    }

    // None of these features belongs to a skill, so that all evidence on a skill's practice goes through its mastery.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Describe(TraceTables tables, in LearnerTrace learner, int item, ref AnswerStep step)
    {
        float last = learner.Last & 1;
        var pause =
            tables.TimeUnit > 0 && learner.Count > 0
                ? MathF.Log(1 + Units((step.Time - learner.Time) / tables.TimeUnit)) / 4
                : 0;
        var previous = 0f;
        if (step.IsRetry)
        {
            step.Features.Context = Vector256.Create(
                1 - last,
                last,
                learner.Retries / (learner.Retries + 2f),
                0,
                0,
                0,
                0,
                pause
            );
        }
        else
        {
            ReadOnlySpan<int> seen = learner.Seen;
            (step.SeenWrong, step.SeenRight) = (seen.IndexOf((2 * item) + 1), seen.IndexOf((2 * item) + 2));
            var isSwitch = learner.Count == 0 || tables.BundleOf[item] != tables.BundleOf[learner.Last >> 1];
            step.Features.Context = Vector256.Create(
                0,
                0,
                0,
                step.SeenRight >= 0 ? 1 : 0,
                step.SeenWrong >= 0 ? 1 : 0,
                isSwitch ? 1 : 0,
                learner.Retries > 0 ? 1 : 0,
                pause
            );
            previous = learner.Count == 0 ? 0 : last - 0.5f;
        }

        step.Features.Form =
            (learner.Sums * Scale * Concerned(step.IsRetry))
            + Vector256.Create(0, 0, 0, 0, 0, 0, previous, (learner.Count / (learner.Count + 20f)) - 0.7f);
        step.Features.Transfer = learner.Transfer;
    }
}
