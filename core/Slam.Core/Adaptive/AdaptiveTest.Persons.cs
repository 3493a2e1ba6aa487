namespace Slam.Core;

/// <summary>One person's finished test.</summary>
/// <param name="Learner">The answers that were asked for, in their order.</param>
/// <param name="End">Why it ended.</param>
public sealed record TakenTest(Learner Learner, NextItem End);

/// <summary>An adaptive test, replayed on recorded answers.</summary>
/// <param name="Tests">Each person's test.</param>
/// <param name="Asked">The answers that were asked for, with the persons' groups; all others are missing.</param>
/// <param name="Promised">The share of the attributes of interest that the posteriors expect to be classified rightly.</param>
/// <param name="Agreement">The share of them that are classified as by all the recorded answers.</param>
public sealed record Replay(ValueList<TakenTest> Tests, Responses Asked, double Promised, double Agreement)
{
    /// <summary>The mean number of items that a person got.</summary>
    public double MeanLength => Tests.Average(test => test.Learner.Answers.Count);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"{Tests.Count} persons got {MeanLength:F1} items each. Of the attributes, {100 * Promised:F1}% are expected to be right, and {100 * Agreement:F1}% are as with all answers."
        );
}

// The test for whole files of persons.
public sealed partial record AdaptiveTest
{
    /// <summary>Gives one learner the whole test.</summary>
    /// <param name="learner">Where to start.</param>
    /// <param name="answer">The learner's score on an item.</param>
    public TakenTest Give(Learner learner, Func<int, int> answer) => Give(learner, answer, _ => true);

    /// <summary>Each person's next item after their recorded answers. Those answers count as exposure, and so does each item chosen.</summary>
    public ValueList<NextItem> NextFor(Responses responses, BlockMap? map = null)
    {
        Learner[] learners =
        [
            .. Starts(responses)
                .Select(
                    (start, person) =>
                        new Learner(
                            start.Model,
                            [.. Recorded(responses, person).Select(one => new ItemScore(one.Key, one.Value))]
                        )
                ),
        ];
        var exposure = Exposure.None.Adding(
            learners.Length - 1,
            learners.SelectMany(one => one.Answers, (_, answer) => answer.Item)
        );
        return Each(learners.Length, map, null, person =>
        {
            // A learner keeps its posterior, so it must not outlive its turn.
            var next = NextUnder(new(learners[person].Model, learners[person].Answers), exposure);
            exposure = IsCapped && next.Item.IsAvailable ? exposure.Adding(0, [next.Item.Value]) : exposure;
            return next;
        });
    }

    /// <summary>
    /// The test that each person would have had. It gives only items that they answered, and sees a score only after choosing the
    /// item. Under a cap on exposure the persons take it in their order.
    /// </summary>
    public Replay Replay(Responses responses, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        var (starts, exposure) = (Starts(responses), Exposure.None);
        var results = Each(starts.Length, map, progress, person =>
        {
            var scores = Recorded(responses, person);
            var (learner, end) = Give(
                starts[person],
                item => scores[item],
                item => scores.ContainsKey(item) && exposure.Allows(item, Rule.ExposureCap)
            );
            exposure = IsCapped ? exposure.After(learner) : exposure;
            var (some, all) = (
                learner.Mastery,
                new Learner(learner.Model, [.. scores.Select(one => new ItemScore(one.Key, one.Value))]).Mastery
            );
            return (
                Test: new TakenTest(new(learner.Model, learner.Answers), end),
                Promised: setup.Value.Interest.Average(k => Math.Max(some[k], 1 - some[k])),
                Agreement: setup.Value.Interest.Average(k => (some[k] > 0.5) == (all[k] > 0.5) ? 1 : 0)
            );
        });
        var asked = Responses.FromAnswers(
            starts.Length,
            Q.ItemCount,
            results.SelectMany((one, person) => one.Test.Learner.Given(person))
        );
        return new(
            [.. results.Select(one => one.Test)],
            asked with
            {
                Groups = responses.Groups,
            },
            results.Average(one => one.Promised),
            results.Average(one => one.Agreement)
        );
    }

    private bool IsCapped => Rule.ExposureCap < 1;

    private TakenTest Give(Learner learner, Func<int, int> answer, Func<int, bool> isOpen)
    {
        while (true)
        {
            var next = Choose(learner, isOpen);
            if (!next.Item.IsAvailable)
            {
                return new(learner, next);
            }

            learner = learner.Observe(next.Item.Value, answer(next.Item.Value));
        }
    }

    private Learner[] Starts(Responses responses)
    {
        var starts = new Learner[responses.PersonCount];
        foreach (var (model, persons) in models.Split(responses, [.. Enumerable.Range(0, starts.Length)]))
        {
            var start = new Learner(model, []);
            Array.ForEach(persons, person => starts[person] = start);
        }

        return starts;
    }

    private Dictionary<int, int> Recorded(Responses responses, int person)
    {
        var scores = new Dictionary<int, int>();
        foreach (var code in responses.Lists.Of(person))
        {
            scores[Q.Steps.ItemOf(code >> 1)] = Q.Steps.StepOf(code >> 1) - 1 + (code & 1);
        }

        return scores;
    }

    // Under a cap each person depends on those before, so only one runs at a time; the map can still cancel between them.
    private ValueList<T> Each<T>(int persons, BlockMap? map, Action<FitProgress>? progress, Func<int, T> serve)
    {
        var (results, wave) = (new T[persons], IsCapped ? 1 : 256);
        for (var first = 0; first < persons; first += wave)
        {
            progress?.Invoke(new("testing", first, persons));
            (map ?? BlockMap.Sequential).Run(Math.Min(wave, persons - first), at =>
                results[first + at] = serve(first + at)
            );
        }

        return ValueList.Own(results);
    }
}
