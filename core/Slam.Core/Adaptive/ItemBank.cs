namespace Slam.Core;

/// <summary>A model's whole items, each with the probabilities of its scores in every cell: a combination of its attributes.</summary>
internal sealed class ItemBank
{
    /// <summary>An item of more attributes has too many cells, and takes each state of a belief for one.</summary>
    public const int MostInCells = 8;

    private readonly Lazy<float[]>[] tables;

    public ItemBank(FittedModel model)
    {
        var (q, count) = (model.Q, model.Q.Steps.Counts.Count);
        Model = model;
        Attributes =
        [
            .. Enumerable
                .Range(0, count)
                .Select(item => (int[])[.. q.Steps.RowsOf(item).SelectMany(q.RequiredBy).Distinct().Order()]),
        ];
        tables = [.. Enumerable.Range(0, count).Select(item => new Lazy<float[]>(() => Table(item, Cells(item), 0)))];
    }

    public FittedModel Model { get; }

    public ItemSteps Steps => Model.Q.Steps;

    public int Count => Attributes.Length;

    /// <summary>What any step of each item requires.</summary>
    public int[][] Attributes { get; }

    /// <summary>For each cell, the probabilities of the scores from 0 up, and then their entropy.</summary>
    public float[] Table(int item, Belief belief) =>
        Attributes[item].Length > MostInCells ? Table(item, belief.Patterns, belief.Ability)
        : Model.AbilitySlopes.Count > 0 ? Table(item, Cells(item), belief.Ability)
        : tables[item].Value;

    public static float Entropy(ReadOnlySpan<float> probabilities)
    {
        var entropy = 0f;
        foreach (var p in probabilities)
        {
            entropy -= p > 0 ? p * MathF.Log(p) : 0;
        }

        return entropy;
    }

    private ulong[][] Cells(int item)
    {
        var cells = new ulong[1 << Attributes[item].Length][];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = new ulong[Bits.Words(Model.Q.AttributeCount)];
            for (var b = 0; b < Attributes[item].Length; b++)
            {
                cells[cell][Attributes[item][b] >> 6] |= (ulong)((cell >> b) & 1) << Attributes[item][b];
            }
        }

        return cells;
    }

    private float[] Table(int item, ulong[][] patterns, double ability)
    {
        var (steps, first) = (Steps.Counts[item], Steps.FirstRow(item));
        var table = new float[patterns.Length * (steps + 2)];
        for (var cell = 0; cell < patterns.Length; cell++)
        {
            var row = table.AsSpan(cell * (steps + 2), steps + 2);
            row[0] = 1;
            for (var step = 0; step < steps; step++)
            {
                var passing = (float)Model.Items.Chance(first + step, patterns[cell], Model.AbilitySlopes, ability);
                (row[step], row[step + 1]) = (row[step] * (1 - passing), row[step] * passing);
            }

            row[^1] = Entropy(row[..^1]);
        }

        return table;
    }
}
