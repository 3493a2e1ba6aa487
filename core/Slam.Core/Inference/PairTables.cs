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
    private readonly Lazy<Reported<Func<int, double>>> effects;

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
        effects = new(() => PairEffects.Of(counts.Responses, this));
    }

    /// <summary>How many times the variance of a simple sample each of the <see cref="Pairs"/> has.</summary>
    public Reported<Func<int, double>> Effects => effects.Value;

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

    /// <summary>The tables of the pairs in which both items vary.</summary>
    public IEnumerable<PairTable> Pairs() =>
        Margins()
            .Where(pair => pair.First != pair.Second)
            .Select(pair =>
            {
                var (j, k) = pair;
                return new PairTable(
                    j,
                    k,
                    Persons(j, k),
                    new(Observed(j, k), Share(j, k), Share(k, j)),
                    new(Expected(j, k), Expected(j, j), Expected(k, k))
                );
            })
            .Where(pair => pair.Observed.Varies && pair.Expected.Varies);

    private double Share(int item, int other) =>
        observed.At(item, Complete ? item : items + other) / Persons(item, other);
}
