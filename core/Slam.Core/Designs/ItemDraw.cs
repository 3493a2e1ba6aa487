using System.Numerics;

namespace Slam.Core;

/// <summary>Draws a design's true item parameters.</summary>
internal static class ItemDraw
{
    public static ItemParameters Of(MeasurementModel test, double noise, double spread, RandomKey key)
    {
        Refusal.Unless(
            noise - spread > 0 && noise + spread < 0.5,
            nameof(SimulationDesign.NoiseSpread),
            "The noise must stay between 0 and 0.5 when its spread is added or taken away."
        );
        var flat = new double[test.SlotCount];
        var random = key.Stream();
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var low = noise + (spread * ((2 * random.NextDouble()) - 1));
            var high = 1 - noise - (spread * ((2 * random.NextDouble()) - 1));
            Fill(test.Models[j], low, high, test.Slice(flat, j));
        }

        return new(test, flat);
    }

    // The paper's all-effect items give every main effect and interaction the same size, and a pattern with m of the
    // required attributes has 2^m − 1 of them. The other models have main effects only, or two combinations.
    private static void Fill(ItemModel model, double low, double high, Span<double> probabilities)
    {
        if ((model != ItemModel.Gdina && model != ItemModel.Lcdm) || probabilities.Length == 1)
        {
            model.Start(low, high, probabilities);
            return;
        }

        var (from, to) = (model.Link.Apply(low), model.Link.Apply(high));
        for (var combination = 0; combination < probabilities.Length; combination++)
        {
            var share = ((1 << BitOperations.PopCount((uint)combination)) - 1.0) / (probabilities.Length - 1);
            probabilities[combination] = model.Link.Invert(from + ((to - from) * share));
        }
    }
}
