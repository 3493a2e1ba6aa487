using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>A learner who follows a fit over time. The filter runs alongside, as form and transfer are sums of its residuals.</summary>
internal sealed class FittedLearner : ISimulatedLearner
{
    private readonly TraceTables tables;
    private readonly TraceRun run;

    // Null for a skill that was not practised yet.
    private readonly bool?[] held;
    private RandomStream random;
    private int point;

    public FittedLearner(TraceTables tables, RandomKey key)
    {
        (this.tables, run, held, random) = (tables, new(tables), new bool?[tables.Chances.Length], key.Stream());
        point = random.Pick([.. Enumerable.Range(0, TraceGrid.Count).Select(at => (double)TraceGrid.Prior[at])]);
    }

    public bool Answer(int item, double time)
    {
        run.Foresee(item, time);
        var (skills, step) = (tables.SkillsOf[item], run.Step);
        for (var i = 0; i < skills.Length; i++)
        {
            held[skills[i]] = Has(skills[i], run.Skills[i].Kept);
        }

        var isRight = Happens(skills.All(k => held[k] == true) ? step.Know : step.Guess);
        run.Observe(AnswerLog.Code(item, isRight ? 1 : 0));
        foreach (var k in skills)
        {
            var chances = tables.Chances[k];
            held[k] =
                held[k] == true ? !Happens(chances.Forget) : Happens(step.IsRetry ? chances.RetryLearn : chances.Learn);
        }

        var proposed = Math.Clamp(point + (2 * random.NextInt(2)) - 1, 0, TraceGrid.Count - 1);
        var moves =
            random.NextDouble() < tables.Drift * Math.Min(1, TraceGrid.Prior[proposed] / TraceGrid.Prior[point]);
        point = moves ? proposed : point;
        return isRight;
    }

    public AttributePattern Finish() =>
        AttributePattern.FromBits([.. held.Select((_, k) => Has(k, run.Now(k).Kept) ? 1 : 0)]);

    private bool Has(int skill, float kept) =>
        held[skill] is { } had ? had && random.NextDouble() < kept : Happens(tables.Chances[skill].Start);

    private bool Happens(Vector256<float> chances) => random.NextDouble() < chances[point];
}
