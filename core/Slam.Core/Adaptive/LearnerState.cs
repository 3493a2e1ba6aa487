namespace Slam.Core;

/// <summary>What a model keeps of one person's answers. Immutable and thread-safe; equal by content.</summary>
/// <param name="Scorer">The model.</param>
internal abstract record LearnerState(Scorer Scorer)
{
    /// <summary>The answers that are kept.</summary>
    public abstract ValueList<ItemScore> Answers { get; }

    /// <summary>How many were given.</summary>
    public abstract int Count { get; }

    public abstract PersonClassification Classification { get; }

    public virtual ValueList<double> Mastery => Classification.Mastery;

    /// <summary>The patterns by which items are chosen.</summary>
    public abstract Belief Belief { get; }

    /// <summary>Tells apart the kinds of state that <see cref="Words"/> may describe.</summary>
    public abstract int Kind { get; }

    /// <summary>All of the state but the model.</summary>
    public abstract int[] Words { get; }

    /// <summary>The state after a valid score, at a time that may be NaN.</summary>
    public abstract LearnerState Observe(int item, int score, double time);

    public abstract double Probability(int item, double time);

    /// <summary>The state of these <see cref="Words"/> under this model.</summary>
    public abstract LearnerState Restore(ReadOnlySpan<int> words);
}

// A learner as a value.
internal abstract partial class FittedModel
{
    /// <summary>For each number of attributes, and of items, a hash of the first so many names that no process changes.</summary>
    public int[][] NameHashes => field ??= [LearnerText.Hashes(Q.AttributeNames), LearnerText.Hashes(Q.Steps.Names)];

    /// <summary>The state of a person without answers. By default it is the answers themselves.</summary>
    public virtual LearnerState Start(Scorer scorer) => new AnswersState(scorer, []);
}
