namespace Slam.Core;

/// <summary>The patterns that a fit over occasions lists: those of its last occasion, the same for all its groups.</summary>
internal static class LastPatterns
{
    private const int Persons = 20_000;
    private const int MostListed = 100;

    // The share of a pattern that fewer of the drawn persons have is mostly luck.
    private const int LeastDrawn = 20;

    /// <summary>Each model's shares of the patterns, and the part of its persons that they hold. The last model is everybody's.</summary>
    public static (SlamModel Model, double Share)[] Of(OccasionModel[] models, SlamModel pooled, RandomKey key)
    {
        var (last, items) = (models[0].Names.Count - 1, models[0].ItemsAt(models[0].Names.Count - 1));
        if (models[0].Law is FreeTransitions)
        {
            return
            [
                .. models.Select(own =>
                    (
                        new SlamModel(items, pooled.Patterns, [.. ((FreeTransitions)own.Law).SharesAt(last)])
                        {
                            Spread = pooled.Spread,
                        },
                        1.0
                    )
                ),
            ];
        }

        var drawn = Array.ConvertAll(models, own =>
        {
            var random = key.Stream();
            return Enumerable.Range(0, Persons).CountBy(_ => own.Law.Draw(ref random)[last]).ToDictionary();
        });
        ValueList<AttributePattern> patterns =
        [
            .. drawn[^1]
                .OrderByDescending(one => one.Value)
                .Where((one, rank) => rank == 0 || one.Value >= LeastDrawn)
                .Take(MostListed)
                .Select(one => one.Key)
                .Order(),
        ];
        return
        [
            .. drawn
                .Select(counts => patterns.Select(pattern => counts.GetValueOrDefault(pattern) + 1e-6).ToArray())
                .Select(sizes =>
                    (
                        new SlamModel(items, patterns, ValueList.Own(Proportion.Of(sizes))),
                        Math.Min(1, sizes.Sum() / Persons)
                    )
                ),
        ];
    }
}
