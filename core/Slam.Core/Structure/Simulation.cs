namespace Slam.Core;

/// <summary>Simulated answers with the truth behind them.</summary>
/// <param name="Model">The model they were drawn from.</param>
/// <param name="Responses">The answers.</param>
/// <param name="Memberships">Each person's pattern, as an index into the model's patterns.</param>
public sealed record Simulation(SlamModel Model, Responses Responses, ValueList<int> Memberships)
{
    /// <summary>Draws persons from a model. Person i's answers depend only on the key and i.</summary>
    /// <param name="model">The population and the items.</param>
    /// <param name="persons">How many persons to draw.</param>
    /// <param name="key">The randomness.</param>
    /// <param name="missingRate">The chance that an answer is missing, completely at random.</param>
    public static Simulation Draw(SlamModel model, int persons, RandomKey key, double missingRate = 0) =>
        DrawFrom(0, model.Complete(nameof(model)), persons, key, missingRate);

    /// <summary>
    /// The persons from index <paramref name="first"/> on, so that a large sample can be drawn in parts.
    /// </summary>
    internal static Simulation DrawFrom(long first, SlamModel model, int persons, RandomKey key, double missingRate)
    {
        var (items, words) = (model.Q.ItemCount, Bits.Words(model.Q.ItemCount));
        Require.InRange(persons, 1, Array.MaxLength / words);
        Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1");
        var cumulative = Proportion.Cumulative(model.Proportions);
        var columns = new double[]?[model.Patterns.Count];
        var memberships = new int[persons];
        var right = new ulong[persons * words];
        var steps = model.Q.Steps;
        var answered = missingRate > 0 || steps.Exist ? new ulong[right.Length] : null;
        for (var i = 0; i < persons; i++)
        {
            var random = key.Split(first + i).Stream();
            var l = memberships[i] = FirstAbove(cumulative, random.NextDouble() * cumulative[^1]);
            var theta = columns[l] ??= Column(model, l);
            for (var j = 0; j < items; j++)
            {
                var bit = random.NextDouble() < theta[j] ? 1UL : 0;
                if (answered is not null)
                {
                    var seen =
                        steps.IsLater(j) ? (ulong)Bits.Get(right.AsSpan(i * words), j - 1)
                        : random.NextDouble() < missingRate ? 0
                        : 1UL;
                    answered[(i * words) + (j >> 6)] |= seen << j;
                    bit &= seen;
                }

                right[(i * words) + (j >> 6)] |= bit << j;
            }
        }

        return new(model, new(persons, items, right, answered, null), ValueList.Own(memberships));
    }

    private static double[] Column(SlamModel model, int pattern) =>
        [.. Enumerable.Range(0, model.Q.ItemCount).Select(j => model.Items.Probability(j, model.Patterns[pattern]))];

    internal static int FirstAbove(double[] ascending, double value)
    {
        var (low, high) = (0, ascending.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = ascending[middle] > value ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
