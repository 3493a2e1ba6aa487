namespace Slam.Core;

/// <summary>
/// The observed and the expected 2 x 2 table of every item pair, over the persons who answered both items.
/// </summary>
internal sealed class PairTables
{
    /// <summary>A pair that fewer persons answered together is left out of every statistic.</summary>
    internal const int LeastPersons = 10;

    private const int LeastSimulated = 16_000;

    // Simulated persons times squared items.
    private const double MostWork = 2e10;

    private readonly int items;
    private readonly double sampleSize;
    private readonly double simulated;
    private readonly double[][] observed;
    private readonly double[][] expected;
    private readonly Lazy<Reported<Func<int, double>>> effects;

    // The expected tables average over a population's members, each of whom gives its chances and its share.
    private PairTables(
        Responses given,
        ItemSteps steps,
        double sampleSize,
        int members,
        LowerTriangle.VectorSource member,
        BlockMap map,
        double simulated = double.PositiveInfinity
    )
    {
        var responses = Responses = given.AtLeast(steps);
        (items, this.sampleSize, Steps, this.simulated) = (responses.ItemCount, sampleSize, steps, simulated);
        observed = LowerTriangle.OuterProducts(
            responses.PersonCount,
            responses.HasMissing ? 2 * items : items,
            () =>
                (person, answers) =>
                {
                    ExpectedCounts.Indicators(responses, person, answers);
                    return responses.Weight(person);
                },
            map
        );

        // A last entry of 1 puts the items' means in the last row.
        expected = LowerTriangle.OuterProducts(
            members,
            items + 1,
            () =>
                (index, theta) =>
                {
                    theta[items] = 1;
                    var share = member(index, theta[..items]);
                    steps.Accumulate(theta[..items]);
                    return share;
                },
            map
        );

        // The noise of simulated tables is at most that of a sample of their size.
        effects = new(() =>
            PairEffects
                .Of(responses, this)
                .Select<Func<int, double>>(design => pair => design(pair) + (sampleSize / simulated))
        );
    }

    /// <summary>How many times the variance of a simple sample each of the <see cref="Pairs"/> has.</summary>
    public Reported<Func<int, double>> Effects => effects.Value;

    /// <summary>What the tables count. Only the able reach a later step, so its column says whether the score is at least that step.</summary>
    public Responses Responses { get; }

    public ItemSteps Steps { get; }

    // The tables of each group of persons, whose expectations then take the place of these tables' own.
    private PairTables[] Parts { get; init; } = [];

    private bool Complete => observed.Length == items;

    public static Reported<PairTables> Of(ExpectedCounts counts)
    {
        var model = counts.Model;
        double Pattern(int l, Span<double> theta)
        {
            for (var j = 0; j < theta.Length; j++)
            {
                theta[j] = model.Items.Flat[model.Measurement.SlotOf(j, model.Patterns[l].Words)];
            }

            return model.Proportions[l];
        }

        return Within(counts.Responses, () =>
            new(counts.Responses, model.Q.Steps, counts.SampleSize, model.Patterns.Count, Pattern, counts.Map)
        );
    }

    /// <summary>Under a network the expected tables are those of simulated persons, spread evenly over the ability.</summary>
    public static Reported<PairTables> Of(NetworkCounts counts)
    {
        var (model, levels) = (counts.Model, counts.Model.Network.Ability.Weights);

        // The tables cost persons times squared items, however few the answers.
        var work = ((4.0 * counts.Responses.PersonCount) + LeastSimulated) * Math.Pow(model.Q.ItemCount, 2);
        if (work > 2 * MostWork && PopulationSelection.IsLog(counts.Responses))
        {
            return Reported<PairTables>.Not("a log of this size has too many item pairs");
        }

        var affordable = MostWork / Math.Pow(model.Q.ItemCount + 100, 2);
        var persons = (int)Math.Max(LeastSimulated, Math.Min(16 * counts.SampleSize, affordable));
        double Person(int index, Span<double> theta)
        {
            var (ability, random) = (
                Levels.Ability(levels.Pick((index + 0.5) / persons)),
                new RandomKey(index).Stream()
            );
            var words = new ulong[Bits.Words(model.Q.AttributeCount)];
            model.Network.Draw(model.Network.ChancesAt(ability), ref random, words);
            var pattern = new AttributePattern(model.Q.AttributeCount, words);
            for (var j = 0; j < theta.Length; j++)
            {
                theta[j] = model.Probability(j, pattern, ability);
            }

            return 1.0 / persons;
        }

        return Within(counts.Responses, () =>
            new(counts.Responses, model.Q.Steps, counts.SampleSize, persons, Person, counts.Map, persons)
        );
    }

    /// <summary>Everybody's tables, with each group's expectation weighted by its persons who answered the pair.</summary>
    public static PairTables Added(Responses responses, PairTables[] parts, BlockMap map)
    {
        var size = parts.Sum(part => part.sampleSize);
        return new(
            responses,
            parts[0].Steps,
            size,
            0,
            (_, _) => 0,
            map,
            size / parts.Max(part => part.sampleSize / part.simulated)
        )
        {
            Parts = parts,
        };
    }

    private static Reported<PairTables> Within(Responses responses, Func<PairTables> tables) =>
        responses.ItemCount <= InferenceLimits.PairedItems
            ? Reported<PairTables>.Of(tables())
            : Reported<PairTables>.Not($"item pairs are limited to tests of {InferenceLimits.PairedItems} items");

    /// <summary>The items, as (j, j), and the pairs j &lt; k that enough persons answered.</summary>
    public IEnumerable<(int First, int Second)> Margins() =>
        Enumerable
            .Range(0, items)
            .SelectMany(k => Enumerable.Range(0, k + 1).Select(j => (j, k)))
            .Where(pair => pair.j == pair.k || Steps.ItemOf(pair.j) != Steps.ItemOf(pair.k))
            .Where(pair => Persons(pair.j, pair.k) > LeastPersons - 1e-6);

    public double Persons(int j, int k) => Complete ? sampleSize : observed.At(items + j, items + k);

    public double MeanPersons() => Margins().Average(margin => Persons(margin.First, margin.Second));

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
                    ExpectedTable(j, k)
                );
            })
            .Where(pair => pair.Observed.Varies && pair.Expected.Varies);

    private Fourfold ExpectedTable(int j, int k)
    {
        double Of(int a, int b) =>
            Parts.Length == 0
                ? Expected(a, b)
                : Parts.Sum(part => part.Persons(j, k) * part.Expected(a, b)) / Persons(j, k);
        return new(Of(j, k), Of(j, j), Of(k, k));
    }

    private double Share(int item, int other) =>
        observed.At(item, Complete ? item : items + other) / Persons(item, other);
}
