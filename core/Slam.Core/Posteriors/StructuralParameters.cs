namespace Slam.Core;

/// <summary>A derivative in one parameter.</summary>
internal readonly record struct Slope(int Parameter, double Value);

/// <summary>How a structural model moves with its own parameters, which count from 0.</summary>
/// <param name="Count">How many they are.</param>
/// <param name="OfShare">The derivatives of the share of each enumerated pattern.</param>
/// <param name="OfMastery">Those of each attribute's mastery, where they are to be trusted.</param>
internal sealed record StructuralParameters(
    int Count,
    Func<int, Slope[]> OfShare,
    Func<int, Reported<Slope[]>> OfMastery
)
{
    /// <summary>The parameters that stay where they are, as they lie on a boundary.</summary>
    public int[] Fixed { get; init; } = [];

    /// <summary>Why the listed patterns' shares have no standard errors; empty if they have.</summary>
    public string WithoutShares { get; init; } = "";

    /// <summary>Why an item has none; empty if it has.</summary>
    public Func<int, string> WithoutItem { get; init; } = _ => "";

    /// <summary>The parameters of a model that lists all its patterns, from the derivatives of their shares.</summary>
    public static StructuralParameters From(SlamModel model, int count, Slope[][] shares) =>
        new(
            count,
            l => shares[l],
            k => Reported<Slope[]>.Of([.. shares.Where((_, l) => model.Patterns[l].Has(k)).SelectMany(own => own)])
        );
}
