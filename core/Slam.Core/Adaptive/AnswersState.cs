using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>A person who does not learn: their answers, and the posterior that is computed when first needed.</summary>
internal sealed record AnswersState : LearnerState
{
    private readonly Derived<Lazy<Belief>> belief;
    private readonly Derived<Lazy<IPosterior>> posterior;
    private readonly Derived<Lazy<PersonClassification>> classification;

    public AnswersState(Scorer scorer, ValueList<ItemScore> answers)
        : base(scorer)
    {
        Answers = answers;
        belief = new(new(() => new(scorer, AsResponses())));
        (posterior, classification) = (new(new(Load)), new(new(() => Ask(Classify))));
    }

    public override ValueList<ItemScore> Answers { get; }

    public override int Count => Answers.Count;

    public override PersonClassification Classification => classification.Value.Value;

    public override Belief Belief => belief.Value.Value;

    public override int Kind => 1;

    public override int[] Words => MemoryMarshal.Cast<ItemScore, int>(Answers.Items).ToArray();

    private QMatrix Q => Scorer.Model.Q;

    /// <summary>Answers by rows of Q.</summary>
    public static IEnumerable<GivenAnswer> Given(ItemSteps steps, ValueList<ItemScore> answers, int person) =>
        answers.SelectMany(answer =>
            Enumerable
                .Range(0, Math.Min(answer.Score + 1, steps.Counts[answer.Item]))
                .Select(step => new GivenAnswer(person, steps.FirstRow(answer.Item) + step, step < answer.Score))
        );

    public override LearnerState Observe(int item, int score, double time)
    {
        Refusal.Unless(
            Answers.All(answer => answer.Item != item),
            nameof(item),
            $"The learner has answered {Q.Steps.Names[item]} already, and the model allows one attempt. Keep the first."
        );
        return new AnswersState(Scorer, ValueList.Own<ItemScore>([.. Answers.Items, new(item, score)]));
    }

    public override double Probability(int item, double time)
    {
        var rows = Q.Steps.RowsOf(item);
        return Math.Clamp(Ask(own => rows.Count == 1 ? own.Right(rows[0]) : own.AllRight(rows[0], rows[^1])), 0, 1);
    }

    public override LearnerState Restore(ReadOnlySpan<int> words) =>
        new AnswersState(Scorer, ValueList.Create(MemoryMarshal.Cast<int, ItemScore>(words)));

    // Disposing frees only what loading another person would need.
    private IPosterior Load()
    {
        using var own = Scorer.Open(Classifier.Draws);
        own.Load(AsResponses(), 0);
        return own;
    }

    private T Ask<T>(Func<IPosterior, T> question)
    {
        var own = posterior.Value.Value;
        lock (own)
        {
            return question(own);
        }
    }

    private PersonClassification Classify(IPosterior own)
    {
        var mastery = new double[Q.AttributeCount];
        own.Mastery(mastery);
        return new Classification.Verdict(own.Mode(), Answers.Count, own.Careless).With(ValueList.Own(mastery));
    }

    private Responses AsResponses() => Responses.FromAnswers(1, Q.ItemCount, Given(Q.Steps, Answers, 0));
}
