namespace Slam.Core;

/// <summary>
/// Numbers the states of every item so that gaining an attribute adds a fixed step: under DINA and DINO a state counts the
/// required attributes that are held, otherwise it is the combination. A cell is twice a state, plus 1 for a right answer.
/// </summary>
internal sealed class ItemCells
{
    public ItemCells(MeasurementModel measurement)
    {
        var (q, slots) = (measurement.Q, new List<int>());
        (Measurement, FirstCells, FirstLinks) = (measurement, new int[q.ItemCount + 1], new int[q.ItemCount + 1]);
        var (links, pattern) = (new List<Link>(), new ulong[Bits.Words(q.AttributeCount)]);
        for (var j = 0; j < q.ItemCount; j++)
        {
            var (model, required) = (measurement.Models[j], q.AttributesOfItem[j]);
            var last = model.IsTwoParameter ? required.Length : (1 << required.Length) - 1;
            for (var state = 0; state <= last; state++)
            {
                Array.Clear(pattern);
                for (var b = 0; b < required.Length; b++)
                {
                    pattern[required[b] >> 6] |=
                        (ulong)(model.IsTwoParameter ? Math.Clamp(state - b, 0, 1) : (state >> b) & 1) << required[b];
                }

                slots.Add(measurement.SlotOf(j, pattern));
            }

            links.AddRange(required.Select((k, b) => new Link(k, model.IsTwoParameter ? 2 : 2 << b)));
            (FirstCells[j + 1], FirstLinks[j + 1]) = (2 * slots.Count, links.Count);
        }

        (Slots, Links) = ([.. slots], [.. links]);
    }

    public MeasurementModel Measurement { get; }

    /// <summary>Each item's cell for a wrong answer with no attribute, and last the number of cells.</summary>
    public int[] FirstCells { get; }

    /// <summary>The place of each state's combination in the flat item parameters.</summary>
    public int[] Slots { get; }

    /// <summary>The ones of Q, item by item.</summary>
    public Link[] Links { get; }

    /// <summary>Where each item's links start, and last where they all end.</summary>
    public int[] FirstLinks { get; }

    /// <summary>For each item, the first one with the same links, whose state is therefore always its own.</summary>
    public int[] Twins => field ??= FirstTwins();

    /// <summary>Kept here by <see cref="ItemTerms.Within"/>, so that they are made once.</summary>
    public ItemTerms? Terms { get; set; }

    public ReadOnlySpan<Link> LinksOf(int item) =>
        Links.AsSpan(FirstLinks[item], FirstLinks[item + 1] - FirstLinks[item]);

    /// <summary>By how many cells a pattern moves an item.</summary>
    public int Offset(int item, ReadOnlySpan<ulong> pattern)
    {
        var cells = 0;
        foreach (var link in LinksOf(item))
        {
            cells += link.Stride * Bits.Get(pattern, link.Attribute);
        }

        return cells;
    }

    /// <summary>A cell's place among counts that hold each combination's wrong answers and then its right ones.</summary>
    public int CountOf(int cell) => (2 * Slots[cell >> 1]) + (cell & 1);

    public int StateCount(int item) => (FirstCells[item + 1] - FirstCells[item]) >> 1;

    private int[] FirstTwins()
    {
        var (firsts, twins) = (new Dictionary<(AttributePattern, bool), int>(), new int[Measurement.Q.ItemCount]);
        for (var j = 0; j < twins.Length; j++)
        {
            var kind = (Measurement.Q.Rows[j], Measurement.Models[j].IsTwoParameter);
            twins[j] = firsts.TryAdd(kind, j) ? j : firsts[kind];
        }

        return twins;
    }

    /// <summary>A required attribute, and by how many cells it moves the item.</summary>
    internal readonly record struct Link(int Attribute, int Stride);
}
