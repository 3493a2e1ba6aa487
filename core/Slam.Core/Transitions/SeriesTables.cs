namespace Slam.Core;

/// <summary>The items as a <see cref="SeriesChain"/> reads them.</summary>
internal sealed class SeriesItems
{
    public SeriesItems(ItemCells cells, double[] theta)
    {
        var q = cells.Measurement.Q;
        (Cells, Logs) = (
            cells,
            [
                .. cells
                    .Slots.SelectMany(slot => new[] { 1 - theta[slot], theta[slot] })
                    .Select(chance => (float)Math.Log(Math.Max(chance, 1e-8))),
            ]
        );
        Uses =
        [
            .. q.ItemsOfAttribute.Select(
                (items, k) =>
                    Array.ConvertAll(items, j => (j, cells.LinksOf(j)[Array.IndexOf(q.AttributesOfItem[j], k)].Stride))
            ),
        ];
    }

    public ItemCells Cells { get; }

    /// <summary>The logarithm of the probability of each cell's answer.</summary>
    public float[] Logs { get; }

    /// <summary>Each attribute's items, and by how many cells it moves them.</summary>
    public (int Item, int Stride)[][] Uses { get; }
}

/// <summary>A law's nodes as a <see cref="SeriesChain"/> reads them. A node's state is 4 × (network × K + attribute) + 2 × open + held.</summary>
internal sealed class SeriesTables
{
    // What never happens gets this probability, so that its logarithm is finite.
    private const double Never = 1e-30;

    public SeriesTables(AttributeTransitions law, SeriesItems items)
    {
        (Items, Graph, Occasions) = (items, law.Networks[0], law.OccasionCount);
        Logs =
        [
            .. law
                .Networks.SelectMany(network => network.Nodes)
                .SelectMany(node =>
                    new[]
                    {
                        AbilityLanes.Fill((float)Math.Log(1 - node.Leak)),
                        AbilityLanes.Fill((float)Math.Log(Math.Max(node.Leak, Never))),
                        AbilityLanes.LogLogistic((float)-node.Intercept, (float)-node.Slope),
                        AbilityLanes.LogLogistic((float)node.Intercept, (float)node.Slope),
                    }
                ),
        ];
        Chances =
        [
            .. Enumerable.Range(0, AbilityLanes.Count).Select(m => Array.ConvertAll(Logs, logs => Math.Exp(logs[m]))),
        ];
    }

    public SeriesItems Items { get; }

    public Network Graph { get; }

    public int Occasions { get; }

    /// <summary>The logarithm of each state's probability, at every point of the ability.</summary>
    public AbilityLanes[] Logs { get; }

    /// <summary>For each point, each state's probability.</summary>
    public double[][] Chances { get; }
}
