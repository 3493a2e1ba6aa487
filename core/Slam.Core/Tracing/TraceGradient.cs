using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>
/// The log-likelihood of some learners' attempts, each given the earlier ones, and its gradient: the filter forwards, and then
/// its steps backwards. A working buffer of one block of work.
/// </summary>
internal sealed class TraceGradient(TraceTables tables)
{
    // The gradient is cut after so many attempts of one learner, which bounds the tape. The filter goes on.
    private const int LongestPiece = 2048;

    private readonly SkillTrace[] traces = new SkillTrace[tables.Chances.Length];
    private readonly Eight[] bySkill = new Eight[tables.Chances.Length];
    private AnswerStep[] steps = [];
    private SkillStep[] skills = [];

    public double LogLikelihood { get; private set; }

    /// <summary>The attempts since <see cref="Clear"/>.</summary>
    public int Count { get; private set; }

    /// <summary>For each of those, its item and the slopes on that item's coefficients.</summary>
    public (int Item, AnswerRow Slopes)[] Answers { get; private set; } = [];

    /// <summary>The slopes on the tables' chances.</summary>
    public SkillChances[] Chances { get; } = new SkillChances[tables.Chances.Length];

    public float Drift { get; private set; }

    public float Power { get; private set; }

    public void Clear()
    {
        (LogLikelihood, Count, Drift, Power) = (0, 0, 0, 0);
        Array.Clear(Chances);
    }

    /// <summary>Adds a learner of a log without blanks.</summary>
    public void Add(AnswerLog log, int person)
    {
        var learner = LearnerTrace.New;
        Array.Clear(traces);
        for (var (first, end) = (log.Starts[person], log.Starts[person + 1]); first < end; first += LongestPiece)
        {
            var codes = log.Codes.Items.AsSpan(first, Math.Min(LongestPiece, end - first));
            Reserve(codes.Length);
            Backward(codes, Forward(log, first, codes, ref learner));
            Count += codes.Length;
        }
    }

    private void Reserve(int attempts)
    {
        if (attempts > steps.Length)
        {
            steps = new AnswerStep[Math.Min(2 * attempts, LongestPiece)];
            skills = new SkillStep[steps.Length * tables.MostSkills];
        }

        if (Count + attempts > Answers.Length)
        {
            var earlier = Answers;
            Answers = new (int, AnswerRow)[(Count + attempts) / 2 * 3 + 2];
            earlier.CopyTo(Answers, 0);
        }
    }

    private int Forward(AnswerLog log, int first, ReadOnlySpan<int> codes, ref LearnerTrace learner)
    {
        var (used, product) = (0, 1.0);
        for (var t = 0; t < codes.Length; t++)
        {
            var required = tables.SkillsOf[codes[t] >> 1];
            var own = skills.AsSpan(used, required.Length);
            for (var i = 0; i < required.Length; i++)
            {
                own[i].Trace = traces[required[i]];
            }

            TraceFilter.Foresee(tables, learner, codes[t] >> 1, log.TimeAt(first + t), own, ref steps[t]);
            TraceFilter.Observe(tables, ref learner, codes[t], own, ref steps[t], isGuarded: false);
            for (var i = 0; i < required.Length; i++)
            {
                traces[required[i]] = own[i].Trace;
            }

            (used, product) = (used + required.Length, product * steps[t].Likelihood);
            if (product < 1e-200 || t == codes.Length - 1)
            {
                (LogLikelihood, product) = (LogLikelihood + Math.Log(product), 1);
            }
        }

        return used;
    }

    // A name that starts with "by" is the slope of the log-likelihood of this attempt and all later ones on that quantity.
    private void Backward(ReadOnlySpan<int> codes, int used)
    {
        Eight byWeights = default,
            bySums = default,
            byTransfer = default,
            byDrift = default;
        Array.Clear(bySkill);
        for (var t = codes.Length - 1; t >= 0; t--)
        {
            ref var step = ref steps[t];
            var (required, isRight) = (tables.SkillsOf[codes[t] >> 1], (codes[t] & 1) == 1);
            var own = skills.AsSpan(used -= required.Length, required.Length);
            var lacking = isRight ? step.Guess : step.Miss;
            var holding = isRight ? step.Know : step.Slip;
            var likelihood = (lacking * (Eight.One - step.Capable)) + (holding * step.Capable);
            var (sign, inverse) = (isRight ? 1f : -1f, 1 / step.Likelihood);

            // The ability. The residual is the sign times one minus the likelihood.
            var concerned = TraceFilter.Concerned(step.IsRetry);
            var byResidual = (bySums * concerned) + (byTransfer * step.Row.Transfer);
            var drifted = TraceGrid.DriftBack(byWeights);
            var byAfter = (byWeights + (drifted * tables.Drift)) * inverse;
            var byJoint =
                byAfter + Vector256.Create(inverse - Vector256.Sum((byAfter * step.After) + (byResidual * sign)));
            byDrift += drifted * step.After;
            byWeights = byJoint * likelihood;

            // Learning and forgetting, and then Bayes' rule for each skill.
            Eight byLikelihood = byJoint * step.Before,
                byLacking = default,
                byHeld = default;
            for (var i = 0; i < required.Length; i++)
            {
                ref var chances = ref tables.Chances[required[i]];
                ref var slopes = ref Chances[required[i]];
                ref var byNext = ref bySkill[required[i]];
                (step.IsRetry ? ref slopes.RetryLearn : ref slopes.Learn) += byNext * (Eight.One - own[i].After);
                slopes.Forget -= byNext * own[i].After;
                var part =
                    byNext
                    * (Eight.One - chances.Forget - (step.IsRetry ? chances.RetryLearn : chances.Learn))
                    / likelihood;
                byLikelihood -= part * own[i].After;
                byLacking += part * (own[i].Before - step.Capable);
                byHeld += part;
                byNext = part * lacking;
            }

            // The item.
            byHeld += byLikelihood;
            var byLow = (byLacking + (byLikelihood * (Eight.One - step.Capable))) * step.Guess * step.Miss * sign;
            var byHigh = byHeld * step.Capable * step.Know * step.Slip * sign;
            var byMiddle = Vector256.Sum(byLow + byHigh);
            var byGain = Vector256.Sum(byHigh - byLow) * step.Row.Shape[AnswerRow.Gain] / 2;
            var bySlope = Vector256.Sum((byLow + byHigh) * TraceGrid.Points) * step.Row.Shape[AnswerRow.Slope];
            ref var answer = ref Answers[Count + t];
            answer.Item = codes[t] >> 1;
            answer.Slopes.Shape = Vector256.Create(
                byMiddle,
                byGain,
                bySlope,
                step.IsRetry ? byGain : 0,
                step.IsRetry ? bySlope : 0,
                0,
                0,
                0
            );
            answer.Slopes.Context = step.Features.Context * byMiddle;
            answer.Slopes.Form = step.Features.Form * byMiddle;
            answer.Slopes.Transfer =
                (step.Features.Transfer * byMiddle) + (byTransfer * ((codes[t] & 1) - step.Chance));
            bySums = (bySums * TraceFilter.Fade) + (step.Row.Form * TraceFilter.Scale * concerned * byMiddle);
            byTransfer = (byTransfer * TraceFilter.TransferFade) + (step.Row.Transfer * byMiddle);
            BackToLastAttempt(required, own, byHeld * (holding - lacking));
        }

        Drift += Vector256.Sum(byDrift);
    }

    private void BackToLastAttempt(int[] required, Span<SkillStep> own, Eight byCapable)
    {
        for (var i = 0; i < required.Length; i++)
        {
            var byOwn = byCapable;
            for (var other = 0; other < own.Length; other++)
            {
                byOwn = other == i ? byOwn : byOwn * own[other].Before;
            }

            var byBefore = bySkill[required[i]] + byOwn;
            ref var slopes = ref Chances[required[i]];
            if (own[i].Kept < 1)
            {
                var byLapse = -Vector256.Sum(byBefore * own[i].Before) * (1 - own[i].Kept);
                (slopes.Lapse, Power) = (slopes.Lapse + byLapse, Power + (byLapse * own[i].LogPause));
            }

            bySkill[required[i]] = byBefore * own[i].Kept;
            if (own[i].IsFirst)
            {
                slopes.Start += byBefore;
            }
        }
    }
}
