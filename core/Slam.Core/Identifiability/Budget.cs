namespace Slam.Core;

/// <summary>
/// The steps that one search may still take. A step is about one word of bits or one clause looked at.
/// </summary>
internal sealed class Budget(int steps)
{
    private long left = steps;

    public bool IsSpent => left < 0;

    public long Used => steps - left;

    /// <summary>The answer of a search that ran out.</summary>
    public ConditionResult RanOut => new(Verdict.Unknown, $"The budget of {steps} steps ran out.");

    /// <summary>Whether these steps were still there.</summary>
    public bool Spend(long count) => (left -= count) >= 0;

    public void Exhaust() => left = -1;
}
