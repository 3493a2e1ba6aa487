namespace Slam.Core;

/// <summary>Draws a design's true patterns from those that its prerequisites and constant attributes allow.</summary>
internal sealed class PatternDraw
{
    private const int PaperCount = 10;
    private const int Sweeps = 64;
    private const int DrawsPerPattern = 100;

    private readonly SimulationDesign design;
    private readonly Prerequisites order;
    private readonly AttributePattern shared;
    private readonly int[] free;
    private readonly PrerequisiteForest forest;
    private readonly ILookup<int, int> before;
    private readonly ILookup<int, int> after;

    private PatternDraw(SimulationDesign design, RandomKey key)
    {
        var length = design.Q.AttributeCount;
        Refusal.Unless(
            (long)design.SharedAttributes + design.AbsentAttributes <= length,
            nameof(design.SharedAttributes),
            $"The shared and absent attributes together can be at most the {length} that there are."
        );
        (this.design, order) = (design, Prerequisites.From(length, design.Prerequisites));
        before = order.Edges.ToLookup(edge => edge.After, edge => edge.Before);
        after = order.Edges.ToLookup(edge => edge.Before, edge => edge.After);

        // Prerequisites come first in this order, so everybody may have its head and lack its tail.
        int[] sorted = [.. Shuffled(Enumerable.Range(0, length), key).OrderBy(k => Closure(k).Count)];
        shared = AttributePattern.FromAttributes(length, sorted[..design.SharedAttributes]);
        free = [.. sorted[design.SharedAttributes..^design.AbsentAttributes].Order()];
        forest = new(order, free);
    }

    public static ValueList<AttributePattern> Of(SimulationDesign design, RandomKey key) =>
        new PatternDraw(design, key.Split(0)).Draw(key.Split(1), key.Split(2));

    private static IEnumerable<T> Shuffled<T>(IEnumerable<T> items, RandomKey key) =>
        items.Zip(key.Uniforms()).OrderBy(pair => pair.Second).Select(pair => pair.First);

    private ValueList<AttributePattern> Draw(RandomKey key, RandomKey neighbourKey)
    {
        var wanted = design.PatternCount > 0 ? design.PatternCount : design.Shares.Count;

        // Drawing until the patterns are distinct is quick only when most allowed patterns stay unused.
        var listed = EquivalenceClasses.Unions(
            shared.Length,
            free.Select(k => Closure(k).Except(shared)),
            Math.Max(4096, 2 * wanted)
        );
        var allowed = listed?.Count ?? int.MaxValue;
        var count = wanted > 0 ? wanted : Math.Min(PaperCount, allowed);
        Refusal.Unless(
            count <= allowed,
            nameof(design.PatternCount),
            $"The design allows only {allowed} patterns, not {count}."
        );
        Refusal.Unless(
            design.Neighbours < count,
            nameof(design.Neighbours),
            $"Of {count} patterns at most {count - 1} can be neighbours."
        );
        var stream = listed is null
            ? Enumerable.Range(0, DrawsPerPattern * count).Select(draw => Walk(key.Split(draw))).Distinct()
            : Shuffled(listed, key).Select(shared.Union);
        List<AttributePattern> patterns = [.. stream.Take(count - design.Neighbours)];
        Refusal.Unless(
            patterns.Count == count - design.Neighbours,
            nameof(design.PatternCount),
            $"Only {patterns.Count} distinct patterns turned up under these prerequisites. Ask for fewer."
        );
        for (var n = 0; n < design.Neighbours; n++)
        {
            patterns.Add(Neighbour(patterns, n, neighbourKey.Split(n)));
        }

        return [.. patterns];
    }

    // Single flips connect the allowed patterns, so some pattern has a new neighbour as long as any is left.
    private AttributePattern Neighbour(List<AttributePattern> patterns, int first, RandomKey key) =>
        patterns
            .Skip(first)
            .Concat(patterns.Take(first))
            .SelectMany(pattern => Shuffled(free, key).Select(pattern.Flip))
            .First(flipped => order.Allows(flipped) && !patterns.Contains(flipped));

    // Uniform on the allowed patterns. The first draw is exact for a forest, and Gibbs sweeps correct it for other
    // orders; they alone would not climb a long chain. Without prerequisites one sweep is exact.
    private AttributePattern Walk(RandomKey key)
    {
        var random = key.Stream();
        ulong[] words = [.. shared.Words];
        foreach (var k in order.Edges.Count == 0 ? [] : forest.TopDown)
        {
            if (random.NextDouble() < forest.ChancePresent(k) && before[k].All(a => Bits.Get(words, a) == 1))
            {
                Bits.Set(words, k);
            }
        }

        for (var sweep = order.Edges.Count == 0 ? 1 : Sweeps; sweep > 0; sweep--)
        {
            foreach (var k in free)
            {
                if (before[k].All(a => Bits.Get(words, a) == 1) && after[k].All(b => Bits.Get(words, b) == 0))
                {
                    words[k >> 6] ^= (random.NextBits() >> 63) << k;
                }
            }
        }

        return new(shared.Length, words);
    }

    private AttributePattern Closure(int attribute) =>
        order.WithPrerequisites(AttributePattern.FromAttributes(order.AttributeCount, [attribute]));
}
