namespace Slam.Core;

/// <summary>A pattern with the persons that a proposal gives it.</summary>
internal readonly record struct Share(AttributePattern Pattern, double Persons);

/// <summary>What stays fixed during a search, and the refit by which every proposal is judged.</summary>
internal sealed record SearchContext(
    Sample Sample,
    PatternSpace Space,
    Edits Edits,
    SearchCriterion Criterion,
    BlockMap Map
)
{
    public MeasurementModel Measurement => Space.Measurement;

    public BetaPrior Prior => Criterion.Prior;

    public static SearchContext From(
        Sample sample,
        PatternSpace space,
        double logSpaceSize,
        double gamma,
        BlockMap map
    ) =>
        new(
            sample,
            space,
            new(space),
            new(new(sample.Size, logSpaceSize, gamma), BetaPrior.Weak(space.Measurement)),
            map
        );

    public SearchContext On(Sample sample) =>
        this with
        {
            Sample = sample,
            Criterion = Criterion with { Ebic = Criterion.Ebic with { SampleSize = sample.Size } },
        };

    /// <summary>A model's patterns refitted here.</summary>
    public Trial Refit(SlamModel model) =>
        Refit(
            model.Patterns.Zip(model.Proportions, (pattern, share) => new Share(pattern, share * Sample.Size)),
            model.Items.Flat.Items
        );

    /// <summary>EM under the prior on these patterns, of which equal ones are merged.</summary>
    public Trial Refit(IEnumerable<Share> shares, double[] theta, int iterations = 60)
    {
        var merged = new SortedDictionary<AttributePattern, double>();
        foreach (var (pattern, persons) in shares)
        {
            merged[pattern] = merged.GetValueOrDefault(pattern) + Math.Max(persons, 1e-9);
        }

        // The log-likelihood then lies within a small constant of its maximum, whatever N.
        var stopping = new StoppingRule
        {
            Tolerance = 0.02 / Math.Sqrt(Math.Max(Sample.Size, 100)),
            MaxIterations = iterations,
        };
        var list = new PatternList([.. merged.Keys], [.. merged.Values], Estimator.Em.Rule);
        var first = new EstimatorState(
            new(new(Measurement, theta), Prior),
            new StatePart(Sample, list, new(Measurement, list.Patterns), theta, Map)
        );
        return new(this, Estimator.Em.Run(first, stopping, Map).State);
    }
}
