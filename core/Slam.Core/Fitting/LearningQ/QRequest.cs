namespace Slam.Core;

/// <summary>What to learn Q for: the number of attributes, or a range of numbers, and the items' model. Immutable; equal by content.</summary>
public sealed record QRequest
{
    private QRequest(int fewest, int most)
    {
        FewestAttributes = Require.InRange(fewest, 1, Limits.Attributes);
        MostAttributes = Require.InRange(most, fewest, Limits.Attributes);
    }

    /// <summary>Any number of attributes, up to half the number of items.</summary>
    public static QRequest Auto { get; } = new(1, Limits.Attributes);

    /// <summary>The lowest K to try.</summary>
    public int FewestAttributes { get; }

    /// <summary>The highest K to try.</summary>
    public int MostAttributes { get; }

    /// <summary>Every item's model; by default DINA.</summary>
    public ItemModel Model { get; private init; } = ItemModel.Dina;

    /// <summary>The order that the items' probabilities keep.</summary>
    public Monotonicity Monotonicity { get; private init; }

    /// <summary>The items' names; empty to number them.</summary>
    public ValueList<string> ItemNames { get; private init; } = [];

    /// <summary>Under partial credit each item's number of steps, which all get a row of Q; otherwise empty.</summary>
    public ValueList<int> StepCounts { get; private init; } = [];

    /// <summary>Whether to give the attributes even where one ability, or no structure, explains the answers as well.</summary>
    public bool KeepsAttributes { get; private init; }

    /// <summary>Exactly K attributes.</summary>
    public static QRequest Exactly(int attributes) => new(attributes, attributes);

    /// <summary>The best K in a range.</summary>
    public static QRequest Between(int fewest, int most) => new(fewest, most);

    /// <summary>This request with another item model.</summary>
    public QRequest WithModel(ItemModel model) => this with { Model = model };

    /// <summary>This request with another order among the probabilities.</summary>
    public QRequest WithMonotonicity(Monotonicity monotonicity) =>
        this with
        {
            Monotonicity = Require.Defined(monotonicity),
        };

    /// <summary>This request with names for the items.</summary>
    public QRequest WithItemNames(IEnumerable<string> names) => this with { ItemNames = ValueList.From(names) };

    /// <summary>This request for partial-credit items. The responses then have a column a step, as from <see cref="StepAnswers"/>.</summary>
    public QRequest WithSteps(IEnumerable<int> counts) => this with { StepCounts = ValueList.From(counts) };

    /// <summary>This request with another value of <see cref="KeepsAttributes"/>.</summary>
    public QRequest WithKeptAttributes(bool keeps = true) => this with { KeepsAttributes = keeps };

    /// <summary>A test of this many rows, which all require one attribute.</summary>
    internal MeasurementModel OneAttribute(int rows)
    {
        var counts = StepCounts.Count > 0 ? StepCounts : Enumerable.Repeat(1, rows);
        Require.That(counts.Sum() == rows, "request", $"The steps must add up to the responses' {rows} columns.");
        var q = QMatrix.FromPatterns(counts.Select(_ => AttributePattern.All(1)));
        return MeasurementModel
            .From((ItemNames.Count > 0 ? q.WithItemNames(ItemNames) : q).WithSteps(counts), Model)
            .WithMonotonicity(Monotonicity);
    }
}
