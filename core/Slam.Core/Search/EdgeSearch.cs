namespace Slam.Core;

/// <summary>
/// Learns a network's graph by structural EM (Friedman 1998): on the chains' present patterns, each attribute adds, drops
/// or swaps parents among the attributes more common than it, at a cost of ½ log N + log K an edge.
/// </summary>
public static class EdgeSearch
{
    internal const int PooledIterations = 4;
    private const int MostMoves = 3;
    private const int MostParents = 6;

    // Of the possible parents, those with the strongest partial association get a regression of their own.
    private const int Finalists = 3;

    /// <summary>Four steps of stochastic EM, then the best parents for every attribute whose parents were not given.</summary>
    public static NetworkState Step(NetworkState state, BlockMap? map = null) => StepWithInfo(state, map).State;

    /// <summary>The state that <see cref="Step"/> gives, with the edges that changed.</summary>
    public static Transition<NetworkState, EdgeStep> StepWithInfo(NetworkState state, BlockMap? map = null)
    {
        var next = Revise(state, PooledIterations, map ?? BlockMap.Sequential);
        var (before, after) = (state.Model.Network.Edges, next.Model.Network.Edges);
        return new(next, new([.. after.Except(before)], [.. before.Except(after)]));
    }

    /// <summary>What an edge must add to the log-likelihood.</summary>
    internal static double Cost(double sampleSize, int attributes) =>
        (0.5 * Math.Log(Math.Max(sampleSize, 1))) + Math.Log(attributes);

    /// <summary>
    /// Some steps, and new parents from the draws of them all. With a blur, the shares' log-odds are moved at random by up to
    /// that much, so that an attribute which is about as common may become a parent too.
    /// </summary>
    internal static NetworkState Revise(NetworkState state, int iterations, BlockMap map, double blur = 0)
    {
        var drawn = NetworkEstimator.Drawing(state, iterations, map);
        return drawn[^1] with
        {
            Parts =
            [
                .. drawn[^1]
                    .Parts.Select(
                        (part, p) =>
                        {
                            var table = new DrawTable(
                                [.. drawn.Select(iteration => iteration.Parts[p])],
                                state.Key.Split(~state.Iteration)
                            );
                            var nodes = part.Network.Nodes;
                            var order = Order(state, nodes, table, blur);
                            var revised = new NetworkNode[order.Length];
                            map.Run(order.Length, rank =>
                                revised[order[rank]] = state.Given.Has(order[rank])
                                    ? nodes[order[rank]]
                                    : new Family(table, part.Rule, order[rank], order[..rank]).Best(nodes[order[rank]])
                            );
                            return part with
                            {
                                Network = new(ValueList.Own(revised)) { Ability = part.Network.Ability },
                            };
                        }
                    ),
            ],
        };
    }

    // The commonest attributes first. Chance alone never turns a present edge round.
    private static int[] Order(NetworkState state, ValueList<NetworkNode> nodes, DrawTable table, double blur)
    {
        double Place(ulong[] holders, double uniform) =>
            (blur * ((2 * uniform) - 1))
            - Logistic.LogOdds((table.Count(table.Everybody, holders).Sum() + 0.5) / (table.Size + 1));
        double[] places = [.. table.Columns.Zip(state.Key.Split(~state.Iteration).Split(1).Uniforms(), Place)];
        return Network.Sorted(
            [.. nodes.Select((node, k) => blur > 0 || state.Given.Has(k) ? node.Parents.Items : [])],
            k => places[k]
        );
    }

    /// <summary>One attribute and those that may be its parents.</summary>
    private sealed class Family(DrawTable table, NodeRegression rule, int child, int[] eligible)
    {
        private readonly NodeRegression free = rule with { LeastLeak = 0 };
        private readonly double cost = Cost(table.Size, table.Columns.Length);
        private readonly float holders = table.Count(table.Everybody, table.Columns[child]).Sum();

        public NetworkNode Best(NetworkNode node)
        {
            var best = Score(node, node.Parents.Where(eligible.Contains));
            for (var move = 0; move < MostMoves; move++)
            {
                var (current, parents, most) = (best, best.Node.Parents.Items, best.Value);
                void Try(IEnumerable<int> set, double credit)
                {
                    var trial = Score(current.Node, set);
                    (best, most) = trial.Value + credit > most ? (trial, trial.Value + credit) : (best, most);
                }

                // An edge that was added in this step has not yet had the steps that would show its whole strength.
                foreach (var dropped in parents.Where(node.Parents.Contains))
                {
                    int[] kept = [.. parents.Where(parent => parent != dropped)];
                    Try(kept, 0);
                    Array.ForEach(Promising(kept, parents), added => Try(kept.Append(added), 0));
                }

                // Draws from a model without an edge understate it, so it is held to the noise of the draws.
                foreach (var added in parents.Length < MostParents ? Promising(parents, parents) : [])
                {
                    Try(parents.Append(added), cost * (1 - table.NullVariance(child, added)));
                }

                if (best.Node.Parents == current.Node.Parents)
                {
                    break;
                }
            }

            // With the same parents, the step's own estimates are better than those from one draw.
            return best.Node.Parents == node.Parents ? node : best.Node;
        }

        private (NetworkNode Node, double Value) Score(NetworkNode from, IEnumerable<int> parents)
        {
            var node = from.WithParents(parents);
            var open = table.Holding(node.Parents);
            var (all, held) = (table.Count(open, open), table.Count(open, table.Columns[child]));
            var closedHolders = Math.Max(0, holders - held.Sum());
            var counts = new NodeCounts(
                held,
                all - held,
                closedHolders,
                Math.Max(0, (float)table.Size - all.Sum() - closedHolders)
            );
            node = free.Fit(node, counts, neverLeaks: false, iterations: 4).Node;
            var value = NodeRegression.LogLikelihood(node, counts) - (cost * node.Parents.Count);
            return (node.Parents.Count == 0 ? node : node with { Leak = Math.Max(node.Leak, rule.LeastLeak) }, value);
        }

        // Mantel and Haenszel's statistic, over the points, among those who hold the kept parents.
        private int[] Promising(int[] kept, int[] present)
        {
            var (open, held) = (table.Holding(kept), table.Holding(kept.Append(child)));
            var all = table.Count(open, open) + 1e-6f;
            var rate = table.Count(held, held) / all;
            var spread = rate * (AbilityLanes.Fill(1) - rate);
            var scored = new List<(int Parent, float Strength)>();
            foreach (var parent in eligible)
            {
                var having = table.Count(open, table.Columns[parent]);
                var excess = (table.Count(held, table.Columns[parent]) - (having * rate)).Sum();
                var strength = excess / MathF.Sqrt((spread * having * (all - having) / all).Sum() + 1e-3f);
                if (strength > 1.5 && !present.Contains(parent))
                {
                    scored.Add((parent, strength));
                }
            }

            return [.. scored.OrderByDescending(entry => entry.Strength).Take(Finalists).Select(entry => entry.Parent)];
        }
    }
}

/// <summary>What happened in one step of the search for a graph.</summary>
/// <param name="Added">The new edges.</param>
/// <param name="Dropped">The edges that are gone.</param>
public sealed record EdgeStep(ValueList<Prerequisite> Added, ValueList<Prerequisite> Dropped);
