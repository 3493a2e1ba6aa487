namespace Slam.Core;

/// <summary>A network model and some persons' answers, in the shape that a <see cref="ChainBatch"/> reads.</summary>
internal sealed class BatchTables
{
    // A batch pays for every literal of every item, and a single chain only for its answers, but this much more for each.
    private const double LiteralsAnAnswer = 40;

    private BatchTables(NetworkTables tables, ItemTerms terms, ChainRows rows, BlockMap map)
    {
        (Tables, Terms, Rows, Answers) = (tables, terms, rows, rows.Batches(map));
        (Coefficients, Order) = (terms.Coefficients(tables.Answers), tables.Model.Network.Order.Items);
        Nodes = new Node[Order.Length];
        for (var k = 0; k < Nodes.Length; k++)
        {
            var node = tables.Model.Network.Nodes.Items[k];
            Nodes[k] = new(
                node.Parents.Items,
                tables.Model.Network.Children.Items[k].Items,
                (float)node.Intercept,
                (float)node.Slope,
                tables.Nodes[4 * k][0],
                tables.Nodes[(4 * k) + 1][0],
                node.Leak < Chain.TightLeak
            );
        }
    }

    public NetworkTables Tables { get; }

    public ItemTerms Terms { get; }

    /// <inheritdoc cref="ItemTerms.Coefficients"/>
    public float[] Coefficients { get; }

    public ChainRows Rows { get; }

    public AnswerBatches Answers { get; }

    public Node[] Nodes { get; }

    /// <summary>The attributes, each after its parents.</summary>
    public int[] Order { get; }

    /// <summary>Null where single chains are quicker, as on a log, or where the items depend on the ability.</summary>
    public static BatchTables? Of(NetworkTables tables, ChainRows rows, BlockMap map) =>
        !tables.Model.HasGeneralAbility
        && ItemTerms.Within(
            tables.Cells,
            (LiteralsAnAnswer * rows.AnswerCount / rows.Count) - (4 * tables.Model.Q.AttributeCount)
        )
            is { } terms
            ? new(tables, terms, rows, map)
            : null;

    /// <summary>A node, with the logarithms of the chances of lacking and of holding its attribute while a parent is lacking.</summary>
    internal readonly record struct Node(
        int[] Parents,
        int[] Children,
        float Intercept,
        float Slope,
        float LogClosed,
        float LogLeak,
        bool IsTight
    );
}
