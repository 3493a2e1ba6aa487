using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>A person who learns: the filter's state. Its size follows the skills that were practised, not the answers.</summary>
internal sealed record TracedState : LearnerState
{
    // The words of a skill: its place, its time and its probabilities.
    private const int SkillWords = 3 + TraceGrid.Count;
    private const int LearnerWords = (3 * TraceGrid.Count) + 6 + SeenItems.Length;
    private const int OnStack = 8;

    private readonly TraceTables tables;
    private readonly LearnerTrace learner;

    // An answer copies only the path to its skills.
    private readonly ImmutableSortedDictionary<int, SkillTrace> skills;

    public TracedState(
        Scorer scorer,
        TraceTables tables,
        in LearnerTrace learner,
        ImmutableSortedDictionary<int, SkillTrace> skills
    )
        : base(scorer) => (this.tables, this.learner, this.skills) = (tables, learner, skills);

    public override ValueList<ItemScore> Answers => [];

    public override int Count => learner.Count;

    public override PersonClassification Classification =>
        new Classification.Verdict(TracePosterior.ModeOf(learner.Weights, Now()), Count).With(Mastery);

    public override ValueList<double> Mastery =>
        ValueList.Own(Array.ConvertAll(Now(), own => (double)TraceGrid.Mean(learner.Weights, own)));

    public override Belief Belief => throw TracePosterior.WithoutStates();

    public override int Kind => tables.TimeUnit > 0 ? 3 : 2;

    public override int[] Words
    {
        get
        {
            ReadOnlySpan<int> seen = learner.Seen;
            List<int> words =
            [
                .. Of(learner.Weights),
                .. Of(learner.Sums),
                .. Of(learner.Transfer),
                .. Of(learner.Time),
                learner.Count,
                learner.Last,
                learner.Retries,
                learner.Next,
                .. seen,
            ];
            foreach (var (k, skill) in skills)
            {
                words.AddRange([k, .. Of(skill.Time), .. Of(skill.Mastery)]);
            }

            return [.. words];
        }
    }

    public override LearnerState Observe(int item, int score, double time)
    {
        var (required, next, step, after) = (tables.SkillsOf[item], learner, default(AnswerStep), skills);
        Span<SkillStep> own =
            required.Length <= OnStack ? stackalloc SkillStep[required.Length] : new SkillStep[required.Length];
        Foresee(item, time, own, ref step);
        TraceFilter.Observe(tables, ref next, AnswerLog.Code(item, score), own, ref step, isGuarded: true);
        for (var i = 0; i < required.Length; i++)
        {
            after = after.SetItem(required[i], own[i].Trace);
        }

        return new TracedState(Scorer, tables, next, after);
    }

    public override double Probability(int item, double time)
    {
        var (count, step) = (tables.SkillsOf[item].Length, default(AnswerStep));
        Foresee(item, time, count <= OnStack ? stackalloc SkillStep[count] : new SkillStep[count], ref step);
        return step.Chance;
    }

    public override LearnerState Restore(ReadOnlySpan<int> words)
    {
        var (own, all) = (default(LearnerTrace), skills.Clear().ToBuilder());
        (own.Weights, own.Sums, own.Transfer) = (Read<Eight>(words), Read<Eight>(words[8..]), Read<Eight>(words[16..]));
        (own.Time, own.Count, own.Last, own.Retries, own.Next) = (
            Read<double>(words[24..]),
            words[26],
            words[27],
            words[28],
            words[29]
        );
        words[30..LearnerWords].CopyTo(own.Seen);
        for (var at = LearnerWords; at < words.Length; at += SkillWords)
        {
            all[words[at]] = new(Read<Eight>(words[(at + 3)..]), Read<double>(words[(at + 1)..]), true);
        }

        return new TracedState(Scorer, tables, own, all.ToImmutable());
    }

    public bool Equals(TracedState? other) => base.Equals(other) && Words.AsSpan().SequenceEqual(other.Words);

    public override int GetHashCode() => HashCode.Combine(learner.Count, learner.Last, learner.Weights);

    private static int[] Of<T>(T value)
        where T : unmanaged => MemoryMarshal.Cast<T, int>(new ReadOnlySpan<T>(in value)).ToArray();

    private static T Read<T>(ReadOnlySpan<int> words)
        where T : unmanaged => MemoryMarshal.Read<T>(MemoryMarshal.AsBytes(words));

    private void Foresee(int item, double time, Span<SkillStep> own, ref AnswerStep step)
    {
        if (tables.TimeUnit > 0 && learner.Count > 0 && time < learner.Time)
        {
            throw Refusal.Of(
                nameof(time),
                FormattableString.Invariant(
                    $"The learner's last attempt was at {learner.Time}, after {time}. Give the attempts in order of time."
                )
            );
        }

        for (var i = 0; i < own.Length; i++)
        {
            skills.TryGetValue(tables.SkillsOf[item][i], out own[i].Trace);
        }

        TraceFilter.Foresee(tables, learner, item, time, own, ref step);
    }

    private Eight[] Now() =>
        [
            .. Enumerable
                .Range(0, tables.Chances.Length)
                .Select(k => TraceFilter.Now(tables, learner, k, skills.GetValueOrDefault(k)).Before),
        ];
}

internal sealed partial class FittedTrace
{
    public override LearnerState Start(Scorer scorer) =>
        new TracedState(scorer, Model.Tables, LearnerTrace.New, ImmutableSortedDictionary<int, SkillTrace>.Empty);
}
