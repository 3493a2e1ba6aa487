using System.Runtime.CompilerServices;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>The coefficients of the chance of an answer, or its features, or the slopes of either.</summary>
internal struct AnswerRow
{
    // The lanes of Shape. The gain and the slope are logarithms, so that neither mastery nor ability ever hurts.
    public const int Intercept = 0,
        Gain = 1,
        Slope = 2,
        RetryGain = 3,
        RetrySlope = 4;

    // Two more, which only the common row has: the log-odds of a move of the ability, and the power of time in forgetting.
    public const int Drift = 5,
        Power = 6;

    public Eight Shape;

    /// <summary>What came before: retries, earlier attempts at the item, a change of skills, and the pause.</summary>
    public Eight Context;

    /// <summary>Six fading sums of residuals, the last answer, and the number of answers so far.</summary>
    public Eight Form;

    /// <summary>The directions in which a residual carries over to other skills.</summary>
    public Eight Transfer;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in AnswerRow other, float times)
    {
        Shape += other.Shape * times;
        Context += other.Context * times;
        Form += other.Form * times;
        Transfer += other.Transfer * times;
    }
}

/// <summary>What only an item with many answers has of its own.</summary>
internal struct ItemDetail
{
    public Eight Context;
    public Eight Form;
    public Eight Transfer;
}

/// <summary>The parameters that all skills have in common, or those that one adds to them.</summary>
internal struct SkillRow
{
    // The lanes of Change: log-odds, and the logarithms of their slopes on the ability, which never hinders learning or aids forgetting.
    public const int Start = 0,
        StartSlope = 1,
        Learn = 2,
        LearnSlope = 3,
        Forget = 4,
        ForgetSlope = 5,
        Lapse = 6,
        RetryLearn = 7;

    public AnswerRow Answer;
    public Eight Change;
}

/// <summary>A skill's chances at each point of the ability, or the slopes on them.</summary>
internal struct SkillChances
{
    public Eight Start;
    public Eight Learn;
    public Eight RetryLearn;
    public Eight Forget;

    /// <summary>The log-odds of losing the skill in a long pause.</summary>
    public float Lapse;
}
