namespace Slam.Core;

/// <summary>
/// A fit's items, given one at a time under a rule. Each is the one whose score has the most mutual information with the attributes
/// of interest. Immutable and thread-safe; equal by content.
/// </summary>
public sealed partial record AdaptiveTest
{
    // An item that removes less than this share of an attribute's entropy would take hundreds like it to decide anything.
    private const double LeastGain = 0.01;

    // Practice goes on until an attribute is this probable.
    private const double Mastered = 0.9;

    private const string Telling = "It tells most, and requires";

    private static readonly NextItem Decided = NextItem.End(
        TestStatus.Decided,
        "Every attribute of interest is decided."
    );

    private readonly GroupModels models;
    private readonly Derived<TestSetup> setup;

    private AdaptiveTest(GroupModels models, TestRule rule, Fit? fit) =>
        (this.models, Rule, setup) = (models, rule, new(new(models, rule, fit)));

    /// <summary>The rule.</summary>
    public TestRule Rule { get; }

    /// <summary>A learner without answers, from everybody's population.</summary>
    public Learner Start => new(models.Anybody, []);

    /// <summary>What the rule cannot give with this bank, such as an attribute that no item measures.</summary>
    public ValueList<Warning> Warnings => setup.Value.Warnings;

    private QMatrix Q => models.Everybody.Q;

    /// <summary>The test on a fit's items. Those whose parameters the fit could not estimate are never given.</summary>
    /// <exception cref="ArgumentException">A name is unknown, no item is left, or the rule's constraints cannot all be met.</exception>
    public static AdaptiveTest FromFit(Fit fit, TestRule rule) =>
        fit.Transitions.Count == 0
            ? new(GroupModels.Of(fit), rule, fit)
            : throw Refusal.Of(
                nameof(fit),
                $"Items are chosen for a person of one population, and a fit over occasions has one at each. {SeriesPosterior.AloneRemedy}"
            );

    /// <summary>The test under a list of patterns. It knows no prerequisites for practice.</summary>
    public static AdaptiveTest FromModel(SlamModel model, TestRule rule) => Of(FittedModel.Of(model), rule);

    /// <summary>The test under a network. It knows no prerequisites for practice.</summary>
    public static AdaptiveTest FromNetwork(NetworkModel model, TestRule rule) => Of(FittedModel.Of(model), rule);

    /// <summary>A learner without answers, from one group's population.</summary>
    public Learner StartInGroup(string group) => new(models.Named(group), []);

    /// <summary>The learner's next item, or why the test is over. It depends on the answers, but not on their order.</summary>
    public NextItem Next(Learner learner) => NextUnder(learner, Exposure.None);

    /// <summary>The same within <see cref="TestRule.ExposureCap"/>, given the other persons' tests.</summary>
    public NextItem NextUnder(Learner learner, Exposure exposure) => Choose(learner, exposure, _ => true);

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Adaptive test: {setup.Value.Items.Length} items";

    internal static AdaptiveTest Of(FittedModel model, TestRule rule) => new(GroupModels.Of(model), rule, null);

    private NextItem Choose(Learner learner, Exposure exposure, Func<int, bool> isOpen)
    {
        var next = Choose(learner, item => isOpen(item) && exposure.Allows(item, Rule.ExposureCap));
        var isByCap =
            IsCapped
            && next.Status is TestStatus.Exhausted or TestStatus.Unmet
            && Choose(learner, isOpen).Status == TestStatus.Continues;
        return isByCap
            ? next with
            {
                Reason = $"The cap on exposure has closed the items that would serve. {next.Reason}",
            }
            : next;
    }

    private NextItem Choose(Learner learner, Func<int, bool> isOpen)
    {
        var (own, asked) = (setup.Value, learner.Answers.Select(answer => answer.Item).ToHashSet());
        var (bank, needs) = (own.BankOf(learner.Scorer.Model), own.Needs.After(asked));
        var room = own.Length > 0 ? own.Length - asked.Count : int.MaxValue;
        int[] items = room > 0 ? Array.FindAll(own.Items, item => !asked.Contains(item) && isOpen(item)) : [];
        var doubtful = Rule.Until > 0 ? Doubtful(learner, isLast: items.Length == 0) : own.Interest;
        var ending =
            doubtful.Length == 0 ? Decided
            : room <= 0
                ? NextItem.End(
                    TestStatus.Length,
                    $"The test has {(Rule.Length > 0 ? "its length" : "the length that the cap on exposure allows")}."
                        + Undecided(doubtful)
                )
            : items.Length == 0
                ? NextItem.End(TestStatus.Exhausted, "No item is left for this person." + Undecided(doubtful))
            : null;
        if (items.Length == 0)
        {
            return needs.IsMet ? ending! : Unmet(needs);
        }

        var information = new ItemInformation(bank, learner.Belief, own.Interest);
        var goal =
            Rule.Practice > 0 ? Practice(learner, bank, information)
            : Rule.Until > 0 ? Deciding(learner, bank, information, items, doubtful)
            : new(item => information.Of(item), Telling, null);
        ending ??= goal.Ending?.Invoke(items);
        if (ending is not null)
        {
            // Only what is still owed goes on.
            items = Array.FindAll(items, item => needs.Gain(item) > 0);
            if (items.Length == 0)
            {
                return needs.IsMet ? ending : Unmet(needs);
            }
        }

        var (best, isForced) = needs.Choose(items, goal.Merit, room);
        var isOwed = (ending is not null || isForced) && needs.Gain(best) > 0;
        return NextItem.Of(
            best,
            isOwed
                ? $"More items are owed on {Names(bank.Attributes[best].Where(k => needs.Lacking[k] > 0))}."
                : $"{goal.Phrase} {Names(bank.Attributes[best])}."
        );
    }

    // The rough posterior can show that a test goes on, but only the stated one can end it.
    private int[] Doubtful(Learner learner, bool isLast)
    {
        int[] Under(IReadOnlyList<double> mastery) =>
            Array.FindAll(setup.Value.Interest, k => Math.Max(mastery[k], 1 - mastery[k]) < Rule.Until);
        return !isLast && Under(learner.Belief.Mastery) is { Length: > 1 } several ? several : Under(learner.Mastery);
    }

    private Goal Practice(Learner learner, ItemBank bank, ItemInformation information)
    {
        var held = AttributePattern.FromAttributes(
            Q.AttributeCount,
            Enumerable.Range(0, Q.AttributeCount).Where(k => learner.Mastery[k] >= Mastered)
        );
        var ready = (setup.Value.Orders?.ReadyToLearn(held) ?? held.Complement().Attributes).ToHashSet();
        bool Serves(int item) => bank.Attributes[item].Any(k => ready.Contains(k) && setup.Value.Interest.Contains(k));
        bool Suits(int item) => Serves(item) && bank.Attributes[item].All(k => held.Has(k) || ready.Contains(k));
        return new(
            item => (Suits(item) ? 2 : 0) - Math.Abs(information.Success(item) - Rule.Practice),
            "It practises",
            items =>
                items.Any(Suits)
                    ? null
                    : NextItem.End(
                        TestStatus.Exhausted,
                        setup.Value.Interest.All(held.Has)
                            ? "Every attribute of interest is mastered with a probability of 0.9 or more."
                            : "No item is left on an attribute that the learner is ready for."
                    )
        );
    }

    // Items on the attributes in doubt come first. Without one that helps, others may tell of them through the population;
    // and failing that too, the test must not run through the whole bank.
    private Goal Deciding(Learner learner, ItemBank bank, ItemInformation information, int[] items, int[] doubtful)
    {
        var (isDoubtful, belief) = (doubtful.ToHashSet(), learner.Belief);
        double Entropy(int k) => ItemBank.Entropy([(float)belief.Mastery[k], (float)(1 - belief.Mastery[k])]);
        double Direct(int item) => bank.Attributes[item].Any(isDoubtful.Contains) ? information.Of(item) : -1;

        // The margin is that of rounding, for an attribute that only the stated posterior doubts.
        var least = (LeastGain * doubtful.Select(Entropy).DefaultIfEmpty(0).Min()) - 1e-6;
        if (items.Any(item => Direct(item) >= least))
        {
            return new(Direct, Telling, null);
        }

        var indirect = new ItemInformation(bank, belief, doubtful);
        var why =
            belief.Attentive < 0.5
                ? "The answers look careless, so no item would help."
                : "No item that is left would help.";
        return new(
            item => indirect.Of(item),
            Telling,
            open =>
                open.Any(item => indirect.Of(item) >= Math.Max(least, 1e-5)) ? null
                : Doubtful(learner, isLast: true) is [_, ..] stated
                    ? NextItem.End(TestStatus.Exhausted, why + Undecided(stated))
                : Decided
        );
    }

    private NextItem Unmet(Blueprint needs) =>
        NextItem.End(
            TestStatus.Unmet,
            $"The items open to this person did not give {Rule.LeastPerAttribute} on {Names(needs.Unmet)}."
        );

    private string Undecided(int[] doubtful) => Rule.Until > 0 ? $" Undecided: {Names(doubtful)}." : "";

    private string Names(IEnumerable<int> attributes) =>
        attributes.Select(k => Q.AttributeNames[k]).ToArray() is [_, ..] names
            ? Warning.Listing(names)
            : "no attribute";

    private sealed record Goal(Func<int, double> Merit, string Phrase, Func<int[], NextItem?>? Ending);
}
