using System.Collections.Concurrent;

namespace Slam.Core;

/// <summary>A change of a pattern that keeps it allowed.</summary>
/// <param name="Set">The attributes gained.</param>
/// <param name="Clear">The attributes lost.</param>
/// <param name="Items">The only items whose combination can change.</param>
internal sealed record Edit(ulong[] Set, ulong[] Clear, int[] Items)
{
    // The words that it touches: among a thousand attributes, mostly one of sixteen.
    private readonly int first = Enumerable.Range(0, Set.Length).FirstOrDefault(w => (Set[w] | Clear[w]) != 0);
    private readonly int last = Enumerable.Range(0, Set.Length).LastOrDefault(w => (Set[w] | Clear[w]) != 0);

    /// <summary>Edits a copy of the pattern, and says whether it then differs.</summary>
    public bool Apply(ReadOnlySpan<ulong> pattern, Span<ulong> copy)
    {
        var difference = 0UL;
        for (var w = first; w <= last; w++)
        {
            copy[w] = (pattern[w] | Set[w]) & ~Clear[w];
            difference |= copy[w] ^ pattern[w];
        }

        return difference != 0;
    }

    /// <summary>Makes an edited copy equal to the pattern again.</summary>
    public void Undo(ReadOnlySpan<ulong> pattern, Span<ulong> copy)
    {
        for (var w = first; w <= last; w++)
        {
            copy[w] = pattern[w];
        }
    }
}

/// <summary>
/// A pattern's neighbours: gain or lose one attribute, or one item's attributes, with whatever the prerequisites then
/// demand. Within a given list they are the nearest listed patterns.
/// </summary>
internal sealed class Edits
{
    private const int ListedNeighbours = 64;
    private const int OwnItems = 4;

    private readonly PatternSpace space;
    private readonly Edit[] free;
    private readonly int[] allItems;

    // Scanning a long list is dear, and the search keeps coming back to the same patterns.
    private readonly ConcurrentDictionary<AttributePattern, Edit[]> nearest = [];

    public Edits(PatternSpace space)
    {
        var (q, models) = (space.Measurement.Q, space.Measurement.Models);
        (this.space, allItems) = (space, [.. Enumerable.Range(0, q.ItemCount)]);
        var none = AttributePattern.None(q.AttributeCount).Words;
        var singles = Enumerable
            .Range(0, q.AttributeCount)
            .Select(k => AttributePattern.FromAttributes(q.AttributeCount, [k]))
            .ToArray();

        // Single flips reach an item's attributes when each has enough items of its own to show by itself. On a long
        // test, an edit for every item would make the work grow with the square of their number.
        bool[] showsAlone =
        [
            .. q.ItemsOfAttribute.Select(items => items.Count(j => q.AttributesOfItem[j].Length == 1) >= OwnItems),
        ];
        IEnumerable<AttributePattern> Steps(Gate gate) =>
            singles.Concat(
                q.Rows.Where((_, j) => models[j].Gate == gate && !q.AttributesOfItem[j].All(k => showsAlone[k]))
            );
        int[] Touched(AttributePattern change) =>
            [.. change.Attributes.SelectMany(k => q.ItemsOfAttribute[k]).Distinct()];
        free = space.Listed is not null
            ? []
            :
            [
                .. Steps(Gate.Conjunctive)
                    .Select(space.Order.WithPrerequisites)
                    .Distinct()
                    .Select(gain => new Edit(gain.Words, none, Touched(gain))),
                .. Steps(Gate.Disjunctive)
                    .Select(space.Order.WithDependents)
                    .Distinct()
                    .Select(loss => new Edit(none, loss.Words, Touched(loss))),
            ];
    }

    public Edit[] Around(AttributePattern pattern) =>
        space.Listed is not { } listed
            ? free
            : nearest.GetOrAdd(pattern, centre =>
                [
                    .. listed
                        .OrderBy(centre.DistanceTo)
                        .Take(ListedNeighbours)
                        .Select(other => new Edit(other.Words, other.Complement().Words, allItems)),
                ]
            );
}
