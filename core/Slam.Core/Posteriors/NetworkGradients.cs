namespace Slam.Core;

/// <summary>
/// The gradients of the persons' log-likelihoods under a network: the means of the gradients given the sampler's draws
/// (Fisher's identity). After the items' parameters come three for each node, and then the items' ability slopes.
/// </summary>
internal sealed class NetworkGradients
{
    // The noise of a mean counts as information, so it must be small.
    private const int Sweeps = 128;
    private const int Stride = 2;

    private readonly NetworkCounts counts;
    private readonly Levels[] chances;
    private readonly Levels[] rates;

    public NetworkGradients(NetworkCounts counts, double[]? trials = null)
    {
        (this.counts, var model) = (counts, counts.Model);
        Free = new(
            model.Items,
            trials ?? counts.Trials(),
            Gradients.LeastPersons,
            (3 * model.Q.AttributeCount) + model.AbilitySlopes.Count
        );
        chances = [.. counts.Tables.Cells.Slots.Select((_, state) => counts.Chance(2 * state))];
        rates = [.. model.Network.Nodes.Select(node => Levels.Logistic((float)node.Intercept, (float)node.Slope))];
    }

    public FreeParameters Free { get; }

    public LowerTriangle.VectorSource Of(Responses responses)
    {
        var posterior = new PersonPosterior(counts.Tables, Sweeps, withAllEdges: false);
        return (person, score) =>
        {
            if (!responses.IsInformative(person))
            {
                return 0;
            }

            posterior.Run(responses, person, default);
            for (var sweep = 0; sweep < Sweeps; sweep += Stride)
            {
                var abilities = posterior.AbilitiesAt(sweep) * ((float)Stride / Sweeps);
                AddItems(posterior.Chain.Graph, posterior.Draw(sweep), abilities, score);
                AddNodes(posterior.Chain.Graph, posterior.Draw(sweep), abilities, score[Free.ItemCount..]);
            }

            return responses.Weight(person);
        };
    }

    private void AddItems(PersonGraph graph, ReadOnlySpan<ulong> pattern, Levels abilities, Span<double> score)
    {
        var (cells, slopes) = (counts.Tables.Cells, Free.ItemCount + (3 * rates.Length));
        for (var answer = 0; answer < graph.AnswerCount; answer++)
        {
            var cell = NetworkCounts.CellOf(cells, graph, answer, pattern);
            var (slot, residual) = (cells.Slots[cell >> 1], abilities * (Levels.Fill(cell & 1) - chances[cell >> 1]));
            var rise = residual.Sum() / (Free.Theta[slot] * (1 - Free.Theta[slot]));
            foreach (var slope in Free.Slopes[slot])
            {
                score[slope.Parameter] += slope.Value * rise;
            }

            if (counts.Model.HasGeneralAbility)
            {
                score[slopes + graph.ItemOf(answer)] += (residual * Levels.Abilities).Sum();
            }
        }
    }

    // The intercept, the slope, and the log-odds of the leak.
    private void AddNodes(PersonGraph graph, ReadOnlySpan<ulong> pattern, Levels abilities, Span<double> score)
    {
        foreach (var k in graph.Attributes.AsSpan(0, graph.AttributeCount))
        {
            var (node, held) = (counts.Model.Network.Nodes.Items[k], Bits.Get(pattern, k));
            if (node.IsOpen(pattern))
            {
                var residual = abilities * (Levels.Fill(held) - rates[k]);
                score[3 * k] += residual.Sum();
                score[(3 * k) + 1] += (residual * Levels.Abilities).Sum();
            }
            else
            {
                score[(3 * k) + 2] += abilities.Sum() * (held - node.Leak);
            }
        }
    }
}
