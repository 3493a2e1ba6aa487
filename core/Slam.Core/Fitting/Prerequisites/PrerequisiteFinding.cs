namespace Slam.Core;

/// <summary>How far the data bear out an order between two attributes.</summary>
public enum PrerequisiteStatus
{
    /// <summary>The data show that exceptions are rare, under the fit and under its rivals.</summary>
    Supported,

    /// <summary>Q alone forces the order: no answer could show an exception.</summary>
    ImpliedByQ,

    /// <summary>The fit shows the order, but the data cannot rule out that exceptions are common, or a rival explains it.</summary>
    Uncertain,
}

/// <summary>An order that a fit shows between two attributes, and what the data say about it.</summary>
/// <param name="Before">The index of the attribute that comes first.</param>
/// <param name="After">The index of the attribute that needs it.</param>
/// <param name="Exceptions">The estimated share of all persons who have <paramref name="After"/> without <paramref name="Before"/>.</param>
/// <param name="Status">Whether the data support the order.</param>
public sealed record PrerequisiteFinding(int Before, int After, double Exceptions, PrerequisiteStatus Status)
{
    /// <summary>Why it is not supported; empty if it is, or if an earlier release saved the fit.</summary>
    public string Reason { get; init; } = "";

    internal Prerequisite Pair => new(Before, After);

    /// <summary>This finding, which is no longer supported if there is a reason.</summary>
    internal PrerequisiteFinding Doubted(string reason) =>
        Status == PrerequisiteStatus.Supported && reason.Length > 0
            ? this with
            {
                Status = PrerequisiteStatus.Uncertain,
                Reason = reason,
            }
            : this;
}
