namespace Slam.Core;

/// <summary>
/// How the persons were sampled: their sampling weights, the clusters that were drawn, and the strata that those were
/// drawn from. Each part has one entry a person, or is empty. Immutable; equal by content.
/// </summary>
public sealed record SurveyDesign
{
    private SurveyDesign() { }

    /// <summary>No design: the persons are a simple random sample.</summary>
    public static SurveyDesign None { get; } = new();

    /// <summary>The sampling weights, whose scale changes nothing. Empty: all are equal.</summary>
    public ValueList<double> Weights { get; private init; } = [];

    /// <summary>Each person's cluster, numbered from 0 as they first appear. Empty: each person is one.</summary>
    public ValueList<int> Clusters { get; private init; } = [];

    /// <summary>Each person's stratum, numbered from 0 as they first appear. Empty: there is one.</summary>
    public ValueList<int> Strata { get; private init; } = [];

    /// <summary>This design with sampling weights. Weight 0 leaves a person out.</summary>
    public SurveyDesign WithWeights(IEnumerable<double> weights)
    {
        var all = ValueList.From(weights);
        Require.That(
            all.All(weight => weight >= 0 && double.IsFinite(weight)) && all.Any(weight => weight > 0),
            nameof(weights),
            "Give finite weights, none negative and not all zero."
        );
        return this with { Weights = all };
    }

    /// <summary>This design with clusters, such as schools. One label in two strata names two clusters.</summary>
    public SurveyDesign WithClusters<T>(IEnumerable<T> labels)
        where T : notnull => this with { Clusters = Numbered(labels) };

    /// <summary>This design with strata.</summary>
    public SurveyDesign WithStrata<T>(IEnumerable<T> labels)
        where T : notnull => this with { Strata = Numbered(labels) };

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        $"Survey design: {Weights.Count} weights, {Clusters.Distinct().Count()} cluster labels, "
        + $"{Strata.Distinct().Count()} strata";

    internal bool Suits(int persons) =>
        new[] { Weights.Count, Clusters.Count, Strata.Count }.All(count => count == 0 || count == persons);

    internal SurveyDesign Select(int[] persons)
    {
        T[] Part<T>(ValueList<T> all) => all.Count == 0 ? [] : [.. persons.Select(person => all[person])];
        return (Weights.Count == 0 ? this : WithWeights(Part(Weights)))
            .WithClusters(Part(Clusters))
            .WithStrata(Part(Strata));
    }

    private static ValueList<int> Numbered<T>(IEnumerable<T> labels)
        where T : notnull
    {
        var numbers = new Dictionary<T, int>();
        return [.. labels.Select(label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label])];
    }
}
