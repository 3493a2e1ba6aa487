namespace Slam.Core;

/// <summary>What one rival holds against a fit.</summary>
/// <param name="Finding">How the two compare, as a phrase.</param>
internal sealed record Objections(string Finding)
{
    /// <summary>Set if the fitted model itself is in doubt.</summary>
    public Warning? Warning { get; init; }

    /// <summary>For each of some orders, why it is in doubt; empty if it is not.</summary>
    public Func<Prerequisite[], string[]> ToOrders { get; init; } = orders => [.. orders.Select(_ => "")];

    /// <summary>The same for an attribute's mastery.</summary>
    public Func<int, string> ToShare { get; init; } = _ => "";

    /// <summary>Whether more persons could not change it.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Whether more persons could show what these few only hint at.</summary>
    public bool IsOpen { get; init; }
}
