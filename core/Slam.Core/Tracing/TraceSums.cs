using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>The sums over a log's learners from which each skill's figures come. A working buffer of one block.</summary>
internal sealed class TraceSums
{
    private const int CurveLength = 15;

    private readonly Totals[] totals;
    private readonly Point[] points;
    private double logLikelihood;
    private int persons;

    private TraceSums(int skills) => (totals, points) = (new Totals[skills], new Point[skills * CurveLength]);

    /// <summary>What a model says of a log without blanks, and its log-likelihood.</summary>
    public static (TraceFit Fit, double LogLikelihood) Of(TraceModel model, AnswerLog log, BlockMap map)
    {
        var (blocks, count) = (TraceRun.Blocks(log), model.Q.AttributeCount);
        var parts = map.Map(blocks.Length, b =>
        {
            var (sums, run, tries) = (new TraceSums(count), new TraceRun(model.Tables), new int[count]);
            foreach (var person in blocks[b].Where(person => log.Of(person).Length > 0))
            {
                sums.Add(model.Tables, run, log, person, tries);
            }

            return sums;
        });
        return (
            new(model, [.. Enumerable.Range(0, count).Select(k => Skill(parts, k))]),
            parts.Sum(part => part.logLikelihood)
        );
    }

    private static SkillLearning Skill(TraceSums[] parts, int k)
    {
        static double Ratio(double part, double whole) => whole > 0 ? Math.Clamp(Math.Round(part / whole, 6), 0, 1) : 0;
        double Sum(Func<Totals, double> of) => parts.Sum(part => of(part.totals[k]));
        CurvePoint At(int n)
        {
            var all = Array.ConvertAll(parts, part => part.points[(k * CurveLength) + n]);
            var learners = all.Sum(point => point.Learners);
            double Mean(Func<Point, double> of) => Ratio(all.Sum(of), learners);
            return new(learners, Mean(point => point.Right), Mean(point => point.Chance), Mean(point => point.Mastery));
        }

        ValueList<CurvePoint> curve =
        [
            .. Enumerable.Range(0, CurveLength).Select(At).TakeWhile(point => point.Learners > 0),
        ];
        var attempts = Sum(own => own.Attempts);
        return new(Ratio(Sum(own => own.Everybody), parts.Sum(part => part.persons)), (int)attempts, curve)
        {
            Now = Ratio(Sum(own => own.Practised), curve.Count == 0 ? 0 : curve[0].Learners),
            LearningRate = Ratio(Sum(own => own.Learned), Sum(own => own.Lacking)),
            RightWithout = Ratio(Sum(own => own.Without), attempts),
            RightWith = Ratio(Sum(own => own.With), attempts),
        };
    }

    private void Add(TraceTables tables, TraceRun run, AnswerLog log, int person, int[] tries)
    {
        run.Restart();
        Array.Clear(tries);
        persons++;
        for (var at = log.Starts[person]; at < log.Starts[person + 1]; at++)
        {
            var code = log.Codes.Items[at];
            run.Foresee(code >> 1, log.TimeAt(at));
            run.Observe(code);
            ref readonly var step = ref run.Step;
            logLikelihood += MathF.Log(step.Likelihood);
            var required = tables.SkillsOf[code >> 1];
            for (var i = 0; i < required.Length; i++)
            {
                var k = required[i];
                ref var own = ref totals[k];
                var lacking = step.After * (Eight.One - run.Skills[i].After);
                own.Attempts++;
                own.Lacking += Vector256.Sum(lacking);
                own.Learned += Vector256.Sum(
                    lacking * (step.IsRetry ? tables.Chances[k].RetryLearn : tables.Chances[k].Learn)
                );
                own.Without += TraceGrid.Mean(step.Before, step.Guess);
                own.With += TraceGrid.Mean(step.Before, step.Know);
                if (tries[k] < CurveLength)
                {
                    ref var point = ref points[(k * CurveLength) + tries[k]++];
                    (point.Learners, point.Right, point.Chance) = (
                        point.Learners + 1,
                        point.Right + (code & 1),
                        point.Chance + step.Chance
                    );
                    point.Mastery += TraceGrid.Mean(step.Before, run.Skills[i].Before);
                }
            }
        }

        for (var k = 0; k < totals.Length; k++)
        {
            var mastery = run.Mastery(k);
            totals[k].Everybody += mastery;
            totals[k].Practised += run.HasMet(k) ? mastery : 0;
        }
    }

    private struct Totals
    {
        public double Attempts,
            Everybody,
            Practised,
            Lacking,
            Learned,
            Without,
            With;
    }

    private struct Point
    {
        public int Learners;
        public double Right,
            Chance,
            Mastery;
    }
}
