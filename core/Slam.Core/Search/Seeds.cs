using System.Numerics;

namespace Slam.Core;

/// <summary>
/// New patterns, each the best place for the answers of one person and the few who answered most like them. The persons
/// are drawn with a bias towards those whom the current patterns explain worst.
/// </summary>
internal static class Seeds
{
    private const int MostCompared = 2000;

    /// <summary>A first set, from persons drawn at random.</summary>
    public static Share[] Fresh(SearchContext context, RandomKey key, int atLeast = 2)
    {
        var count = Math.Max(atLeast, Math.Min(context.Sample.Rows.PersonCount / 6, 24));
        int[] rows = [.. Enumerable.Range(0, context.Sample.Rows.PersonCount)];
        var relocation = new Relocation(context, [], []);
        Profile Draw(int seed) => Around(context.Sample.Rows, rows, rows.Length, key.Split(seed));
        return context.Map.Map(count, seed => new Share(
            Place(context, relocation, Draw(seed)),
            context.Sample.Size / count
        ));
    }

    /// <summary>More patterns for a set.</summary>
    public static Share[] More(Trial trial, int count, RandomKey key)
    {
        var (context, rows, logLikelihoods) = (
            trial.Context,
            trial.State.Sample.Rows,
            trial.Posteriors.RowLogLikelihoods
        );
        var worstFirst = Ranking.Rising(rows.PersonCount, i => logLikelihoods[i] / rows.AnswerCount(i), context.Map);
        var relocation = new Relocation(context, trial.Patterns, trial.Profiles);
        var persons = context.Sample.Size / (4 * (trial.Patterns.Count + count));
        Profile Draw(int seed)
        {
            // A missing pattern may be common or very rare, so the pool's size is uniform on a logarithmic scale.
            var least = Math.Min(rows.PersonCount, 16.0);
            var pool = least * Math.Pow(rows.PersonCount / least, key.Split(~seed).Stream().NextDouble());
            return Around(rows, worstFirst, (int)pool, key.Split(seed));
        }

        return context.Map.Map(count, seed => new Share(Place(context, relocation, Draw(seed)), persons));
    }

    private static AttributePattern Place(SearchContext context, Relocation relocation, Profile profile) =>
        relocation.Best(context.Space.Nearest(AttributePattern.None(context.Measurement.Q.AttributeCount)), profile);

    private static Profile Around(Responses rows, int[] order, int pool, RandomKey key)
    {
        var random = key.Stream();
        var centre = order[random.NextInt(pool)];
        var compared = Math.Min(pool, MostCompared);
        var (others, distances) = (new int[compared], new double[compared]);
        for (var at = 0; at < compared; at++)
        {
            others[at] =
                compared == pool ? order[at]
                : at == 0 ? centre
                : order[random.NextInt(pool)];
            distances[at] = Disagreement(rows, centre, others[at]);
        }

        Array.Sort(distances, others);
        var nearest = Math.Min((2 << random.NextInt(4)) - 1, Math.Max(1, compared / 4));
        return Profile.Of(
            rows,
            [.. others.Take(nearest).Select(row => new Member(row, (float)(1 / rows.Weight(row))))]
        );
    }

    // Differing answers less half of the common ones: rows that share few items are not close.
    private static double Disagreement(Responses rows, int first, int second)
    {
        var total = 0.0;
        for (int w = 0, a = first * rows.RowWords, b = second * rows.RowWords; w < rows.RowWords; w++)
        {
            var common = rows.AnsweredBits is { } answered ? answered[a + w] & answered[b + w] : ulong.MaxValue;
            total +=
                BitOperations.PopCount((rows.RightBits[a + w] ^ rows.RightBits[b + w]) & common)
                - (0.5 * BitOperations.PopCount(common));
        }

        return total;
    }
}
