namespace Slam.Core;

/// <summary>Answers simulated from a network, with the truth behind them.</summary>
/// <param name="Responses">The answers.</param>
/// <param name="Patterns">Each person's pattern.</param>
/// <param name="Abilities">Each person's general ability.</param>
public sealed record NetworkSimulation(
    Responses Responses,
    ValueList<AttributePattern> Patterns,
    ValueList<double> Abilities
)
{
    /// <summary>Draws persons from a model. Person i's answers depend only on the key and i.</summary>
    /// <param name="model">The population and the items.</param>
    /// <param name="persons">How many persons to draw.</param>
    /// <param name="key">The randomness.</param>
    /// <param name="missingRate">The chance that an answer is missing, completely at random. Above 0.9 the result is a log, whose memory follows its answers.</param>
    public static NetworkSimulation Draw(NetworkModel model, int persons, RandomKey key, double missingRate = 0) =>
        FittedModel.Of(model).Simulate(0, persons, key, missingRate);

    /// <summary>The answers of persons whom any rule draws from their keys.</summary>
    internal static NetworkSimulation Answering(
        ItemParameters items,
        ValueList<double> slopes,
        long first,
        int persons,
        RandomKey key,
        double missingRate,
        Func<RandomKey, Latent> draw
    )
    {
        Require.Number(missingRate, missingRate is >= 0 and < 1, "at least 0 and below 1");
        var (count, isLog) = (items.Measurement.Q.ItemCount, missingRate > 0.9);
        var words = isLog ? 0 : Bits.Words(count);
        var steps = items.Measurement.Q.Steps;
        Require.InRange(persons, 1, (Array.MaxLength - 1) / Math.Max(words, 1));
        var (patterns, abilities) = (new AttributePattern[persons], new double[persons]);
        var (right, answered) = (new ulong[persons * words], new ulong[persons * words]);
        var (starts, codes) = (new int[persons + 1], new List<int>());
        for (var i = 0; i < persons; i++)
        {
            (patterns[i], abilities[i]) = draw(key.Split(first + i).Split(0));
            var random = key.Split(first + i).Split(1).Stream();
            int Next(int item) =>
                item + Skipped(missingRate, count, ref random) is var next && next < steps.Counts.Count
                    ? steps.FirstRow(next)
                    : count;
            for (var j = Next(0); j < count; )
            {
                var chance = items.Chance(j, patterns[i].Words, slopes, abilities[i]);
                var bit = random.NextDouble() < chance ? 1 : 0;
                if (isLog)
                {
                    codes.Add((2 * j) + bit);
                }
                else
                {
                    right[(i * words) + (j >> 6)] |= (ulong)bit << j;
                    answered[(i * words) + (j >> 6)] |= 1UL << j;
                }

                j = bit == 1 && steps.IsLater(j + 1) ? j + 1 : Next(steps.ItemOf(j) + 1);
            }

            starts[i + 1] = codes.Count;
        }

        return new(
            isLog ? new(count, new(starts, [.. codes]), null) : new(persons, count, right, answered, null),
            ValueList.Own(patterns),
            ValueList.Own(abilities)
        );
    }

    // The run of missing answers before the next given one is geometric.
    private static int Skipped(double missingRate, int most, ref RandomStream random) =>
        missingRate == 0 ? 0 : (int)Math.Min(Math.Log(1 - random.NextDouble()) / Math.Log(missingRate), most);
}
