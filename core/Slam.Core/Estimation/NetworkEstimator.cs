using System.Buffers;

namespace Slam.Core;

/// <summary>
/// Stochastic EM for a network with a fixed graph, as <see cref="Init"/> and <see cref="Step"/>. Each person keeps a pattern
/// between steps; a step sweeps over it twice, counts, and updates the items and the nodes.
/// </summary>
public static class NetworkEstimator
{
    private const int Sweeps = 2;
    private const int FirstSweeps = 5;
    private const int BlockSize = 4096;

    /// <summary>The first state: typical items, and attributes that depend on the ability and on the given prerequisites.</summary>
    /// <param name="responses">One column for each row of Q, in its order.</param>
    /// <param name="measurement">The test.</param>
    /// <param name="key">The randomness of all steps.</param>
    /// <param name="prerequisites">Edges that never leak; by default none.</param>
    /// <param name="generalAbility">Whether the items also depend on the general ability.</param>
    public static NetworkState Init(
        Responses responses,
        MeasurementModel measurement,
        RandomKey key,
        IEnumerable<Prerequisite>? prerequisites = null,
        bool generalAbility = false
    )
    {
        responses.RequireItems(measurement.Q);
        return InitParts([ChainRows.Of(responses)], measurement, key, prerequisites ?? [], generalAbility);
    }

    /// <summary>One iteration.</summary>
    public static NetworkState Step(NetworkState state, BlockMap? map = null) =>
        Advance(state, complete: false, map ?? BlockMap.Sequential);

    /// <summary>The state that <see cref="Step"/> gives, with what happened on the way.</summary>
    public static Transition<NetworkState, NetworkStep> StepWithInfo(NetworkState state, BlockMap? map = null)
    {
        var next = Step(state, map);
        var flips = state
            .Parts.Zip(next.Parts)
            .Sum(parts =>
                parts
                    .First.Patterns.Zip(parts.Second.Patterns)
                    .Sum(words => (long)ulong.PopCount(words.First ^ words.Second))
            );
        return new(next, new(flips, Proportion.Distance(next.Items.Theta, state.Items.Theta)));
    }

    /// <summary>This state and all that follow it, computed on demand and without end.</summary>
    public static IEnumerable<NetworkState> States(NetworkState first, BlockMap? map = null)
    {
        for (var state = first; ; state = Step(state, map))
        {
            yield return state;
        }
    }

    internal static NetworkState InitParts(
        ChainRows[] parts,
        MeasurementModel measurement,
        RandomKey key,
        IEnumerable<Prerequisite> prerequisites,
        bool generalAbility
    )
    {
        var attributes = measurement.Q.AttributeCount;
        var parents = Prerequisites
            .From(attributes, prerequisites)
            .Edges.Distinct()
            .ToLookup(edge => edge.After, edge => edge.Before);
        var network = new Network([
            .. Enumerable
                .Range(0, attributes)
                .Select(k => NetworkNode.Root(parents[k].Any() ? 1 : 0, 1).WithParents(parents[k])),
        ]);
        return new(
            LearnedPrior.First(measurement, generalAbility),
            [.. parts.Select(chains => new NetworkPart(chains, network, NodeRegression.Vague))],
            AttributePattern.FromAttributes(attributes, parents.Select(group => group.Key)),
            key
        );
    }

    /// <summary>The states after each of some steps that also draw what they otherwise sum out, for a search to work on.</summary>
    internal static NetworkState[] Drawing(NetworkState state, int iterations, BlockMap map)
    {
        var states = new NetworkState[iterations];
        for (var iteration = 0; iteration < iterations; iteration++)
        {
            state = states[iteration] = Advance(state with { Averaged = 0 }, complete: true, map);
        }

        return states;
    }

    /// <summary>The state after some steps, each of which is announced first.</summary>
    internal static NetworkState Iterate(NetworkState state, int count, BlockMap map, Action<int> announce)
    {
        // Nobody else sees the states in between, so each may overwrite the averages of the one before.
        for (var iteration = 0; iteration < count; iteration++)
        {
            announce(state.Iteration);
            state = Advance(state, complete: false, map, overwrites: iteration > 0);
        }

        return state;
    }

    private static NetworkState Advance(NetworkState state, bool complete, BlockMap map, bool overwrites = false)
    {
        var rate = 1f / Math.Max(state.Averaged, 1);
        var buffer = ArrayPool<AbilityLanes>.Shared.Rent(state.Items.Slopes.Count > 0 ? state.Cells.FirstCells[^1] : 0);
        var (parts, all) = (new NetworkPart[state.Parts.Count], new NetworkSums[state.Parts.Count]);
        foreach (var (p, part) in state.Parts.Index())
        {
            var plan = new SweepPlan(
                part.Patterns.Count == 0 ? FirstSweeps : Sweeps,
                complete,
                state.Key.Split(state.Iteration).Split(p)
            );
            var sums = all[p] = new(
                new(state.ModelOf(part), state.Cells, map, buffer),
                part.Chains,
                part.Patterns.Items,
                plan,
                map,
                part.Graphs.Value
            );
            ValueList<NodeCounts> nodes =
            [
                .. sums.Nodes.Select((own, k) => rate < 1 ? part.Counts[k].Toward(own, rate) : own),
            ];
            var (network, rule) = part.Rule.Update(part.Network, nodes, state.Given);
            parts[p] = new(part.Chains, network, rule)
            {
                Patterns = ValueList.Own(sums.Patterns),
                DrawnAbilities = ValueList.Own(sums.DrawnAbilities),
                Counts = nodes,
                Graphs = new(sums.Graphs),
            };
            if (p > 0)
            {
                AbilityLanes.Add(sums.Items, all[0].Items);
            }
        }

        var (counts, earlier) = (all[0].Items, state.Averages.Items);
        var averages =
            state.Averaged == 0 ? []
            : overwrites ? earlier
            : GC.AllocateUninitializedArray<AbilityLanes>(counts.Count);
        if (averages.Length > 0)
        {
            map.Run((counts.Count + BlockSize - 1) / BlockSize, block =>
            {
                for (var at = block * BlockSize; at < Math.Min(counts.Count, (block + 1) * BlockSize); at++)
                {
                    averages[at] = rate < 1 ? (counts[at] * rate) + (earlier[at] * (1 - rate)) : counts[at];
                }
            });
        }

        var counted = ItemCounts.From(state.Cells.Measurement, averages.Length > 0 ? averages : counts);
        var items = state.Items.Update(counted, map);
        if (items.Slopes.Count > 0)
        {
            // Without slopes the nodes' intercepts say all that a mean could.
            var abilities = AbilityDistribution.Update(
                [.. parts.Select(part => part.Network.Ability)],
                [.. all.Select(sums => sums.Abilities)],
                rate,
                counted.Measurement.HoldsScale
            );
            parts =
            [
                .. parts.Zip(abilities, (part, ability) =>
                    part with
                    {
                        Network = part.Network with { Ability = ability },
                    }
                ),
            ];
        }

        ArrayPool<AbilityLanes>.Shared.Return(buffer);
        Array.ForEach(all, sums => sums.Dispose());
        return state with
        {
            Items = items,
            Counts = counted with { ByAbility = ArraySegment<AbilityLanes>.Empty },
            Parts = ValueList.Own(parts),
            Averages = ValueList.Own(averages),
            Averaged = state.Averaged > 0 ? state.Averaged + 1 : 0,
            Iteration = state.Iteration + 1,
        };
    }
}
