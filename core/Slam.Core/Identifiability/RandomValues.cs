namespace Slam.Core;

/// <summary>Values in general position: whatever polynomial vanishes at them vanishes everywhere, barring a coincidence.</summary>
internal static class RandomValues
{
    /// <summary>Every attribute raises the probability of its items, so the values keep any order.</summary>
    public static SlamModel Of(MeasurementModel test, ValueList<AttributePattern> patterns)
    {
        var (random, flat) = (new RandomKey(3).Stream(), new double[test.SlotCount]);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        foreach (var (j, model) in test.Models.Index())
        {
            var (low, high) = (model.Link.Apply(Between(0.1, 0.25)), model.Link.Apply(Between(0.75, 0.9)));
            var effects = Proportion.Of([
                .. Enumerable.Range(0, int.Log2(test.GroupCount(j))).Select(_ => Between(1, 3)),
            ]);
            for (var combination = 0; combination < test.GroupCount(j); combination++)
            {
                var part = effects.Where((_, b) => ((combination >> b) & 1) == 1).Sum();
                var interaction =
                    model.IsSaturated && effects.Length > 1 ? Between(-0.3, 0.3) * Math.Min(effects.Min(), 0.2) : 0;
                flat[test.Offsets[j] + combination] = model.Link.Invert(double.Lerp(low, high, part + interaction));
            }
        }

        return new(new(test, flat), patterns, [.. Proportion.Of([.. patterns.Select(_ => Between(1, 2))])]);
    }
}
