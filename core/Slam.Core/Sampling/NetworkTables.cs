using System.Numerics;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>A network model's factors as logarithms, in the shape that a <see cref="Chain"/> reads.</summary>
internal sealed class NetworkTables
{
    // No evidence outweighs it, so a flip that breaks a given prerequisite is never made.
    private const float Impossible = -1e5f;

    private const int BlockSize = 512;

    /// <param name="model">The model.</param>
    /// <param name="cells">Its items' cells.</param>
    /// <param name="map">Runs blocks of items.</param>
    /// <param name="buffer">Room for <see cref="AbilityAnswers"/>, if the tables will not outlive it.</param>
    public NetworkTables(NetworkModel model, ItemCells cells, BlockMap map, AbilityLanes[]? buffer = null)
    {
        (Model, Cells) = (model, cells);
        var count = model.Network.AttributeCount;
        (Nodes, Gains, Openings) = (
            NodesOf(model.Network),
            new AbilityLanes[2 * count],
            new AbilityLanes[(2 * count) + 1]
        );
        Chances = new AbilityLanes[count];
        for (var k = 0; k < count; k++)
        {
            Chances[k] = Nodes[(4 * k) + 3].Exp();
            var own = Nodes.AsSpan(4 * k, 4);
            (Gains[2 * k], Gains[(2 * k) + 1]) = (own[1] - own[0], own[3] - own[2]);
            (Openings[(2 * k) + 1], Openings[(2 * k) + 2]) = (own[2] - own[0], own[3] - own[1]);
        }

        var items = model.Q.ItemCount;
        Answers = new float[model.HasGeneralAbility ? 0 : cells.FirstCells[^1]];
        AbilityAnswers = buffer
            ?? GC.AllocateUninitializedArray<AbilityLanes>(model.HasGeneralAbility ? cells.FirstCells[^1] : 0);
        map.Run((items + BlockSize - 1) / BlockSize, block =>
            Tabulate(block * BlockSize, Math.Min(items, (block + 1) * BlockSize))
        );
    }

    public AbilityLanes LogShares => Model.Network.Ability.LogWeights;

    public NetworkModel Model { get; }

    public ItemCells Cells { get; }

    /// <summary>How to sum over the patterns exactly; null if that costs too much. Models of one Q and graph may share it.</summary>
    public Lazy<EliminationPlan?> Plan
    {
        get => field ??= new(() => EliminationPlan.Of(Cells, Model.Network));
        init;
    }

    /// <summary>For each attribute, those that rest on it through edges that seldom leak, each after its parents.</summary>
    public int[][] Dependents => field ??= [.. Enumerable.Range(0, Chances.Length).Select(DependentsOf)];

    /// <summary>Whether some patterns answer alike.</summary>
    public bool HasClasses => (Hidden ??= Model.Measurement.HiddenAttributes()).Count > 0;

    private AttributePattern? Hidden { get; set; }

    /// <summary>At 4k + 2 × open + held: the chance of that state of attribute k. Open means that all its parents are held.</summary>
    public AbilityLanes[] Nodes { get; }

    /// <summary>The chance of holding each attribute when it is open.</summary>
    public AbilityLanes[] Chances { get; }

    /// <summary>At 2k + open: the log-odds of holding attribute k.</summary>
    public AbilityLanes[] Gains { get; }

    /// <summary>At 2k + 1 + held: what opening attribute k adds to the chance of its state. The first entry is zero.</summary>
    public AbilityLanes[] Openings { get; }

    /// <summary>The chance of each cell's answer, unless items depend on the ability.</summary>
    public float[] Answers { get; }

    /// <summary>The same at each point, if they do.</summary>
    public AbilityLanes[] AbilityAnswers { get; }

    /// <summary>The logarithm of the chance of a cell's answer, at each point.</summary>
    public AbilityLanes LogChance(int cell) =>
        Model.HasGeneralAbility ? AbilityAnswers[cell] : AbilityLanes.Fill(Answers[cell]);

    public AbilityLanes Chance(int cell) => LogChance(cell).Exp();

    /// <summary>The share of the persons at each ability who have each of some <see cref="Network.StatesOf"/>.</summary>
    public static AbilityLanes[] Joint(Network network, int[][] states)
    {
        var table = NodesOf(network);
        return Array.ConvertAll(states, own =>
        {
            var logs = network.Ability.LogWeights;
            foreach (var state in own)
            {
                logs += table[state];
            }

            return logs.Exp();
        });
    }

    private static AbilityLanes[] NodesOf(Network network)
    {
        var table = new AbilityLanes[4 * network.AttributeCount];
        foreach (var (k, node) in network.Nodes.Index())
        {
            table[4 * k] = AbilityLanes.Fill((float)Math.Log(1 - node.Leak));
            table[(4 * k) + 1] = AbilityLanes.Fill((float)Math.Max(Math.Log(node.Leak), Impossible));
            table[(4 * k) + 2] = AbilityLanes.LogLogistic((float)-node.Intercept, (float)-node.Slope);
            table[(4 * k) + 3] = AbilityLanes.LogLogistic((float)node.Intercept, (float)node.Slope);
        }

        return table;
    }

    private int[] DependentsOf(int root)
    {
        var (network, found) = (Model.Network, new HashSet<int> { root });
        bool Rests(int k) => network.Nodes[k].Leak < Chain.TightLeak && network.Nodes[k].Parents.Any(found.Contains);
        return network.Children[root].Count == 0 ? [] : [.. network.Order.Where(k => Rests(k) && found.Add(k))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(int first, int end)
    {
        var (theta, slots, starts) = (Model.Items.Flat.Items, Cells.Slots, Cells.FirstCells);
        if (!Model.HasGeneralAbility)
        {
            for (var cell = starts[first]; cell < starts[end]; cell += 2)
            {
                var chance = theta[slots[cell >> 1]];
                (Answers[cell], Answers[cell + 1]) = (
                    MathF.Log((float)Math.Max(1 - chance, 1e-15)),
                    MathF.Log((float)Math.Max(chance, 1e-15))
                );
            }

            return;
        }

        // The scalar logarithms come first, so that the vector loop has no call in it.
        var lines = new Vector2[(starts[end] - starts[first]) / 2];
        var table = AbilityAnswers.AsSpan(starts[first]..starts[end]);
        for (int j = first, at = 0; j < end; j++)
        {
            for (var cell = starts[j]; cell < starts[j + 1]; cell += 2)
            {
                lines[at++] = new(
                    (float)Logistic.LogOdds(theta[slots[cell >> 1]]),
                    (float)Model.AbilitySlopes.Items[j]
                );
            }
        }

        for (var at = 0; at < lines.Length; at++)
        {
            var right = table[(2 * at) + 1] = AbilityLanes.LogLogistic(lines[at].X, lines[at].Y);
            table[2 * at] = right - ((AbilityLanes.Abilities * lines[at].Y) + lines[at].X);
        }
    }
}
