namespace Slam.Core;

/// <summary>Whether a test goes on, and otherwise why it ended.</summary>
public enum TestStatus
{
    /// <summary>There is a next item.</summary>
    Continues,

    /// <summary>The test has its length.</summary>
    Length,

    /// <summary>Every attribute of interest is decided.</summary>
    Decided,

    /// <summary>No item is left that could serve.</summary>
    Exhausted,

    /// <summary>The person has not had each attribute's least number of items, and the items open to them could not give it.</summary>
    Unmet,
}

/// <summary>One step of an adaptive test.</summary>
/// <param name="Item">The item's place among <see cref="ItemSteps.Names"/>; not available when the test is over.</param>
/// <param name="Status">Whether the test goes on.</param>
/// <param name="Reason">Why this item, or why none, in a sentence.</param>
public sealed record NextItem(Reported<int> Item, TestStatus Status, string Reason)
{
    internal static NextItem Of(int item, string reason) => new(Reported<int>.Of(item), TestStatus.Continues, reason);

    internal static NextItem End(TestStatus status, string reason) =>
        new(Reported<int>.Not("the test is over"), status, reason);
}
