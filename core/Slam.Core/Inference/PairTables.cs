namespace Slam.Core;

/// <summary>
/// The observed and the expected 2 x 2 table of every item pair, over the persons who answered both items.
/// </summary>
internal sealed class PairTables
{
    /// <summary>A pair that fewer persons answered together is left out of every statistic.</summary>
    internal const int LeastPersons = 10;

    private readonly int items;
    private readonly double sampleSize;
    private readonly double[][] observed;
    private readonly double[][] expected;

    private PairTables(ExpectedCounts counts)
    {
        var (model, responses) = (counts.Model, counts.Responses);
        (items, sampleSize) = (responses.ItemCount, counts.SampleSize);
        observed = LowerTriangle.OuterProducts(
            responses.PersonCount,
            responses.HasMissing ? 2 * items : items,
            () =>
                (person, answers) =>
                {
                    ExpectedCounts.Indicators(responses, person, answers);
                    return responses.Weight(person);
                },
            counts.Map
        );

        // A last entry of 1 puts the items' means in the last row.
        expected = LowerTriangle.OuterProducts(
            model.Patterns.Count,
            items + 1,
            () =>
                (l, theta) =>
                {
                    for (var j = 0; j <= items; j++)
                    {
                        theta[j] =
                            j < items ? model.Items.Flat[model.Measurement.SlotOf(j, model.Patterns[l].Words)] : 1;
                    }

                    return model.Proportions[l];
                },
            counts.Map
        );
    }

    private bool Complete => observed.Length == items;

    public static Reported<PairTables> Of(ExpectedCounts counts) =>
        counts.Responses.ItemCount <= InferenceLimits.PairedItems
            ? Reported<PairTables>.Of(new(counts))
            : Reported<PairTables>.Not($"item pairs are limited to tests of {InferenceLimits.PairedItems} items");

    /// <summary>The items, as (j, j), and the pairs j &lt; k that enough persons answered.</summary>
    public IEnumerable<(int First, int Second)> Margins() =>
        Enumerable
            .Range(0, items)
            .SelectMany(k => Enumerable.Range(0, k + 1).Select(j => (j, k)))
            .Where(pair => Persons(pair.j, pair.k) > LeastPersons - 1e-6);

    public double Persons(int j, int k) => Complete ? sampleSize : observed.At(items + j, items + k);

    /// <summary>The share of right answers to both items.</summary>
    public double Observed(int j, int k) => observed.At(j, k) / Persons(j, k);

    /// <summary>The model's probability of right answers to both items.</summary>
    public double Expected(int j, int k) => j == k ? expected[items][j] : expected.At(j, k);

    /// <summary>
    /// The correlations of each pair in which both items vary, with a p-value that is not yet adjusted.
    /// </summary>
    public IEnumerable<ItemPairFit> Correlations()
    {
        foreach (var (j, k) in Margins().Where(pair => pair.First != pair.Second))
        {
            if (
                Correlation(Observed(j, k), Share(j, k), Share(k, j)) is { } seen
                && Correlation(Expected(j, k), Expected(j, j), Expected(k, k)) is { } implied
            )
            {
                var z = (Fisher(seen) - Fisher(implied)) * Math.Sqrt(Persons(j, k) - 3);
                yield return new(
                    j,
                    k,
                    seen,
                    implied,
                    z,
                    MathNet.Numerics.SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2))
                );
            }
        }
    }

    private static double? Correlation(double both, double first, double second) =>
        Math.Min(first * (1 - first), second * (1 - second)) > 1e-10
            ? Math.Clamp((both - (first * second)) / Math.Sqrt(first * (1 - first) * second * (1 - second)), -1, 1)
            : null;

    // Two copies of an item correlate perfectly, which must give a large residual and not an infinite one.
    private static double Fisher(double correlation) => Math.Atanh(Math.Clamp(correlation, -0.9999, 0.9999));

    private double Share(int item, int other) =>
        observed.At(item, Complete ? item : items + other) / Persons(item, other);
}
