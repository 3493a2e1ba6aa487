namespace Slam.Core;

/// <summary>
/// Stochastic EM for a network with a fixed graph, as <see cref="Init"/> and <see cref="Step"/>. Each person keeps a pattern
/// between steps; a step sweeps over it twice, counts, and updates the items and the nodes.
/// </summary>
public static class NetworkEstimator
{
    private const int Sweeps = 2;
    private const int FirstSweeps = 5;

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
        Require.That(
            responses.ItemCount == measurement.Q.ItemCount,
            nameof(responses),
            $"Must have Q's {measurement.Q.ItemCount} items, but has {responses.ItemCount}."
        );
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
        return new(next, new(flips, Proportion.Distance(next.Items.Items.Flat.Items, state.Items.Items.Flat.Items)));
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
        var (attributes, items) = (measurement.Q.AttributeCount, measurement.Q.ItemCount);
        var parents = Prerequisites
            .From(attributes, prerequisites)
            .Edges.Distinct()
            .ToLookup(edge => edge.After, edge => edge.Before);
        var network = new Network([
            .. Enumerable
                .Range(0, attributes)
                .Select(k => NetworkNode.Root(parents[k].Any() ? 1 : 0, 1).WithParents(parents[k])),
        ]);
        var rule = ItemRegression.First(attributes, generalAbility);
        var start = ItemParameters.FromRange(measurement, Logistic.Chance(rule.Mean.X), Logistic.Chance(rule.Mean.Y));
        return new(
            new(start, [.. Enumerable.Repeat((double)rule.Mean.Z, generalAbility ? items : 0)], rule, []),
            [.. parts.Select(chains => new NetworkPart(chains, network, NodeRegression.Vague))],
            AttributePattern.FromAttributes(attributes, parents.Select(group => group.Key)),
            key
        );
    }

    /// <summary>The states after each of some steps that also draw what they otherwise sum out, for a search to work on.</summary>
    internal static NetworkState[] Drawing(NetworkState state, int steps, BlockMap map)
    {
        var states = new NetworkState[steps];
        for (var step = 0; step < steps; step++)
        {
            state = states[step] = Advance(state with { Averaged = 0 }, complete: true, map);
        }

        return states;
    }

    private static NetworkState Advance(NetworkState state, bool complete, BlockMap map)
    {
        var rate = 1f / Math.Max(state.Averaged, 1);
        var (parts, counts) = (new NetworkPart[state.Parts.Count], Array.Empty<Levels>());
        foreach (var (p, part) in state.Parts.Index())
        {
            var sums = NetworkSums.Of(
                new(state.ModelOf(part), state.Cells, map),
                part.Chains,
                part.Patterns.Items,
                part.Patterns.Count == 0 ? FirstSweeps : Sweeps,
                complete,
                state.Key.Split(state.Iteration).Split(p),
                map
            );
            ValueList<NodeCounts> nodes =
            [
                .. sums.Nodes.Select((own, k) => rate < 1 ? part.Counts[k].Toward(own, rate) : own),
            ];
            var (network, rule) = part.Rule.Update(part.Network, nodes, state.Given);
            parts[p] = new(part.Chains, network, rule)
            {
                Patterns = ValueList.Own(sums.Patterns),
                DrawnLevels = ValueList.Own(sums.DrawnLevels),
                Counts = nodes,
            };
            for (var at = 0; at < counts.Length; at++)
            {
                sums.Items[at] += counts[at];
            }

            counts = sums.Items;
        }

        for (var at = 0; rate < 1 && at < counts.Length; at++)
        {
            counts[at] = (counts[at] * rate) + (state.Counts.Items[at] * (1 - rate));
        }

        var items = state.Items.Rule.Update(state.Items.Items, state.Items.Slopes, counts, map);
        return state with
        {
            Items = items,
            Parts = ValueList.Own(parts),
            Counts = ValueList.Own(counts),
            Averaged = state.Averaged > 0 ? state.Averaged + 1 : 0,
            Iteration = state.Iteration + 1,
        };
    }
}
