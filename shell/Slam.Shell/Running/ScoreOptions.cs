namespace Slam.Shell;

/// <summary>What <see cref="PersonScores.WriteFit"/> writes beside each person's pattern and mastery.</summary>
public sealed record ScoreOptions
{
    /// <summary>CSV with no further column.</summary>
    public static ScoreOptions Default { get; } = new();

    /// <summary>Whether to write JSON and not CSV.</summary>
    public bool Json { get; init; }

    /// <summary>Whether the CSV has the column <c>readyToLearn</c>. The JSON has it anyway.</summary>
    public bool ReadyToLearn { get; init; }

    /// <summary>Whether to add <c>fitP</c>, the p-value of <see cref="Core.PersonFit"/>.</summary>
    public bool PersonFit { get; init; }

    /// <summary>The seed of its simulation.</summary>
    public long Seed { get; init; } = 1;
}
