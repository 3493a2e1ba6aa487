namespace Slam.Core;

// The test for whole files of persons.
public sealed partial record AdaptiveTest
{
    /// <summary>Gives one learner the whole test.</summary>
    /// <param name="learner">Where to start.</param>
    /// <param name="answer">The learner's score on an item.</param>
    public TakenTest Give(Learner learner, Func<int, int> answer) => Give(learner, answer, Exposure.None, _ => true);

    /// <summary>Each person's next item after their recorded answers. Those answers count as exposure, and so does each item chosen.</summary>
    public ValueList<NextItem> NextFor(Responses responses, BlockMap? map = null, Action<FitProgress>? progress = null)
    {
        var starts = Starts(responses);
        var exposure = Exposure.None.Adding(
            starts.Length - 1,
            Enumerable.Range(0, IsCapped ? starts.Length : 0).SelectMany(person => Recorded(responses, person).Keys)
        );
        return Each(starts.Length, map, progress, person =>
        {
            var next = NextUnder(After(starts[person], Recorded(responses, person)), exposure);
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
            var (learner, end) = Give(starts[person], item => scores[item], exposure, scores.ContainsKey);
            exposure = IsCapped ? exposure.After(learner) : exposure;

            // A learner keeps its posterior, which a file of persons has no room for.
            return (
                Test: new TakenTest(new(learner.Scorer, learner.Answers), end),
                Promised: setup.Value.Interest.Average(k => Math.Max(learner.Mastery[k], 1 - learner.Mastery[k])),
                Agreeing: Agreeing(learner, After(starts[person], scores))
            );
        });
        var asked = Responses.FromAnswers(
            starts.Length,
            Q.ItemCount,
            results.SelectMany((one, person) => one.Test.Learner.Given(person))
        );
        var counted = Array.ConvertAll(Answering(responses), person => results[person]);
        return new(
            [.. results.Select(one => one.Test)],
            asked with
            {
                Groups = responses.Groups,
            },
            counted.Length,
            counted.Average(one => one.Test.Learner.Answers.Count),
            counted.Average(one => one.Promised),
            counted.Average(one => one.Agreeing)
        );
    }

    /// <summary>How a replay's first items agree with all the recorded answers, beside as many at random.</summary>
    public AgreementCurve Compare(
        Replay replay,
        Responses responses,
        long seed = 1,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Require.That(
            replay.Tests.Count == responses.PersonCount,
            nameof(responses),
            "They must be those that were replayed."
        );
        var (key, longest) = (new RandomKey(seed), replay.Tests.Max(test => test.Learner.Answers.Count));
        var answering = Answering(responses);
        var curves = Each(answering.Length, map, progress, at =>
        {
            var person = answering[at];
            var (scores, taken) = (Recorded(responses, person), replay.Tests[person].Learner);
            var shuffled = setup
                .Value.Items.Where(scores.ContainsKey)
                .Zip(key.Split(person).Uniforms())
                .OrderBy(one => one.Second)
                .Select(one => new ItemScore(one.First, scores[one.First]));
            var whole = After(taken, scores);
            double[] Along(ItemScore[] answers) =>
                [
                    .. Enumerable
                        .Range(0, answers.Length + 1)
                        .Select(length => Agreeing(new(taken.Scorer, [.. answers[..length]]), whole)),
                ];
            return (Chosen: Along(taken.Answers.Items), Random: Along([.. shuffled.Take(taken.Answers.Count)]));
        });
        ValueList<double> Mean(IEnumerable<double[]> persons) =>
            [
                .. Enumerable
                    .Range(0, longest + 1)
                    .Select(length => persons.Average(own => own[Math.Min(length, own.Length - 1)])),
            ];
        return new(Mean(curves.Select(one => one.Chosen)), Mean(curves.Select(one => one.Random)));
    }

    private bool IsCapped => Rule.ExposureCap < 1;

    // Those without answers would agree with their whole test for nothing.
    private static int[] Answering(Responses responses) =>
        Enumerable.Range(0, responses.PersonCount).Where(person => responses.AnswerCount(person) > 0).ToArray()
            is [_, ..] some
            ? some
            : throw Refusal.Of(nameof(responses), "Nobody has answered any item, so there is no test to replay.");

    private static Learner After(Learner start, Dictionary<int, int> scores) =>
        new(start.Scorer, [.. scores.Select(one => new ItemScore(one.Key, one.Value))]);

    private TakenTest Give(Learner learner, Func<int, int> answer, Exposure exposure, Func<int, bool> isOpen)
    {
        NextItem next;
        while ((next = Choose(learner, exposure, isOpen)).Item.IsAvailable)
        {
            learner = learner.Observe(next.Item.Value, answer(next.Item.Value));
        }

        return new(learner, next);
    }

    private double Agreeing(Learner some, Learner whole) =>
        setup.Value.Interest.Average(k => (some.Mastery[k] > 0.5) == (whole.Mastery[k] > 0.5) ? 1 : 0);

    private Learner[] Starts(Responses responses)
    {
        var starts = new Learner[responses.PersonCount];
        foreach (var (scorer, persons) in models.Split(responses, [.. Enumerable.Range(0, starts.Length)]))
        {
            var start = new Learner(scorer, []);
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
