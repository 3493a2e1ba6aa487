using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// What an item's score is expected to tell: its mutual information with the attributes of interest, in nats. A working buffer
/// of one thread.
/// </summary>
internal sealed class ItemInformation
{
    private readonly ItemBank bank;
    private readonly Belief belief;
    private readonly byte[] cells;
    private readonly float[] masses;

    // The attributes of interest, or null if all are; and the states that agree in them.
    private readonly AttributePattern? wanted;
    private readonly int[][] agreeing = [];

    /// <summary>No attributes of interest means all.</summary>
    public ItemInformation(ItemBank bank, Belief belief, IReadOnlyCollection<int> interest)
    {
        var (count, attributes) = (belief.Masses.Length, belief.Holds.Length);
        (this.bank, this.belief, cells, masses) = (bank, belief, new byte[count], new float[1 << ItemBank.MostInCells]);
        if (interest.Count > 0 && interest.Count < attributes)
        {
            wanted = AttributePattern.FromAttributes(attributes, interest);
            agreeing =
            [
                .. Enumerable
                    .Range(0, count)
                    .GroupBy(
                        s => wanted.Intersect(new(attributes, belief.Patterns[s])),
                        (_, states) => states.ToArray()
                    ),
            ];
        }
    }

    public float Of(int item)
    {
        var (table, width) = (bank.Table(item, belief), bank.Steps.Counts[item] + 2);
        var own = Masses(item);
        if (wanted is null)
        {
            Span<float> mean = stackalloc float[width];
            Mix(own, table, mean);
            return belief.Attentive * (ItemBank.Entropy(mean[..^1]) - mean[^1]);
        }

        // The states show what the item tells through other attributes. A sampler's few may miss what it tells of its own.
        var through = Between(agreeing, belief.Masses, HasCells(item) ? cells : null, table, width);
        var direct = belief.Unseen > 0 && HasCells(item) ? Between(AgreeingCells(item), own, null, table, width) : 0;
        return belief.Attentive * Math.Max(through, direct);
    }

    /// <summary>The expected score as a share of the highest.</summary>
    public double Success(int item)
    {
        Span<float> mean = stackalloc float[bank.Steps.Counts[item] + 2];
        Mix(Masses(item), bank.Table(item, belief), mean);
        var expected = 0.0;
        for (var score = 1; score < mean.Length - 1; score++)
        {
            expected += score * mean[score];
        }

        return expected / bank.Steps.Counts[item];
    }

    private static void Mix(ReadOnlySpan<float> masses, float[] table, Span<float> mean)
    {
        for (var cell = 0; cell < masses.Length; cell++)
        {
            for (var at = 0; at < mean.Length; at++)
            {
                mean[at] += masses[cell] * table[(cell * mean.Length) + at];
            }
        }
    }

    // The information about which of the sets a state is in. A state has its own row of the table, unless the rows are given.
    private static float Between(int[][] sets, ReadOnlySpan<float> masses, byte[]? rows, float[] table, int width)
    {
        Span<float> all = stackalloc float[width - 1];
        Span<float> own = stackalloc float[width - 1];
        var left = 0f;
        foreach (var states in sets)
        {
            own.Clear();
            foreach (var s in states)
            {
                for (int score = 0, row = width * (rows?[s] ?? s); score < own.Length; score++)
                {
                    own[score] += masses[s] * table[row + score];
                }
            }

            TensorPrimitives.Add(all, own, all);
            left += ItemBank.Entropy(own) - ItemBank.Entropy([TensorPrimitives.Sum(own)]);
        }

        return ItemBank.Entropy(all) - left;
    }

    private int[][] AgreeingCells(int item)
    {
        var mask = bank.Attributes[item].Select((k, b) => wanted!.Has(k) ? 1 << b : 0).Sum();
        return
        [
            .. Enumerable
                .Range(0, 1 << bank.Attributes[item].Length)
                .GroupBy(cell => cell & mask, (_, same) => same.ToArray()),
        ];
    }

    private bool HasCells(int item) => bank.Attributes[item].Length <= ItemBank.MostInCells;

    // The mass of each cell. It leaves each state's cell in the buffer.
    private ReadOnlySpan<float> Masses(int item)
    {
        var (attributes, weights) = (bank.Attributes[item], belief.Masses);
        if (!HasCells(item))
        {
            return weights;
        }

        Array.Clear(cells);
        for (var b = attributes.Length - 1; b >= 0; b--)
        {
            TensorPrimitives.Add<byte>(cells, cells, cells);
            TensorPrimitives.Add<byte>(cells, belief.Holds[attributes[b]], cells);
        }

        var own = masses.AsSpan(0, 1 << attributes.Length);
        own.Clear();
        for (var s = 0; s < weights.Length; s++)
        {
            own[cells[s]] += weights[s];
        }

        if (belief.Unseen > 0)
        {
            Rake(own, attributes);
        }

        return own;
    }

    // A few draws count the cells roughly and miss the rare ones. So each gets some mass as if the attributes were
    // independent, and all are then scaled to the attributes' own probabilities.
    private void Rake(Span<float> own, int[] attributes)
    {
        for (var cell = 0; cell < own.Length; cell++)
        {
            var independent = belief.Unseen;
            for (var b = 0; b < attributes.Length; b++)
            {
                independent *= (float)Math.Abs(1 - ((cell >> b) & 1) - belief.Mastery[attributes[b]]);
            }

            own[cell] += independent + 1e-12f;
        }

        for (var b = 0; b < attributes.Length; b++)
        {
            var (lacking, holding, mastery) = (0f, 0f, (float)belief.Mastery[attributes[b]]);
            for (var cell = 0; cell < own.Length; cell++)
            {
                (((cell >> b) & 1) == 1 ? ref holding : ref lacking) += own[cell];
            }

            (lacking, holding) = ((1 - mastery + 1e-9f) / lacking, (mastery + 1e-9f) / holding);
            for (var cell = 0; cell < own.Length; cell++)
            {
                own[cell] *= ((cell >> b) & 1) == 1 ? holding : lacking;
            }
        }
    }
}
