namespace Slam.Core;

/// <summary>When an adaptive test ends, and which items it may give. Immutable; equal by content.</summary>
public sealed record TestRule
{
    /// <summary>Every item may be given, and the test ends with the bank.</summary>
    public static TestRule Default { get; } = new();

    /// <summary>The most items that a person gets; 0 for no limit.</summary>
    public int Length
    {
        get;
        init => field = Require.InRange(value, 0, int.MaxValue, nameof(Length));
    }

    /// <summary>The test ends when every attribute of interest is mastered, or not, with this probability; 0 for never.</summary>
    public double Until
    {
        get;
        init =>
            field = Require.Number(value, value is 0 or > 0.5 and < 1, "above 0.5 and below 1, or 0", nameof(Until));
    }

    /// <summary>The names of the attributes of interest; none means all.</summary>
    public ValueList<string> Attributes { get; init; } = [];

    /// <summary>The names of items that are never given.</summary>
    public ValueList<string> Excluded { get; init; } = [];

    /// <summary>Each attribute of interest is required by at least this many of a person's items.</summary>
    public int LeastPerAttribute
    {
        get;
        init => field = Require.InRange(value, 0, int.MaxValue, nameof(LeastPerAttribute));
    }

    /// <summary>No item goes to more than this share of the persons, rounded up.</summary>
    public double ExposureCap
    {
        get;
        init => field = Require.Number(value, value is > 0 and <= 1, "above 0 and at most 1", nameof(ExposureCap));
    } = 1;

    /// <summary>Above 0, items are for practice: on attributes that the learner is ready for, with about this probability of success.</summary>
    public double Practice
    {
        get;
        init => field = Require.Number(value, value is >= 0 and < 1, "at least 0 and below 1", nameof(Practice));
    }

    /// <summary>This rule with another length.</summary>
    public TestRule WithLength(int items) => this with { Length = items };

    /// <summary>This rule with another probability at which it ends.</summary>
    public TestRule WithUntil(double probability) => this with { Until = probability };

    /// <summary>This rule with other attributes of interest.</summary>
    public TestRule WithAttributes(IEnumerable<string> names) => this with { Attributes = ValueList.From(names) };

    /// <summary>This rule with other items that are never given.</summary>
    public TestRule WithExcluded(IEnumerable<string> names) => this with { Excluded = ValueList.From(names) };

    /// <summary>This rule with another least number of items for each attribute.</summary>
    public TestRule WithLeastPerAttribute(int items) => this with { LeastPerAttribute = items };

    /// <summary>This rule with another cap on exposure.</summary>
    public TestRule WithExposureCap(double share) => this with { ExposureCap = share };

    /// <summary>This rule with items for practice, at this probability of success.</summary>
    public TestRule WithPractice(double probability) => this with { Practice = probability };
}
