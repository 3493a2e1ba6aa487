namespace Slam.Core;

/// <summary>The order of steps that takes stochastic EM from its first state to an estimate.</summary>
internal sealed class NetworkSchedule(FitSettings settings, BlockMap map, Action<FitProgress>? progress)
{
    /// <summary>The multiplications that a run costs for each answer.</summary>
    public const double AnswerCost = 2e3;

    private const int FirstIterations = 20;
    private const int Window = 10;
    private const int MostWindows = 20;
    private const int AveragedIterations = 30;

    private const double SteepSlope = 2.5;
    private const double LowLeak = 0.04;

    // Shares whose log-odds differ by less than this may be in the wrong order while the graph is still wrong.
    private const double Blur = 0.6;

    // The graph is learned on this many persons, or as many as give each item enough answers.
    private const int SearchPersons = 6000;
    private const int SearchAnswers = 2000;

    // With fewer answers an item, data are thin.
    private const int ThinAnswers = 100;

    // A steep ability would imitate the longest chain of prerequisites and hide its edges, and an edge that never leaks
    // confirms itself. So the search with the edges first eases both by stages, and early mistakes can still be undone.
    private static readonly (double MostSlope, double LeastLeak, int Rounds)[] Stages =
    [
        (0.5, 0.15, 10),
        (0.8, 0.1, 8),
        (1, LowLeak, 5),
    ];

    /// <summary>The last state, whether it had settled, and a sentence for each stage.</summary>
    public (NetworkState State, bool Settled, List<string> Route) Run(
        ChainRows[] parts,
        MeasurementModel measurement,
        RandomKey key
    )
    {
        var kept = Math.Max(
            (double)SearchPersons / parts.Min(part => part.Count),
            (double)SearchAnswers * measurement.Q.ItemCount / parts.Sum(part => part.AnswerCount)
        );
        var isLarge = kept < 0.5;
        var some = isLarge ? [.. parts.Select(part => part.Thin((int)(kept * part.Count), key.Split(-1)))] : parts;
        List<string> route = [];
        var first = NetworkEstimator.InitParts(some, measurement, key, settings.Prerequisites, settings.GeneralAbility);
        var state = settings.Start is { } start
            ? Resumed(first, new(start, measurement))
            : Iterate(first, FirstIterations, "ability");

        // Beside the general ability, a log says too little about single items and pairs of attributes to repay a long run.
        var isThin =
            settings.GeneralAbility && some.Sum(part => part.AnswerCount) < (long)ThinAnswers * measurement.Q.ItemCount;
        if (settings.LearnsEdges && measurement.Q.AttributeCount > 1)
        {
            state = settings.Start is not null
                ? Revised(state, isThin, route)
                : Graph(first, isThin ? state : Iterate(state, Window, "ability"), isThin, route);
        }

        (state, var settled) = Settle(state, Window);
        if (isLarge)
        {
            route.Add(
                $"The search began on a random {some.Sum(part => part.Count)} of the persons; the estimates use all."
            );
            state = Iterate(
                state with
                {
                    Parts = [.. state.Parts.Zip(parts, (part, all) => new NetworkPart(all, part.Network, part.Rule))],
                },
                2,
                "all persons"
            );
            (state, settled) = Settle(settings.LearnsEdges ? EdgeSearch.Revise(state, 1, map) : state, 3);
        }

        var averaged =
            isLarge ? 4
            : isThin ? 2 * Window
            : AveragedIterations;
        state = Iterate(state.Averaging(), averaged, "averaging");
        route.Add($"Stochastic EM took {state.Iteration} steps, of which the last {averaged} were averaged.");
        return (state, settled, route);
    }

    public double Criterion(NetworkState state, int sweeps = 16) =>
        state.Parts.Sum(part =>
            NetworkFit.Ebic(
                state.ModelOf(part),
                NetworkEvidence.Sampled(state.ModelOf(part), part.Chains, sweeps, map).LogLikelihood,
                part.Chains.Size,
                settings
            )
        );

    /// <summary>Whether the search for a graph had choices to make, which another start may make otherwise.</summary>
    public bool HadChoices(NetworkState state) =>
        settings is { LearnsEdges: true, Start: null }
        && (IsSteep(state) || Edges(state).Except(settings.Prerequisites).Any());

    private static bool IsSteep(NetworkState state) =>
        state.Parts.Any(part => part.Network.Nodes.Any(node => Math.Abs(node.Slope) > SteepSlope));

    private static NetworkState WithRule(NetworkState state, Func<NodeRegression, NodeRegression> change) =>
        state.WithParts(part => part with { Rule = change(part.Rule) });

    private static ValueList<Prerequisite> Edges(NetworkState state) =>
        [.. state.Parts.SelectMany(part => part.Network.Edges)];

    // The items' probabilities and the nodes' rates, each with the number of persons behind it.
    private static (float[] Rates, float[] Persons) Rates(NetworkState state)
    {
        var nodes = state.Parts.SelectMany(part => part.Counts).ToArray();
        var slots = state.Counts!.Trials.Count;
        var (rates, persons) = (new float[slots + nodes.Length], new float[slots + nodes.Length]);
        for (var at = 0; at < rates.Length; at++)
        {
            persons[at] =
                at < slots
                    ? (float)state.Counts.Trials[at]
                    : (nodes[at - slots].Holders + nodes[at - slots].Others).Sum();
            rates[at] =
                at < slots ? (float)state.Items.Theta[at] : nodes[at - slots].Holders.Sum() / (persons[at] + 1e-6f);
        }

        return (rates, persons);
    }

    // Edges and the ability can each stand in for the other, and whichever comes first tends to stay. So both orders are tried.
    private NetworkState Graph(NetworkState first, NetworkState plain, bool isThin, List<string> route)
    {
        var best = Grow(plain, LowLeak, rounds: isThin ? 3 : 5);
        var triesBoth = !isThin && (IsSteep(plain) || Edges(best) != Edges(plain));
        best = Edges(best) == Edges(plain) ? best : Grow(best, 0, rounds: isThin ? 1 : 2);
        if (triesBoth)
        {
            var edges = EdgesFirst(first with { Key = plain.Key.Split(-2) });
            best = Edges(edges) != Edges(best) && Criterion(edges) < Criterion(best) ? edges : best;
        }

        route.Add(
            Edges(best) == Edges(plain)
                ? "Beside the general ability, no edge was worth its cost."
                : $"The search for a graph, with the {(best.Key == plain.Key ? "ability" : "edges")} first, kept {Edges(best).Count} edges."
        );
        return best;
    }

    private NetworkState EdgesFirst(NetworkState state)
    {
        NetworkState Capped(double slope) => WithRule(state, _ => NodeRegression.Vague with { MostSlope = slope });
        state = Iterate(Capped(Stages[0].MostSlope), Window, "edges");
        foreach (var (slope, leak, rounds) in Stages)
        {
            state = Grow(Capped(slope), leak, rounds, Blur);
        }

        return Iterate(Grow(Capped(NodeRegression.Vague.MostSlope), 0, rounds: 2), 3, "edges");
    }

    // A saved fit has neither the chains nor the items' prior, and new ones would pull the items away. So they settle first.
    private NetworkState Resumed(NetworkState first, StartValues start)
    {
        var (test, state) = (start.Items.Measurement, start.Resumed(first, settings.LearnsEdges));
        var isAlike = start.Slopes.Count == first.Items.Slopes.Count;
        var still = test.Holding(j => isAlike && start.IsCarried(j) ? start.Held(j) : null, test.HoldsScale);
        state = Iterate(state.WithItems(new(still, state.Items.Theta)), Window, "ability");
        return Iterate(state.WithItems(new(test, state.Items.Theta)), 1, "ability");
    }

    private NetworkState Revised(NetworkState earlier, bool isThin, List<string> route)
    {
        var state = Grow(Grow(earlier, LowLeak, rounds: isThin ? 2 : 5), 0, rounds: isThin ? 1 : 2);
        route.Add($"The search for a graph went on from the earlier fit's, and kept {Edges(state).Count} edges.");
        return state;
    }

    // Rounds of the search, until two in a row change nothing.
    private NetworkState Grow(NetworkState state, double leastLeak, int rounds, double blur = 0)
    {
        state = WithRule(state, rule => rule with { LeastLeak = leastLeak });
        for (int round = 0, idle = 0; round < rounds && idle < 2; round++)
        {
            var next = Iterate(EdgeSearch.Revise(state, EdgeSearch.PooledIterations, map, blur), 1, "edges");
            (idle, state) = (Edges(next) == Edges(state) ? idle + 1 : 0, next);
        }

        return WithRule(state, rule => rule with { LeastLeak = 0 });
    }

    // Settled means that the means of two windows of steps differ by less than a standard error, or that their moves keep no
    // direction: where the likelihood is flat the chain wanders for ever.
    private (NetworkState State, bool Settled) Settle(NetworkState state, int window)
    {
        float[] previous = [],
            lastMove = [];
        for (var done = 0; done < MostWindows && state.Iteration < settings.Stopping.MaxIterations; done++)
        {
            var (means, persons) = (Array.Empty<float>(), Array.Empty<float>());
            for (var iteration = 0; iteration < window; iteration++)
            {
                state = Iterate(state, 1, "settling");
                (var rates, persons) = Rates(state);
                means = iteration == 0 ? new float[rates.Length] : means;
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(rates, 1f / window, means, means);
            }

            float[] move =
            [
                .. previous.Select(
                    (mean, at) => (means[at] - mean) * MathF.Sqrt(persons[at] / Math.Max(mean * (1 - mean), 0.01f))
                ),
            ];
            var size = move.Dot(move);
            if (
                size < 5.0 / window * move.Length
                || (done > 1 && move.Dot(lastMove) < 0.3 * Math.Sqrt(size * lastMove.Dot(lastMove)))
            )
            {
                return (state, true);
            }

            (previous, lastMove) = (means, move);
        }

        return (state, false);
    }

    private NetworkState Iterate(NetworkState state, int count, string stage) =>
        NetworkEstimator.Iterate(
            state,
            Math.Min(count, Math.Max(settings.Stopping.MaxIterations - state.Iteration, state.Counts is null ? 1 : 0)),
            map,
            iteration =>
                progress?.Invoke(new($"network: {stage}", iteration, Math.Max(200, iteration + AveragedIterations)))
        );
}
