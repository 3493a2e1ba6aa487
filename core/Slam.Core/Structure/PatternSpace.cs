namespace Slam.Core;

/// <summary>
/// The patterns that a fit may select: those that a list and prerequisites allow, one for each class that the test
/// cannot tell apart. A class stands as its least allowed member, or its greatest when all items are DINO.
/// </summary>
internal sealed record PatternSpace
{
    // The setting that a caller gave the list as.
    private const string AllowedName = "AllowedPatterns";

    private readonly bool dual;
    private readonly bool mixedGates;

    // Every class is a union of generators; under DINO, the complement of one.
    private readonly AttributePattern[] generators;

    // Attributes that the test sees only together with others, and the generators that hold each.
    private readonly (int Attribute, int[][] Generators)[] unseenAlone;
    private readonly Dictionary<ValueList<int>, AttributePattern>? listed;

    public PatternSpace(
        MeasurementModel measurement,
        ValueList<AttributePattern> allowed,
        ValueList<Prerequisite> edges
    )
    {
        var (q, models) = (measurement.Q, measurement.Models);
        (Measurement, Order) = (measurement, Prerequisites.From(q.AttributeCount, edges));
        dual = models.All(model => model.Gate == Gate.Disjunctive);
        mixedGates = !dual && models.Any(model => model.Gate == Gate.Disjunctive);
        bool ActsAsOne(int j) => dual || (models[j].IsTwoParameter && models[j].Gate == Gate.Conjunctive);
        AttributePattern Single(int k) => AttributePattern.FromAttributes(q.AttributeCount, [k]);
        generators =
        [
            .. Enumerable
                .Range(0, q.ItemCount)
                .SelectMany(j => ActsAsOne(j) ? [q.Rows[j]] : q.AttributesOfItem[j].Select(Single))
                .Select(Close)
                .Where(generator => generator.Count > 0)
                .Distinct(),
        ];
        var known = generators.ToHashSet();
        unseenAlone =
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .Where(k => !known.Contains(Close(Single(k))))
                .Select(k => (k, generators.Where(g => g.Has(k)).Select(g => g.Attributes.Items).ToArray())),
        ];
        if (allowed.Count > 0)
        {
            listed = ByClass(q.CheckedPatterns(allowed, AllowedName).Where(Order.Allows));
            Refusal.Unless(listed.Count > 0, AllowedName, "No allowed pattern respects the prerequisites.");
            Listed = [.. listed.Values.Order()];
        }
    }

    public MeasurementModel Measurement { get; }

    public Prerequisites Order { get; }

    /// <summary>The classes of the given list; null without one.</summary>
    public ValueList<AttributePattern>? Listed { get; }

    public bool Equals(PatternSpace? other) =>
        other is not null && (Measurement, Order, Listed) == (other.Measurement, other.Order, other.Listed);

    public override int GetHashCode() => Measurement.GetHashCode();

    /// <summary>All classes in order; null if there are more than the limit.</summary>
    public ValueList<AttributePattern>? Classes(int limit)
    {
        if (Listed is not null)
        {
            return Listed.Count <= limit ? Listed : null;
        }

        var unions = EquivalenceClasses.Unions(Measurement.Q.AttributeCount, generators, limit);
        return unions is null ? null
            : mixedGates ? [.. ByClass(unions).Values.Order()]
            : [.. unions.Select(Mirror).Order()];
    }

    /// <summary>
    /// The logarithm of the size of the space when its classes are not listed; K log 2 if nothing restricts it.
    /// </summary>
    public double LogSize() =>
        Listed is not null
            ? Math.Log(Listed.Count)
            : new PrerequisiteForest(Order, Enumerable.Range(0, Order.AttributeCount)).LogCount;

    /// <summary>The representative of an allowed pattern's class; null if the pattern is not allowed.</summary>
    public AttributePattern? Representative(AttributePattern pattern)
    {
        if (listed is not null)
        {
            return listed.GetValueOrDefault(Signature(pattern));
        }

        if (!Order.Allows(pattern))
        {
            return null;
        }

        var least = Mirror(pattern);
        var words = least.Words;
        foreach (var (attribute, holders) in unseenAlone)
        {
            if (
                least.Has(attribute)
                && !Array.Exists(holders, holder => Array.TrueForAll(holder, k => Bits.Get(words, k) == 1))
            )
            {
                least = least.Flip(attribute);
            }
        }

        return mixedGates ? WithoutIdle(least) : Mirror(least);
    }

    /// <summary>The representative of an allowed pattern close to this one.</summary>
    public AttributePattern Nearest(AttributePattern pattern)
    {
        if (Listed is not null)
        {
            return Representative(pattern) ?? Listed.MinBy(pattern.DistanceTo)!;
        }

        var (above, below) = (
            Order.WithPrerequisites(pattern),
            Order.WithDependents(pattern.Complement()).Complement()
        );
        return Representative(above.DistanceTo(pattern) <= below.DistanceTo(pattern) ? above : below)!;
    }

    private AttributePattern Close(AttributePattern pattern) =>
        dual ? Order.WithDependents(pattern) : Order.WithPrerequisites(pattern);

    private AttributePattern Mirror(AttributePattern pattern) => dual ? pattern.Complement() : pattern;

    private ValueList<int> Signature(AttributePattern pattern) =>
        [.. Enumerable.Range(0, Measurement.Q.ItemCount).Select(j => Measurement.SlotOf(j, pattern.Words))];

    private Dictionary<ValueList<int>, AttributePattern> ByClass(IEnumerable<AttributePattern> patterns) =>
        patterns
            .GroupBy(Signature)
            .ToDictionary(
                combination => combination.Key,
                combination => combination.Order().MinBy(p => Mirror(p).Count)!
            );

    // With both gates a class need not have one least member; this reaches a minimal one.
    private AttributePattern WithoutIdle(AttributePattern pattern)
    {
        foreach (var k in pattern.Attributes)
        {
            var smaller = pattern.Flip(k);
            if (
                Order.Allows(smaller)
                && Array.TrueForAll(Measurement.Q.ItemsOfAttribute[k], j =>
                    Measurement.SlotOf(j, smaller.Words) == Measurement.SlotOf(j, pattern.Words)
                )
            )
            {
                return WithoutIdle(smaller);
            }
        }

        return pattern;
    }
}
