namespace Slam.Core;

/// <summary>A simulated log with its truth. Immutable; equal by content.</summary>
/// <param name="Q">The items' skills.</param>
/// <param name="Responses">The log.</param>
/// <param name="Patterns">The skills that each learner has after their last attempt.</param>
public sealed record LogSimulation(QMatrix Q, Responses Responses, ValueList<AttributePattern> Patterns)
{
    private const double Minute = 60;
    private const int MostAttempts = 100_000_000;

    /// <summary>
    /// Draws from a design. Guesses are from 0.1 to 0.3, slips from 0.05 to 0.2, and rates of learning from 0.05 to 0.25. Learners
    /// stay with a skill for about three attempts, and pause for days after about twenty. Times are in seconds.
    /// </summary>
    public static LogSimulation FromDesign(LogDesign design, RandomKey key)
    {
        var truth = DesignedLearner.Truth.Of(design, key.Split(-1));
        return Draw(design.Q, design.Persons, design.Attempts, Minute, key, own => new DesignedLearner(truth, own));
    }

    /// <summary>Draws from a fit over time. The items come as under a design, not as in the fitted log.</summary>
    public static LogSimulation FromFit(Fit fit, int persons, int attempts, RandomKey key)
    {
        Refusal.Unless(
            fit.Tracing.IsAvailable,
            nameof(fit),
            "Only a fit over time (FitSettings.OverTime) can give a log."
        );
        var model = fit.Tracing.Value.Model;
        return Draw(
            model.Q,
            Require.InRange(persons, 1, int.MaxValue),
            Require.InRange(attempts, 1, 1_000_000),
            model.TimeUnit,
            key,
            own => new FittedLearner(model.Tables, own)
        );
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"LogSimulation: {Patterns.Count} learners, {Q.AttributeCount} skills";

    private static LogSimulation Draw(
        QMatrix q,
        int persons,
        int attempts,
        double gap,
        RandomKey key,
        Func<RandomKey, ISimulatedLearner> start
    )
    {
        Refusal.Unless(!q.Steps.Exist, nameof(q), "The items of a log must be right or wrong.");
        Refusal.Unless(
            (long)persons * attempts <= MostAttempts,
            nameof(attempts),
            "A simulated log has at most 100,000,000 attempts."
        );
        var (answers, times, patterns) = (new List<GivenAnswer>(), new List<double>(), new AttributePattern[persons]);
        for (var person = 0; person < persons; person++)
        {
            var (learner, random) = (start(key.Split(person).Split(0)), key.Split(person).Split(1).Stream());
            var (count, time, items) = (
                Math.Max(1, (int)Math.Round(attempts * (0.25 + (1.5 * random.NextDouble())))),
                0.0,
                Array.Empty<int>()
            );
            for (var t = 0; t < count; t++)
            {
                var item = items.Length == 0 || random.NextDouble() < 0.3 ? -1 : items[random.NextInt(items.Length)];
                if (item < 0)
                {
                    var skills = q.AttributesOfItem[item = random.NextInt(q.ItemCount)];
                    items = skills.Length == 0 ? [] : q.ItemsOfAttribute[skills[random.NextInt(skills.Length)]];
                }

                time +=
                    Math.Ceiling(60 * (random.NextDouble() < 0.05 ? 3000 : 1) * -Math.Log(1 - random.NextDouble()))
                    * (gap / 60);
                answers.Add(new(person, item, learner.Answer(item, time)));
                times.Add(time);
            }

            patterns[person] = learner.Finish();
        }

        var log =
            gap > 0
                ? Responses.FromTimedLog(persons, q.ItemCount, answers, times)
                : Responses.FromLog(persons, q.ItemCount, answers);
        return new(q, log, new(patterns));
    }
}

/// <summary>A learner whose skills are known. A working buffer.</summary>
internal interface ISimulatedLearner
{
    /// <summary>Attempts an item, and learns from it.</summary>
    bool Answer(int item, double time);

    /// <summary>The skills right after the last attempt.</summary>
    AttributePattern Finish();
}
