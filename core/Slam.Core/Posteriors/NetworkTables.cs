namespace Slam.Core;

/// <summary>A network model's factors as logarithms, in the shape that a <see cref="Chain"/> reads.</summary>
internal sealed class NetworkTables
{
    // No evidence outweighs it, so a flip that breaks a given prerequisite is never made.
    private const float Impossible = -1e5f;

    public NetworkTables(NetworkModel model, ItemCells cells, BlockMap map)
    {
        (Model, Cells) = (model, cells);
        var count = model.Network.AttributeCount;
        (Nodes, Gains, Openings) = (NodesOf(model.Network), new Levels[2 * count], new Levels[(2 * count) + 1]);
        for (var k = 0; k < count; k++)
        {
            var own = Nodes.AsSpan(4 * k, 4);
            (Gains[2 * k], Gains[(2 * k) + 1]) = (own[1] - own[0], own[3] - own[2]);
            (Openings[(2 * k) + 1], Openings[(2 * k) + 2]) = (own[2] - own[0], own[3] - own[1]);
        }

        var (theta, items) = (model.Items.Flat.Items, model.Q.ItemCount);
        Answers = new float[model.HasGeneralAbility ? 0 : cells.FirstCells[^1]];
        LevelAnswers = GC.AllocateUninitializedArray<Levels>(model.HasGeneralAbility ? cells.FirstCells[^1] : 0);
        map.Run((items + 2047) / 2048, block =>
        {
            for (var j = block * 2048; j < Math.Min(items, (block + 1) * 2048); j++)
            {
                for (var cell = cells.FirstCells[j]; cell < cells.FirstCells[j + 1]; cell += 2)
                {
                    var chance = theta[cells.Slots[cell >> 1]];
                    if (model.HasGeneralAbility)
                    {
                        var (intercept, slope) = ((float)Logistic.LogOdds(chance), (float)model.AbilitySlopes.Items[j]);
                        LevelAnswers[cell + 1] = Levels.LogLogistic(intercept, slope);
                        LevelAnswers[cell] = LevelAnswers[cell + 1] - ((Levels.Abilities * slope) + intercept);
                    }
                    else
                    {
                        (Answers[cell], Answers[cell + 1]) = (
                            MathF.Log((float)Math.Max(1 - chance, 1e-15)),
                            MathF.Log((float)Math.Max(chance, 1e-15))
                        );
                    }
                }
            }
        });
    }

    public static Levels LogShares { get; } = Levels.From(m => Math.Log(Levels.Shares[m]));

    public NetworkModel Model { get; }

    public ItemCells Cells { get; }

    /// <summary>At 4k + 2 × open + held: the chance of that state of attribute k. Open means that all its parents are held.</summary>
    public Levels[] Nodes { get; }

    /// <summary>At 2k + open: the log-odds of holding attribute k.</summary>
    public Levels[] Gains { get; }

    /// <summary>At 2k + 1 + held: what opening attribute k adds to the chance of its state. The first entry is zero.</summary>
    public Levels[] Openings { get; }

    /// <summary>The chance of each cell's answer, unless items depend on the ability.</summary>
    public float[] Answers { get; }

    /// <summary>The same at each level, if they do.</summary>
    public Levels[] LevelAnswers { get; }

    public static Levels[] NodesOf(Network network)
    {
        var table = new Levels[4 * network.AttributeCount];
        foreach (var (k, node) in network.Nodes.Index())
        {
            table[4 * k] = Levels.Fill((float)Math.Log(1 - node.Leak));
            table[(4 * k) + 1] = Levels.Fill((float)Math.Max(Math.Log(node.Leak), Impossible));
            table[(4 * k) + 2] = Levels.LogLogistic((float)-node.Intercept, (float)-node.Slope);
            table[(4 * k) + 3] = Levels.LogLogistic((float)node.Intercept, (float)node.Slope);
        }

        return table;
    }
}
