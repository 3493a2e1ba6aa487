namespace Slam.Core;

/// <summary>
/// The <see cref="PersonGraph"/> of every chain of a log. Making one costs more than the sweeps of a step, and it stays
/// true for as long as Q and the edges do.
/// </summary>
internal sealed class KeptGraphs
{
    private const int BlockSize = 256;

    // They take about twenty bytes an answer.
    private const int MostAnswers = 1 << 21;

    private readonly ItemCells cells;
    private readonly Network network;
    private readonly ChainRows chains;
    private readonly PersonGraph[] graphs;

    private KeptGraphs(ItemCells cells, Network network, ChainRows chains, BlockMap map)
    {
        (this.cells, this.network, this.chains, graphs) = (cells, network, chains, new PersonGraph[chains.Count]);
        map.Run((chains.Count + BlockSize - 1) / BlockSize, block =>
        {
            var graph = new PersonGraph(cells, network, withAllEdges: false);
            for (var c = block * BlockSize; c < Math.Min(chains.Count, (block + 1) * BlockSize); c++)
            {
                graph.Load(chains.Responses, chains.Rows.Items[c]);
                graphs[c] = graph.Kept();
            }
        });
    }

    public PersonGraph this[int chain] => graphs[chain];

    /// <summary>The earlier graphs if they are still true, or new ones. Null for complete answers, which share one, and for very many.</summary>
    public static KeptGraphs? Of(KeptGraphs? earlier, NetworkTables tables, ChainRows chains, BlockMap map) =>
        !chains.Responses.HasMissing || chains.AnswerCount > MostAnswers ? null
        : earlier is not null
        && ReferenceEquals(earlier.chains, chains)
        && earlier.cells == tables.Cells
        && earlier.network.Children == tables.Model.Network.Children
            ? earlier
        : new(tables.Cells, tables.Model.Network, chains, map);
}
