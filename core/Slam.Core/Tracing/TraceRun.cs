using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>The filter of one learner at a time, through a log. A working buffer of one thread.</summary>
internal sealed class TraceRun(TraceTables tables)
{
    private readonly SkillTrace[] traces = new SkillTrace[tables.Chances.Length];
    private readonly SkillStep[] skills = new SkillStep[tables.MostSkills];
    private LearnerTrace learner = LearnerTrace.New;
    private AnswerStep step;

    /// <summary>The posterior of the ability.</summary>
    public Eight Weights => learner.Weights;

    /// <summary>The attempt that was last foreseen.</summary>
    public ref readonly AnswerStep Step => ref step;

    /// <summary>Its skills, in the order of Q.</summary>
    public ReadOnlySpan<SkillStep> Skills => skills;

    /// <summary>For every attempt of a log, the chance of a right answer given that learner's earlier attempts.</summary>
    public static double[] EachNext(TraceModel model, AnswerLog log, BlockMap map)
    {
        var chances = new double[log.Count];
        var blocks = Blocks(log);
        map.Run(blocks.Length, b =>
        {
            var run = new TraceRun(model.Tables);
            Array.ForEach(blocks[b], person => run.Follow(log, person, chances.AsSpan(log.RangeOf(person))));
        });
        return chances;
    }

    /// <summary>The persons of a log, in at most 32 blocks.</summary>
    public static int[][] Blocks(AnswerLog log) =>
        [.. Enumerable.Range(0, log.PersonCount).Chunk(Math.Max(64, 1 + (log.PersonCount / 32)))];

    /// <summary>Takes up a new learner.</summary>
    public void Restart()
    {
        learner = LearnerTrace.New;
        Array.Clear(traces);
    }

    /// <summary>The chance of a right answer at a time, which may be NaN.</summary>
    public float Foresee(int item, double time)
    {
        var required = tables.SkillsOf[item];
        for (var i = 0; i < required.Length; i++)
        {
            skills[i].Trace = traces[required[i]];
        }

        TraceFilter.Foresee(tables, learner, item, time, skills, ref step);
        return step.Chance;
    }

    /// <summary>Takes the answer to the attempt that was last foreseen.</summary>
    public void Observe(int code)
    {
        TraceFilter.Observe(tables, ref learner, code, skills, ref step, isGuarded: true);
        var required = tables.SkillsOf[code >> 1];
        for (var i = 0; i < required.Length; i++)
        {
            traces[required[i]] = skills[i].Trace;
        }
    }

    /// <summary>Takes a new learner through a person's attempts, and gives their log-likelihood.</summary>
    /// <param name="log">The log.</param>
    /// <param name="person">The person.</param>
    /// <param name="chances">Gets the chance before each attempt, unless it is empty.</param>
    public double Follow(AnswerLog log, int person, Span<double> chances = default)
    {
        Restart();
        var codes = log.Of(person);
        var (first, sum) = (log.Starts[person], 0.0);
        for (var t = 0; t < codes.Length; t++)
        {
            var chance = Foresee(AnswerLog.ItemOf(codes[t]), log.TimeAt(first + t));
            if (!chances.IsEmpty)
            {
                chances[t] = chance;
            }

            if (codes[t] >= 0)
            {
                Observe(codes[t]);
                sum += MathF.Log(step.Likelihood);
            }
        }

        return sum;
    }

    public bool HasMet(int skill) => traces[skill].IsMet;

    /// <inheritdoc cref="TraceFilter.Now"/>
    public SkillStep Now(int skill) => TraceFilter.Now(tables, learner, skill, traces[skill]);

    public float Mastery(int skill) => TraceGrid.Mean(learner.Weights, Now(skill).Before);
}
