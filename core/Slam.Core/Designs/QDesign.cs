namespace Slam.Core;

/// <summary>How a simulation gets its Q-matrix: fixed, or drawn anew for each data set. Equal by content.</summary>
public sealed record QDesign
{
    private readonly string name;
    private readonly QMatrix? given;
    private readonly int mostRequired;
    private readonly int anchors;
    private readonly int leastRequired;

    private QDesign(string name, QMatrix q) =>
        (this.name, given, ItemCount, AttributeCount) = (name, q, q.ItemCount, q.AttributeCount);

    private QDesign(int attributes, int items, int mostRequired, int anchors = 0, int leastRequired = 1) =>
        (name, AttributeCount, ItemCount, this.mostRequired, this.anchors, this.leastRequired) = (
            leastRequired > 1 ? "two blocks"
            : anchors > 0 ? "anchored"
            : "random",
            attributes,
            items,
            mostRequired,
            anchors,
            leastRequired
        );

    /// <summary>The number of attributes, K.</summary>
    public int AttributeCount { get; }

    /// <summary>The number of items, J.</summary>
    public int ItemCount { get; }

    /// <summary>
    /// The 3K items of the paper's Table 1, (Q1, Q2, Q3): row k of the blocks requires attribute k, then k and k + 1,
    /// then k − 1, k and k + 1, as far as those exist.
    /// </summary>
    public static QDesign TwoParameter(int attributes) => new("Q1 Q2 Q3", Bands(attributes, [(0, 0), (0, 1), (1, 1)]));

    /// <summary>The 3K items of the paper's Table 2, (Q1, Q2, Q2).</summary>
    public static QDesign AllEffect(int attributes) => new("Q1 Q2 Q2", Bands(attributes, [(0, 0), (0, 1), (0, 1)]));

    /// <summary>This matrix in every data set.</summary>
    public static QDesign FromMatrix(QMatrix q) => new("given", q);

    /// <summary>
    /// Item j requires attribute j mod K and a uniform number of random others, up to <paramref name="mostRequired"/>
    /// in all. An attribute need not have an item to itself, so patterns can be equivalent under DINA and DINO.
    /// </summary>
    public static QDesign Random(int attributes, int items, int mostRequired = 3) =>
        new(
            Require.InRange(attributes, 1, Limits.Attributes),
            Require.InRange(items, attributes, Limits.Items),
            Math.Min(Require.InRange(mostRequired, 1, Limits.Attributes), attributes)
        );

    /// <summary>4K items: two for each attribute alone, then 2K that require one to three random attributes.</summary>
    public static QDesign Anchored(int attributes) => Anchored(attributes, 4 * attributes);

    /// <summary>The same with more items of random attributes.</summary>
    internal static QDesign Anchored(int attributes, int items) =>
        new(Require.InRange(attributes, 1, Limits.Attributes), items, Math.Min(3, attributes), 2 * attributes);

    /// <summary>4K items: two identity blocks, then 2K items that require two or three random attributes.</summary>
    public static QDesign TwoBlocks(int attributes) =>
        new(
            Require.InRange(attributes, 2, Limits.Attributes),
            4 * attributes,
            Math.Min(3, attributes),
            2 * attributes,
            2
        );

    /// <summary>The matrix for this key.</summary>
    public QMatrix Draw(RandomKey key) =>
        given ?? QMatrix.FromPatterns(Enumerable.Range(0, ItemCount).Select(j => RandomRow(j, key.Split(j))));

    /// <summary>The kind and the shape.</summary>
    public override string ToString() =>
        $"{name}, {ItemCount} x {AttributeCount}" + (given is null ? $", up to {mostRequired} an item" : "");

    private static QMatrix Bands(int attributes, (int Before, int After)[] blocks) =>
        QMatrix.FromPatterns(
            from block in blocks
            from k in Enumerable.Range(0, Require.InRange(attributes, 1, Limits.Attributes))
            let band = Enumerable.Range(k - block.Before, block.Before + block.After + 1)
            select AttributePattern.FromAttributes(attributes, band.Where(other => other >= 0 && other < attributes))
        );

    private AttributePattern RandomRow(int item, RandomKey key)
    {
        var random = key.Stream();
        HashSet<int> required = anchors == 0 || item < anchors ? [item % AttributeCount] : [];
        for (
            var count = item < anchors ? 1 : leastRequired + random.NextInt(mostRequired - leastRequired + 1);
            required.Count < count;

        )
        {
            required.Add(random.NextInt(AttributeCount));
        }

        return AttributePattern.FromAttributes(AttributeCount, required);
    }
}
