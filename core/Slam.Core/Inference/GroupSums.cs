namespace Slam.Core;

/// <summary>One group's posteriors under either population, as the inference over all groups needs them.</summary>
internal sealed class GroupSums
{
    private const double Step = 0.01;
    private const double LeastLeaking = 5;

    public GroupSums(GroupFit group, Responses responses, BlockMap map)
    {
        (Group, Responses, var test) = (group, responses, group.Model.Measurement);
        var (successes, trials) = (new double[test.TotalGroups], new double[test.TotalGroups]);
        if (group.Network.IsAvailable)
        {
            Network = new(group.Network.Value.Model, responses, map);
            foreach (var (cell, answers) in Network.Cells.Index())
            {
                successes[Network.Tables.Cells.Slots[cell >> 1]] += (cell & 1) * answers.Sum();
            }

            trials = Network.Trials();
        }
        else
        {
            List = new(group.Model, responses, map);
            foreach (var (l, pattern) in group.Model.Patterns.Index())
            {
                for (var j = 0; j < test.Q.ItemCount; j++)
                {
                    successes[test.SlotOf(j, pattern.Words)] += List.Successes(l, j);
                    trials[test.SlotOf(j, pattern.Words)] += List.Trials(l, j);
                }
            }
        }

        Counts = ItemCounts.Own(test, successes, trials);
    }

    public GroupFit Group { get; }

    public Responses Responses { get; }

    /// <summary>Null under a network.</summary>
    public ExpectedCounts? List { get; }

    /// <summary>Null under a list.</summary>
    public NetworkCounts? Network { get; }

    public ItemCounts Counts { get; }

    public double[] Accuracies => List?.Accuracies ?? Network!.Accuracies;

    /// <summary>The group's parameters and gradients. Everybody's trials give the items' parameters the same places in every group.</summary>
    public (FreeParameters Free, Func<Responses, LowerTriangle.VectorSource> Of) GradientsWith(double[] trials)
    {
        if (List is not null)
        {
            var listed = new Gradients(List, trials);
            return (listed.Free, listed.Of);
        }

        var sampled = new NetworkGradients(Network!, trials);
        int[] held = [.. Enumerable.Range(0, Group.Model.Q.AttributeCount).Where(HasFixedLeak)];
        LowerTriangle.VectorSource Of(Responses responses)
        {
            var source = sampled.Of(responses);
            return (person, gradient) =>
            {
                var weight = source(person, gradient);
                foreach (var k in held)
                {
                    gradient[sampled.Free.ItemCount + (3 * k) + 2] = 0;
                }

                return weight;
            };
        }

        return (sampled.Free, Of);
    }

    /// <summary>About this many persons from the group's model, who leave out the items that its own left out.</summary>
    public Responses Draw(double persons, RandomKey key)
    {
        var scale = persons / Responses.TotalWeight;
        var replicas = new Replicas(
            Responses.WithWeights(Enumerable.Range(0, Responses.PersonCount).Select(i => scale * Responses.Weight(i))),
            Group.Model.Q.Steps
        );
        return List is null ? replicas.Draw(Network!.Model, key) : replicas.Draw(List.Model, key);
    }

    /// <summary>For each attribute, the derivatives of its mastery in the population's parameters.</summary>
    public double[][] MasterySlopes(FreeParameters free, BlockMap map)
    {
        var attributes = Enumerable.Range(0, Group.Model.Q.AttributeCount);
        if (List is { Model.Patterns: var patterns })
        {
            double Slope(int l, int k) => Bits.Get(patterns[l].Words, k) - Bits.Get(patterns[free.Largest].Words, k);
            return [.. attributes.Select(k => free.Patterns.Select(l => Slope(l, k)).ToArray())];
        }

        // By central differences, in the order of NetworkGradients.
        var network = Network!.Model.Network;
        var byParameter = map.Map(3 * network.AttributeCount, index =>
        {
            NetworkNode Moved(NetworkNode node, double step) =>
                (index % 3) switch
                {
                    0 => node with { Intercept = node.Intercept + step },
                    1 => node with { Slope = node.Slope + step },
                    _ when HasFixedLeak(index / 3) => node,
                    _ => node with { Leak = node.Leak + (step * node.Leak * (1 - node.Leak)) },
                };
            ValueList<double> At(double step) =>
                network
                    .WithValues([.. network.Nodes.Select((node, k) => k == index / 3 ? Moved(node, step) : node)])
                    .Mastery();
            return At(Step).Zip(At(-Step), (up, down) => (up - down) / (2 * Step)).ToArray();
        });
        return [.. attributes.Select(k => Array.ConvertAll(byParameter, slopes => Significant(slopes[k])))];
    }

    // A leak that lets next to nobody through is on its boundary. Its gradient then only says who lacks the parent, and
    // would seem able to make up for the parent's own mastery.
    private bool HasFixedLeak(int attribute) =>
        Network!.Model.Network.Nodes[attribute].Leak * Responses.TotalWeight < LeastLeaking;

    // A difference of sums in single precision is not quite 0 where it should be.
    private static double Significant(double slope) => Math.Abs(slope) < 1e-4 ? 0 : slope;
}
