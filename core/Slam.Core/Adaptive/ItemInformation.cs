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

    // The states that agree in the attributes of interest; null if all are of interest.
    private readonly int[][]? agreeing;

    /// <summary>No attributes of interest means all.</summary>
    public ItemInformation(ItemBank bank, Belief belief, IReadOnlyCollection<int> interest)
    {
        var (count, attributes) = (belief.Masses.Length, belief.Holds.Length);
        (this.bank, this.belief, cells, masses) = (bank, belief, new byte[count], new float[1 << ItemBank.MostInCells]);
        if (interest.Count > 0 && interest.Count < attributes)
        {
            var wanted = AttributePattern.FromAttributes(attributes, interest);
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
        Span<float> mean = stackalloc float[width];
        Mix(Masses(item), table, mean);
        var left = agreeing is null ? mean[^1] : 0;
        Span<float> own = stackalloc float[width];
        foreach (var states in agreeing ?? [])
        {
            own.Clear();
            var mass = 0f;
            foreach (var s in states)
            {
                var row = table.AsSpan(width * (HasCells(item) ? cells[s] : s), width);
                for (var score = 0; score < width - 1; score++)
                {
                    own[score] += belief.Masses[s] * row[score];
                }

                mass += belief.Masses[s];
            }

            left += ItemBank.Entropy(own[..^1]) + (mass * MathF.Log(mass));
        }

        return ItemBank.Entropy(mean[..^1]) - left;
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

        if (belief.Unseen > 0 && agreeing is null)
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
