namespace Slam.Core;

/// <summary>
/// A person's gradient under a network, as the mean of the gradients given the sampler's draws. Each node has three
/// parameters: the intercept, the slope and the log-odds of the leak. The mean ability comes last.
/// </summary>
internal sealed class SampledScore(NetworkTables tables, ModelScore parameters)
{
    // The noise of a mean counts as information, so it must be small.
    private const int Sweeps = 128;
    private const int Stride = 2;

    private readonly FreeParameters free = parameters.Free;
    private readonly Network network = tables.Model.Network;
    private readonly AbilityLanes[] chances =
    [
        .. tables.Cells.Slots.Select((_, state) => tables.Chance((2 * state) + 1)),
    ];

    public LowerTriangle.VectorSource Of(Responses responses)
    {
        var posterior = new PersonPosterior(tables, Sweeps, withAllEdges: false);
        return (person, score) =>
        {
            if (!responses.IsInformative(person))
            {
                return 0;
            }

            posterior.Load(responses, person);
            var own = score[free.ItemCount..];
            for (var sweep = 0; sweep < Sweeps; sweep += Stride)
            {
                var abilities = posterior.AbilitiesAt(sweep) * ((float)Stride / Sweeps);
                AddItems(posterior.Chain.Graph, posterior.Draw(sweep), abilities, score);
                AddNodes(posterior.Chain.Attributes, posterior.Draw(sweep), abilities, own);
            }

            own[(3 * network.AttributeCount)..].Fill(network.Ability.Score(posterior.Abilities));
            foreach (var parameter in parameters.Structure.Fixed)
            {
                own[parameter] = 0;
            }

            return responses.Weight(person);
        };
    }

    private void AddItems(PersonGraph graph, ReadOnlySpan<ulong> pattern, AbilityLanes abilities, Span<double> score)
    {
        for (var answer = 0; answer < graph.AnswerCount; answer++)
        {
            var item = graph.ItemOf(answer);
            var cell = graph.FirstCells[answer] + tables.Cells.Offset(item, pattern);
            var (slot, residual) = (
                tables.Cells.Slots[cell >> 1],
                abilities * (AbilityLanes.Fill(cell & 1) - chances[cell >> 1])
            );
            score.Add(free.Slopes[slot], residual.Sum() / (free.Theta[slot] * (1 - free.Theta[slot])));
            if (tables.Model.HasGeneralAbility && !tables.Model.Measurement.IsHeld(item))
            {
                score[free.Firsts[item + 1] - 1] += (residual * AbilityLanes.Abilities).Sum();
            }
        }
    }

    private void AddNodes(
        ReadOnlySpan<int> sampled,
        ReadOnlySpan<ulong> pattern,
        AbilityLanes abilities,
        Span<double> score
    )
    {
        foreach (var k in sampled)
        {
            var (node, held) = (network.Nodes.Items[k], Bits.Get(pattern, k));
            if (node.IsOpen(pattern))
            {
                var residual = abilities * (AbilityLanes.Fill(held) - tables.Chances[k]);
                score[3 * k] += residual.Sum();
                score[(3 * k) + 1] += (residual * AbilityLanes.Abilities).Sum();
            }
            else
            {
                score[(3 * k) + 2] += abilities.Sum() * (held - node.Leak);
            }
        }
    }
}
