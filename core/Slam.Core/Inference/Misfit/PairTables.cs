namespace Slam.Core;

/// <summary>
/// The observed and the expected 2 x 2 table of every item pair, over the persons who answered both items.
/// </summary>
internal sealed class PairTables
{
    /// <summary>A pair that fewer persons answered together is left out of every statistic.</summary>
    internal const int LeastPersons = 10;

    private const int LeastSimulated = 16_000;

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
        double simulated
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

    // The items that are left out, since the model's margins are not those of the persons who were picked for them.
    private bool[] Routed { get; init; } = [];

    private bool Complete => observed.Length == items;

    /// <summary>Without a list of all patterns, the expected tables are those of simulated persons.</summary>
    public static Reported<PairTables> Of(PosteriorSums sums, Effort effort)
    {
        var (model, responses, all, items) = (
            sums.Model,
            sums.Responses,
            sums.Model.Enumerated,
            sums.Model.Q.ItemCount
        );

        // The tables cost persons times squared items, however few the answers.
        if (
            !all.IsAvailable
            && !effort.Affords(Effort.ItemPairs, ((2.0 * responses.PersonCount) + (LeastSimulated / 2)) * items * items)
            && PopulationSelection.IsLog(responses)
        )
        {
            return Reported<PairTables>.Not("a log of this size has too many item pairs");
        }

        var routed = RoutedItems.Of(responses, model.Q.Steps);
        if (routed.Contains(true) && routed.Count(isRouted => !isRouted) < 2)
        {
            return Reported<PairTables>.Not(
                "who answered an item depends on their other answers, as in an adaptive test"
            );
        }

        var affordable = effort.Times(Effort.ItemPairs, Math.Pow(items + 100, 2));
        var members = all.Match(
            list => list.Patterns.Count,
            _ => (int)Math.Max(LeastSimulated, Math.Min(16 * sums.SampleSize, affordable))
        );
        double Member(int index, Span<double> theta)
        {
            var random = new RandomKey(index).Stream();
            var (pattern, ability) = all.IsAvailable
                ? new(all.Value.Patterns[index], 0)
                : model.Draw((index + 0.5) / members, ref random);
            for (var j = 0; j < theta.Length; j++)
            {
                theta[j] = model.Items.Chance(j, pattern.Words, model.AbilitySlopes, ability);
            }

            return all.IsAvailable ? all.Value.Proportions[index] : 1.0 / members;
        }

        return items <= InferenceLimits.PairedItems
            ? Reported<PairTables>.Of(
                new(
                    responses,
                    model.Q.Steps,
                    sums.SampleSize,
                    members,
                    Member,
                    sums.Map,
                    all.IsAvailable ? double.PositiveInfinity : members
                )
                {
                    Routed = routed,
                }
            )
            : Reported<PairTables>.Not($"item pairs are limited to tests of {InferenceLimits.PairedItems} items");
    }

    /// <summary>Everybody's tables, with each group's expectation weighted by its persons who answered the pair.</summary>
    public static PairTables Added(Responses responses, PairTables[] parts, BlockMap map)
    {
        var size = parts.Sum(part => part.sampleSize);
        return parts is [var only]
            ? only
            : new(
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
                Routed = [.. parts[0].Routed.Select((_, j) => parts.Any(part => part.Routed[j]))],
            };
    }

    /// <summary>The items, as (j, j), and the pairs j &lt; k that enough persons answered, and who were not picked for them.</summary>
    public IEnumerable<(int First, int Second)> Margins() =>
        Enumerable
            .Range(0, items)
            .SelectMany(k => Enumerable.Range(0, k + 1).Select(j => (j, k)))
            .Where(pair => pair.j == pair.k || Steps.ItemOf(pair.j) != Steps.ItemOf(pair.k))
            .Where(pair => !Routed[pair.j] && !Routed[pair.k])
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
