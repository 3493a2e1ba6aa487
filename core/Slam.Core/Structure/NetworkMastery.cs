namespace Slam.Core;

/// <summary>A network's mastery shares, with the part of each that rests on the network's form and on no answer.</summary>
internal static class NetworkMastery
{
    private const int Draws = 1 << 14;

    public static ValueList<AttributeMastery> Of(NetworkModel model)
    {
        var (test, count) = (model.Measurement, model.Q.AttributeCount);
        var (hidden, unseen) = (test.HiddenAttributes().Attributes, new double[count, 2]);
        var (random, points) = (new RandomKey(0).Stream(), model.Network.Ability.Weights);
        var (pattern, flipped) = (new ulong[Bits.Words(count)], new ulong[Bits.Words(count)]);
        double[][] chances = [.. Network.Abilities.Select(model.Network.ChancesAt)];

        // Of a log's many items with one q-vector, one speaks for all.
        int[][] telling =
        [
            .. hidden.Select(k =>
                test.Q.ItemsOfAttribute[k].DistinctBy(j => (test.Q.Rows[j], test.Models[j])).ToArray()
            ),
        ];
        for (var draw = 0; draw < Draws && hidden.Count > 0; draw++)
        {
            Array.Clear(pattern);
            model.Network.Draw(chances[points.Pick((draw + 0.5) / Draws)], ref random, pattern);
            for (var place = 0; place < hidden.Count; place++)
            {
                var k = hidden[place];
                pattern.CopyTo(flipped, 0);
                flipped[k >> 6] ^= 1UL << k;
                unseen[k, Bits.Get(pattern, k)] += test.AnswerAlike(telling[place], pattern, flipped) ? 1.0 / Draws : 0;
            }
        }

        return
        [
            .. model
                .Network.Mastery()
                .Select(
                    (share, k) =>
                        new AttributeMastery(
                            share,
                            Math.Max(0, share - unseen[k, 1]),
                            Math.Min(1, share + unseen[k, 0])
                        )
                ),
        ];
    }
}
