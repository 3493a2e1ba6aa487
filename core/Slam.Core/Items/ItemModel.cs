namespace Slam.Core;

/// <summary>The order that an M-step keeps among an item's success probabilities.</summary>
public enum Monotonicity
{
    /// <summary>The paper's constraint: no combination does better than the capable one.</summary>
    Capable,

    /// <summary>No constraint, as in the R packages' defaults. Attribute labels can then flip.</summary>
    None,

    /// <summary>Mastering one more attribute never lowers the probability.</summary>
    Full,
}

/// <summary>
/// How an item's success probability depends on the attributes it requires: a map from patterns to combinations that share
/// a probability, and an M-step from each combination's expected successes and trials. The last combination is the capable one.
/// </summary>
public abstract record ItemModel
{
    /// <summary>Estimated probabilities stay this far from 0 and 1, so that no answer is impossible.</summary>
    internal const double Bound = 1e-4;

    /// <summary>A combination with fewer expected trials than this is empty: 0/0 estimates nothing.</summary>
    internal const double EmptyTrials = 1e-9;

    private protected ItemModel() { }

    /// <summary>Two probabilities; a person needs all required attributes.</summary>
    public static ItemModel Dina { get; } = new DinaModel();

    /// <summary>Two probabilities; a person needs any required attribute.</summary>
    public static ItemModel Dino { get; } = new DinoModel();

    /// <summary>All effects on the identity link: a probability for each combination of required attributes.</summary>
    public static ItemModel Gdina { get; } = new GdinaModel();

    /// <summary>All effects on the logit link: the probabilities of GDINA, with effects in log-odds.</summary>
    public static ItemModel Lcdm { get; } = new LcdmModel();

    /// <summary>The additive model: main effects on the identity link.</summary>
    public static ItemModel Acdm { get; } = new MainEffectModel("acdm", Link.Identity);

    /// <summary>The linear logistic model: main effects on the logit link.</summary>
    public static ItemModel Llm { get; } = new MainEffectModel("llm", Link.Logit);

    /// <summary>The reduced reparameterized unified model: main effects on the log link.</summary>
    public static ItemModel Rrum { get; } = new MainEffectModel("rrum", Link.Log);

    /// <summary>Every item model.</summary>
    public static ValueList<ItemModel> All { get; } = [Dina, Dino, Gdina, Lcdm, Acdm, Llm, Rrum];

    /// <summary>The name in options and files, such as <c>dina</c>.</summary>
    public abstract string Name { get; }

    /// <summary>When a pattern is capable of the item.</summary>
    public virtual Gate Gate => Gate.Conjunctive;

    /// <summary>Whether the combinations are just "incapable" (0) and "capable" (1).</summary>
    public virtual bool IsTwoParameter => false;

    /// <summary>The scale on which the effects add up.</summary>
    public virtual Link Link => Link.Identity;

    /// <summary>Whether every combination has a probability of its own, free of the others.</summary>
    internal virtual bool IsSaturated => true;

    /// <summary>The model with this name, in any case.</summary>
    public static ItemModel Parse(string name) =>
        All.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{name}' is not one of {string.Join(", ", All)}.", nameof(name));

    /// <summary>The name.</summary>
    public sealed override string ToString() => Name;

    internal int GroupCount(int required) => IsTwoParameter ? 2 : 1 << required;

    /// <summary>In a multi-parameter model, bit b of the combination is the mastery of the b-th required attribute.</summary>
    internal virtual int GroupOf(ReadOnlySpan<ulong> pattern, int[] required)
    {
        var combination = 0;
        for (var b = 0; b < required.Length; b++)
        {
            combination |= Bits.Get(pattern, required[b]) << b;
        }

        return combination;
    }

    /// <summary>
    /// The effects, each as the combination that has just its attributes: the intercept, the main effects, then interactions
    /// by rising order. A combination's value on the link is the sum of the effects whose bits it has.
    /// </summary>
    internal int[] Terms(int combinations) =>
        [
            .. Enumerable
                .Range(0, combinations)
                .Where(term => IsSaturated || int.PopCount(term) <= 1)
                .OrderBy(int.PopCount),
        ];

    /// <summary>
    /// Starting probabilities that rise from <paramref name="low"/> to <paramref name="high"/>, in equal steps or in
    /// proportion to a weight for each required attribute.
    /// </summary>
    internal void Start(double low, double high, Span<double> probabilities, double[]? weights = null)
    {
        var (from, to) = (Link.Apply(low), Link.Apply(high));
        var required = System.Numerics.BitOperations.Log2((uint)probabilities.Length);
        for (var combination = 0; combination < probabilities.Length; combination++)
        {
            var share =
                required == 0 ? 1
                : weights is null ? (double)System.Numerics.BitOperations.PopCount((uint)combination) / required
                : weights.Where((_, b) => (combination >> b & 1) == 1).Sum() / weights.Sum();
            probabilities[combination] = Link.Invert(from + ((to - from) * share));
        }
    }

    /// <summary>
    /// The M-step. <paramref name="probabilities"/> comes in as the previous values, which acceleration may have moved
    /// off the model, and leaves as values of the model that fit the counts at least as well as any it came in with.
    /// </summary>
    internal virtual void Maximize(
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        Monotonicity order,
        Span<double> probabilities
    ) => CombinationRates.Estimate(successes, trials, order, probabilities);

    /// <summary>The number of free parameters that combinations with these trials determine.</summary>
    internal virtual int ParameterCount(ReadOnlySpan<double> trials)
    {
        var count = 0;
        foreach (var trial in trials)
        {
            count += trial > EmptyTrials ? 1 : 0;
        }

        return count;
    }

    /// <summary>Whether combinations with these trials determine the probability of one combination.</summary>
    internal virtual bool IsEstimable(ReadOnlySpan<double> trials, int combination) =>
        trials[combination] > EmptyTrials;
}
