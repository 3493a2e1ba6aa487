namespace Slam.Core;

/// <summary>One answer of a learner.</summary>
/// <param name="Item">The item's place among <see cref="ItemSteps.Names"/>.</param>
/// <param name="Score">0 for wrong and 1 for right; with partial credit, the points.</param>
public readonly record struct ItemScore(int Item, int Score);

/// <summary>
/// One person's answers so far under a fitted model. Immutable and thread-safe; equal by content. To store a learner, store
/// <see cref="Answers"/>. What it states is what <see cref="Classifier"/> states for those answers, whatever their order.
/// </summary>
public sealed record Learner
{
    private readonly Derived<Lazy<Belief>> belief;
    private readonly Derived<Lazy<IPosterior>> posterior;
    private readonly Derived<Lazy<PersonClassification>> classification;

    internal Learner(Scorer scorer, ValueList<ItemScore> answers)
    {
        (Scorer, Answers) = (scorer, answers);
        belief = new(new(() => new(scorer, AsResponses())));
        (posterior, classification) = (new(new(Load)), new(new(() => Ask(Classify))));
    }

    /// <summary>The answers, in the order given.</summary>
    public ValueList<ItemScore> Answers { get; }

    /// <summary>The most probable pattern, and each attribute's probability. It is computed once, when first asked for.</summary>
    public PersonClassification Classification => classification.Value.Value;

    /// <summary>The posterior probability of each attribute.</summary>
    public ValueList<double> Mastery => Classification.Mastery;

    /// <summary>The model's Q, which names the items and the attributes.</summary>
    public QMatrix Q => Scorer.Model.Q;

    internal Scorer Scorer { get; }

    internal Belief Belief => belief.Value.Value;

    private ItemSteps Steps => Q.Steps;

    /// <summary>A learner without answers, from everybody's population.</summary>
    public static Learner Start(Fit fit) => new(GroupModels.Of(fit).Anybody, []);

    /// <summary>A learner without answers, from one group's population.</summary>
    public static Learner StartInGroup(Fit fit, string group) => new(GroupModels.Of(fit).Named(group), []);

    /// <summary>A learner without answers under a list of patterns.</summary>
    public static Learner FromModel(SlamModel model) => new(new(FittedModel.Of(model), []), []);

    /// <summary>A learner without answers under a network.</summary>
    public static Learner FromNetwork(NetworkModel model) => new(new(FittedModel.Of(model), []), []);

    /// <summary>This learner after one more answer. The model allows each item once.</summary>
    public Learner Observe(int item, int score)
    {
        var (name, most) = (Steps.Names[Require.Index(item, Steps.Counts.Count)], Steps.Counts[item]);
        Refusal.Unless(
            score >= 0 && score <= most,
            nameof(score),
            $"The scores of {name} are 0 to {most}, not {score}."
        );
        Refusal.Unless(
            Answers.All(answer => answer.Item != item),
            nameof(item),
            $"The learner has answered {name} already, and the model allows one attempt. Keep the first."
        );
        return new(Scorer, ValueList.Own<ItemScore>([.. Answers.Items, new(item, score)]));
    }

    /// <summary>This learner after several answers, such as those of a stored one.</summary>
    public Learner ObserveAll(IEnumerable<ItemScore> answers) =>
        answers.Aggregate(this, (learner, answer) => learner.Observe(answer.Item, answer.Score));

    /// <summary>The place of the item with this name.</summary>
    public int ItemNamed(string name) => Steps.Names.PlaceOf(name, "item");

    /// <summary>The name of the item at this place.</summary>
    public string NameOf(int item) => Steps.Names[Require.Index(item, Steps.Counts.Count)];

    /// <summary>The probability of a right answer; with partial credit, of the highest score.</summary>
    public double Probability(int item)
    {
        var rows = Steps.RowsOf(item);
        return Math.Clamp(Ask(own => rows.Count == 1 ? own.Right(rows[0]) : own.AllRight(rows[0], rows[^1])), 0, 1);
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Learner: {Answers.Count} answers";

    /// <summary>The answers by rows of Q.</summary>
    internal IEnumerable<GivenAnswer> Given(int person) =>
        Answers.SelectMany(answer =>
            Enumerable
                .Range(0, Math.Min(answer.Score + 1, Steps.Counts[answer.Item]))
                .Select(step => new GivenAnswer(person, Steps.FirstRow(answer.Item) + step, step < answer.Score))
        );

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

    private Responses AsResponses() => Responses.FromAnswers(1, Q.ItemCount, Given(0));
}
