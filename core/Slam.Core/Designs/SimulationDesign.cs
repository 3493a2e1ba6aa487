namespace Slam.Core;

/// <summary>
/// A recipe for simulated data. The defaults are those of section 5 of the paper: ten random patterns with equal
/// shares, and DINA items with noise 0.2. Immutable; equal by content.
/// </summary>
public sealed record SimulationDesign
{
    /// <summary>The Q-matrix, or how it is drawn.</summary>
    public required QDesign Q { get; init; }

    /// <summary>
    /// Every item's model. GDINA and LCDM items have equal main effects and interactions on their link.
    /// </summary>
    public ItemModel Model { get; init; } = ItemModel.Dina;

    /// <summary>The number of persons, N.</summary>
    public int Persons
    {
        get;
        init => field = Require.InRange(value, 1, Array.MaxLength, nameof(Persons));
    } = 1000;

    /// <summary>
    /// θ⁻ = 1 − θ⁺: the chance of a right answer with no required attribute, and of a wrong one with all.
    /// </summary>
    public double Noise
    {
        get;
        init => field = Require.Number(value, value is > 0 and < 0.5, "between 0 and 0.5", nameof(Noise));
    } = 0.2;

    /// <summary>Each item's guess and slip are drawn uniformly from within this distance of the noise.</summary>
    public double NoiseSpread
    {
        get;
        init => field = Require.Number(value, value >= 0, "at least 0", nameof(NoiseSpread));
    }

    /// <summary>The chance that an answer is missing, completely at random.</summary>
    public double MissingRate
    {
        get;
        init => field = Require.Number(value, value is >= 0 and < 1, "at least 0 and below 1", nameof(MissingRate));
    }

    /// <summary>The true patterns. Empty draws them at random, under the next five settings.</summary>
    public ValueList<AttributePattern> Patterns { get; init; } = [];

    /// <summary>
    /// How many patterns to draw. 0 means the paper's ten, or all that are allowed if those are fewer.
    /// </summary>
    public int PatternCount
    {
        get;
        init => field = Require.InRange(value, 0, 1 << 20, nameof(PatternCount));
    }

    /// <summary>Prerequisites that every true pattern respects.</summary>
    public ValueList<Prerequisite> Prerequisites { get; init; } = [];

    /// <summary>How many of the patterns are made by flipping one attribute of another.</summary>
    public int Neighbours
    {
        get;
        init => field = Require.InRange(value, 0, int.MaxValue, nameof(Neighbours));
    }

    /// <summary>How many attributes every true pattern has, besides those it has by chance.</summary>
    public int SharedAttributes
    {
        get;
        init => field = Require.InRange(value, 0, Limits.Attributes, nameof(SharedAttributes));
    }

    /// <summary>How many attributes every true pattern lacks, besides those it lacks by chance.</summary>
    public int AbsentAttributes
    {
        get;
        init => field = Require.InRange(value, 0, Limits.Attributes, nameof(AbsentAttributes));
    }

    /// <summary>The patterns' shares in order, in any unit. Empty leaves them to the next two settings.</summary>
    public ValueList<double> Shares { get; init; } = [];

    /// <summary>
    /// The first pattern's share over the last one's, a rare one aside; the shares fall geometrically.
    /// </summary>
    public double ShareRatio
    {
        get;
        init => field = Require.Number(value, value >= 1, "at least 1", nameof(ShareRatio));
    } = 1;

    /// <summary>If positive, the share of the last pattern, such as 0.001.</summary>
    public double RareShare
    {
        get;
        init => field = Require.Number(value, value is >= 0 and < 1, "at least 0 and below 1", nameof(RareShare));
    }

    /// <summary>The default design on this Q.</summary>
    public static SimulationDesign From(QDesign q) => new() { Q = q };

    /// <summary>A cell of the paper's Table 1: DINA items on (Q1, Q2, Q3).</summary>
    public static SimulationDesign TwoParameter(int attributes, int persons, double noise) =>
        new()
        {
            Q = QDesign.TwoParameter(attributes),
            Persons = persons,
            Noise = noise,
        };

    /// <summary>
    /// A cell of the paper's Table 2: GDINA items on (Q1, Q2, Q2). The table's caption gives noise 0.1 and the text
    /// 0.2; the table's figures come from 0.1.
    /// </summary>
    public static SimulationDesign AllEffect(int attributes, int persons, double noise = 0.1) =>
        new()
        {
            Q = QDesign.AllEffect(attributes),
            Model = ItemModel.Gdina,
            Persons = persons,
            Noise = noise,
        };

    /// <summary>This design with another Q.</summary>
    public SimulationDesign WithQ(QDesign q) => this with { Q = q };

    /// <summary>This design with another item model.</summary>
    public SimulationDesign WithModel(ItemModel model) => this with { Model = model };

    /// <summary>This design with another N.</summary>
    public SimulationDesign WithPersons(int persons) => this with { Persons = persons };

    /// <summary>This design with another noise.</summary>
    public SimulationDesign WithNoise(double noise) => this with { Noise = noise };

    /// <summary>This design with another spread of the noise.</summary>
    public SimulationDesign WithNoiseSpread(double spread) => this with { NoiseSpread = spread };

    /// <summary>This design with another rate of missing answers.</summary>
    public SimulationDesign WithMissingRate(double rate) => this with { MissingRate = rate };

    /// <summary>This design with these true patterns.</summary>
    public SimulationDesign WithPatterns(IEnumerable<AttributePattern> patterns) =>
        this with
        {
            Patterns = ValueList.From(patterns),
        };

    /// <summary>This design with another number of true patterns.</summary>
    public SimulationDesign WithPatternCount(int count) => this with { PatternCount = count };

    /// <summary>This design with other prerequisites.</summary>
    public SimulationDesign WithPrerequisites(IEnumerable<Prerequisite> prerequisites) =>
        this with
        {
            Prerequisites = ValueList.From(prerequisites),
        };

    /// <summary>This design with another number of neighbours.</summary>
    public SimulationDesign WithNeighbours(int count) => this with { Neighbours = count };

    /// <summary>This design with another number of shared attributes.</summary>
    public SimulationDesign WithSharedAttributes(int count) => this with { SharedAttributes = count };

    /// <summary>This design with another number of absent attributes.</summary>
    public SimulationDesign WithAbsentAttributes(int count) => this with { AbsentAttributes = count };

    /// <summary>This design with these shares. Their number also sets how many patterns are drawn.</summary>
    public SimulationDesign WithShares(IEnumerable<double> shares) => this with { Shares = ValueList.From(shares) };

    /// <summary>This design with another ratio of shares.</summary>
    public SimulationDesign WithShareRatio(double ratio) => this with { ShareRatio = ratio };

    /// <summary>This design with a rare last pattern.</summary>
    public SimulationDesign WithRareShare(double share) => this with { RareShare = share };

    /// <summary>The true model of <see cref="Draw"/> with this key. It does not depend on N.</summary>
    /// <exception cref="ArgumentException">The settings contradict each other.</exception>
    public SlamModel DrawModel(RandomKey key)
    {
        var test = MeasurementModel.From(Q.Draw(key.Split(0)), Model);
        var patterns = Patterns.Count > 0 ? GivenPatterns() : PatternDraw.Of(this, key.Split(1));
        var shares = Shares.Count > 0 ? GivenShares(patterns.Count) : FallingShares(patterns.Count);
        return SlamModel.From(ItemDraw.Of(test, Noise, NoiseSpread, key.Split(2)), patterns, shares);
    }

    /// <summary>A true model and the answers of N persons from it.</summary>
    /// <exception cref="ArgumentException">The settings contradict each other.</exception>
    public Simulation Draw(RandomKey key) => Simulation.Draw(DrawModel(key), Persons, PersonsKey(key), MissingRate);

    internal static RandomKey PersonsKey(RandomKey key) => key.Split(3);

    private ValueList<AttributePattern> GivenPatterns()
    {
        Refusal.Unless(
            PatternCount + Prerequisites.Count + SharedAttributes + AbsentAttributes == 0 && Neighbours == 0,
            nameof(Patterns),
            "Give either the true patterns or the rules for drawing them, not both."
        );
        return Patterns;
    }

    private double[] GivenShares(int count)
    {
        var total = Shares.Sum();
        Refusal.Unless(
            ShareRatio == 1 && RareShare == 0,
            nameof(Shares),
            "Give either the shares or a rule for them, not both."
        );
        Refusal.Unless(
            Shares.Count == count && Shares.All(share => share > 0) && double.IsFinite(total),
            nameof(Shares),
            $"Give {count} positive shares, one for each pattern."
        );
        return [.. Shares.Select(share => share / total)];
    }

    private double[] FallingShares(int count)
    {
        var common = RareShare > 0 ? count - 1 : count;
        Refusal.Unless(common > 0, nameof(RareShare), "A rare pattern needs at least one other pattern.");
        double[] sizes =
        [
            .. Enumerable.Range(0, common).Select(l => Math.Pow(ShareRatio, -l / Math.Max(common - 1.0, 1))),
        ];
        var total = sizes.Sum();
        var shares = sizes.Select(size => size * (1 - RareShare) / total);
        return RareShare > 0 ? [.. shares, RareShare] : [.. shares];
    }
}
