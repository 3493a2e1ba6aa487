namespace Slam.Core;

/// <summary>Chooses a fixed form's items: each is the one that tells most on average, given simulated persons' answers to those before.</summary>
internal sealed class FormAssembly
{
    private const int Persons = 256;
    private const int Blocks = 16;

    // Q's conditions ask for three items on each attribute.
    private const int Measuring = 3;

    private readonly TestRule rule;
    private readonly BlockMap map;
    private readonly bool isTwoParameter;
    private readonly Blueprint needs;

    public FormAssembly(Fit fit, TestRule rule, BlockMap map)
    {
        (this.rule, this.map, Setup) = (rule, map, new(GroupModels.Of(fit.Fitted), rule, fit));
        Refusal.Unless(
            rule is { Length: > 0, Until: 0, Practice: 0, ExposureCap: 1 },
            nameof(rule),
            "A fixed form needs its length (TestRule.Length), and takes no rule for stopping, practice or exposure."
        );
        Refusal.Unless(
            rule.Length <= Setup.Items.Length,
            nameof(rule),
            $"The bank has {Setup.Items.Length} items, too few for a form of {rule.Length}. Shorten it (TestRule.Length)."
        );

        // DINA and DINO need one item on each attribute alone. Other models need three, or two for generic identifiability.
        isTwoParameter = fit.Model.Measurement.Models.All(model => model.IsTwoParameter);
        Blueprint[] conditions =
            rule.Attributes.Count > 0 ? []
            : isTwoParameter ? [Identifying(1)]
            : [Identifying(3), Identifying(2)];
        Shortest = conditions.Length > 0 ? conditions[^1].Plan(Setup.Items).Count : 0;
        needs = conditions.FirstOrDefault(Fits, Setup.Needs);
    }

    public TestSetup Setup { get; }

    /// <summary>The length of the shortest form found that meets the conditions as far as the bank can.</summary>
    public int Shortest { get; }

    private ItemBank Bank => Setup.Bank;

    private Scorer Estimate => new(Bank.Model, []);

    public int[] Items(RandomKey key, Action<FitProgress>? progress)
    {
        var answers = Estimate.Taking(Setup.Items, Persons, key).Responses;
        ValueList<int>[] scores =
        [
            .. Enumerable.Range(0, Persons).Select(person => StepAnswers.Scores(Bank.Model.Q, answers, person)),
        ];
        for (var own = needs; ; )
        {
            var form = Greedy(own, scores, progress);
            var more = own.With(ReferenceEquals(needs, Setup.Needs) || !isTwoParameter ? [] : [.. Entangled(form)]);
            if (more.Lacking.Length == own.Lacking.Length || !Fits(more))
            {
                return form;
            }

            own = more;
        }
    }

    private bool Fits(Blueprint blueprint) => blueprint.Plan(Setup.Items).Count <= rule.Length;

    private Blueprint Identifying(int singles)
    {
        var q = Bank.Model.Q;
        (int, Func<int, bool>) Alone(int k) =>
            Within(singles, item => q.AttributesOfItem[q.Steps.FirstRow(item)] is [var only] && only == k);
        return Blueprint
            .Of(Bank, Setup.Interest, Math.Max(Measuring, rule.LeastPerAttribute))
            .With([.. Setup.Interest.Select(Alone)]);
    }

    // Beside their own two items, some item must require one of two attributes and not the other.
    private IEnumerable<(int, Func<int, bool>)> Entangled(int[] form) =>
        from item in form
        from k in Bank.Attributes[item]
        from l in Bank.Attributes[item]
        where k < l
        let need = Within(Measuring, other => Bank.Attributes[other].Contains(k) != Bank.Attributes[other].Contains(l))
        where form.Count(need.Suits) < need.Count
        select need;

    private (int Count, Func<int, bool> Suits) Within(int count, Func<int, bool> suits) =>
        (Math.Min(count, Setup.Items.Count(suits)), suits);

    private int[] Greedy(Blueprint blueprint, ValueList<int>[] scores, Action<FitProgress>? progress)
    {
        var (form, start) = (new List<int>(), new Learner(Estimate, []));
        var learners = Array.ConvertAll(scores, _ => start);
        while (form.Count < rule.Length)
        {
            progress?.Invoke(new("assembling", form.Count, rule.Length));
            int[] open = [.. Setup.Items.Except(form)];
            var sums = map.Map(Blocks, block =>
            {
                var sum = new double[Bank.Count];
                for (var person = block; person < Persons; person += Blocks)
                {
                    var information = new ItemInformation(Bank, learners[person].Belief, Setup.Interest);
                    Array.ForEach(open, item => sum[item] += information.Of(item));
                }

                return sum;
            });
            var (best, _) = blueprint
                .After(form)
                .Choose(open, item => sums.Sum(sum => sum[item]), rule.Length - form.Count);
            form.Add(best);
            learners = [.. learners.Zip(scores, (learner, own) => learner.Observe(best, own[best]))];
        }

        return [.. form];
    }
}
