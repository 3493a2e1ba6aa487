namespace Slam.Core;

/// <summary>One answer of a learner.</summary>
/// <param name="Item">The item's place among <see cref="ItemSteps.Names"/>.</param>
/// <param name="Score">0 for wrong and 1 for right; with partial credit, the points.</param>
public readonly record struct ItemScore(int Item, int Score);

/// <summary>
/// One person under a fitted model. Immutable and thread-safe; equal by content. What it states is what <see cref="Classifier"/>
/// states for the same answers. Their order counts only under a fit over time. To store a learner, use <see cref="Save"/>.
/// </summary>
public sealed record Learner
{
    private readonly LearnerState state;

    internal Learner(Scorer scorer, ValueList<ItemScore> answers)
        : this(answers.Count == 0 ? scorer.Model.Start(scorer) : new AnswersState(scorer, answers)) { }

    private Learner(LearnerState state) => this.state = state;

    /// <summary>The answers, in the order given. Under a fit over time none are kept, so that the learner does not grow.</summary>
    public ValueList<ItemScore> Answers => state.Answers;

    /// <summary>The most probable pattern, and each attribute's probability.</summary>
    public PersonClassification Classification => state.Classification;

    /// <summary>The posterior probability of each attribute; under a fit over time, right after the last answer.</summary>
    public ValueList<double> Mastery => state.Mastery;

    /// <summary>The model's Q, which names the items and the attributes.</summary>
    public QMatrix Q => Scorer.Model.Q;

    internal Scorer Scorer => state.Scorer;

    internal Belief Belief => state.Belief;

    private ItemSteps Steps => Q.Steps;

    /// <summary>A learner without answers, from everybody's population.</summary>
    public static Learner Start(Fit fit) => new(GroupModels.Of(fit).Anybody, []);

    /// <summary>A learner without answers, from one group's population.</summary>
    public static Learner StartInGroup(Fit fit, string group) => new(GroupModels.Of(fit).Named(group), []);

    /// <summary>A learner without answers under a list of patterns.</summary>
    public static Learner FromModel(SlamModel model) => new(new(FittedModel.Of(model), []), []);

    /// <summary>A learner without answers under a network.</summary>
    public static Learner FromNetwork(NetworkModel model) => new(new(FittedModel.Of(model), []), []);

    /// <summary>This learner after one more answer. Only a fit over time allows an item again; one with times takes the usual pause.</summary>
    public Learner Observe(int item, int score) => After(item, score, double.NaN);

    /// <summary>The same at a time, in the unit of the fitted log; dates were milliseconds since 1970. A fit without times does not use it.</summary>
    public Learner ObserveAt(int item, int score, double time) => After(item, score, Finite(time));

    /// <summary>This learner after several answers, such as those of a stored one.</summary>
    public Learner ObserveAll(IEnumerable<ItemScore> answers) =>
        answers.Aggregate(this, (learner, answer) => learner.Observe(answer.Item, answer.Score));

    /// <summary>The place of the item with this name.</summary>
    public int ItemNamed(string name) => Steps.Names.PlaceOf(name, "item");

    /// <summary>The name of the item at this place.</summary>
    public string NameOf(int item) => Steps.Names[Require.Index(item, Steps.Counts.Count)];

    /// <summary>The probability of a right answer; with partial credit, of the highest score.</summary>
    public double Probability(int item) => state.Probability(Require.Index(item, Steps.Counts.Count), double.NaN);

    /// <summary>The same at a time, as in <see cref="ObserveAt"/>.</summary>
    public double ProbabilityAt(int item, double time) =>
        state.Probability(Require.Index(item, Steps.Counts.Count), Finite(time));

    /// <summary>All of this learner but the model, as one line of text.</summary>
    public string Save() => LearnerText.Save(state);

    /// <summary>The learner of <see cref="Save"/> under this one's model: the same fit, or one that went on from it.</summary>
    public Learner Restore(string text) => new(LearnerText.Restore(state, text));

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Learner: {state.Count} answers";

    /// <summary>The answers by rows of Q.</summary>
    internal IEnumerable<GivenAnswer> Given(int person) => AnswersState.Given(Steps, Answers, person);

    private static double Finite(double time) => Require.Number(time, double.IsFinite(time), "finite");

    private Learner After(int item, int score, double time)
    {
        var most = Steps.Counts[Require.Index(item, Steps.Counts.Count)];
        return score >= 0 && score <= most
            ? new(state.Observe(item, score, time))
            : throw Refusal.Of(nameof(score), $"The scores of {Steps.Names[item]} are 0 to {most}, not {score}.");
    }
}
