using System.Runtime.CompilerServices;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>All that the filter keeps of a learner, but for the skills. Its size is fixed.</summary>
internal struct LearnerTrace
{
    /// <summary>The posterior of the ability.</summary>
    public Eight Weights;

    /// <summary>The fading sums of residuals.</summary>
    public Eight Sums;

    public Eight Transfer;

    /// <summary>The time of the last attempt.</summary>
    public double Time;

    public int Count;

    /// <summary>The code of the last attempt; negative before the first.</summary>
    public int Last;

    /// <summary>How often the last item was retried in a row.</summary>
    public int Retries;

    /// <summary>Where the next item goes in <see cref="Seen"/>.</summary>
    public int Next;

    public SeenItems Seen;

    public static LearnerTrace New => new() { Weights = TraceGrid.Prior, Last = -2 };
}

/// <summary>A ring with the first attempt of each of the latest visits to an item, as its code plus 1; 0 is none.</summary>
[InlineArray(Length)]
internal struct SeenItems
{
    public const int Length = 32;

    private int first;
}

/// <summary>What the filter keeps of a skill. The default is a skill that was never practised.</summary>
/// <param name="Mastery">Its probability at each point of the ability, after the last attempt at it.</param>
/// <param name="Time">The time of that attempt.</param>
/// <param name="IsMet">Whether there was one.</param>
internal readonly record struct SkillTrace(Eight Mastery, double Time, bool IsMet);

/// <summary>One skill in one attempt: the filter's input and output, and all that the gradient needs.</summary>
internal struct SkillStep
{
    public SkillTrace Trace;
    public Eight Before;
    public Eight After;

    /// <summary>The chance of having kept the skill through the pause.</summary>
    public float Kept;

    public float LogPause;
    public bool IsFirst;
}

/// <summary>One attempt, likewise.</summary>
internal struct AnswerStep
{
    public AnswerRow Features;

    /// <summary>The item's coefficients; in <see cref="AnswerRow.Shape"/> the gain and the slope themselves.</summary>
    public AnswerRow Row;

    /// <summary>The chances of a right and a wrong answer, without and with all the item's skills.</summary>
    public Eight Guess,
        Miss,
        Know,
        Slip;

    /// <summary>The probability of having all the item's skills.</summary>
    public Eight Capable;

    /// <summary>The ability's weights before the answer, and after it but before the drift.</summary>
    public Eight Before,
        After;

    public double Time;

    /// <summary>The probability of a right answer, and that of the one given.</summary>
    public float Chance,
        Likelihood;

    public int SeenRight,
        SeenWrong;
    public bool IsRetry;
}
