namespace Slam.Core;

/// <summary>
/// Patterns cut into tiles of two hardware vectors, with each item's combinations within a tile as lane masks. It is Γ, or
/// its multi-parameter form, in the shape that the E-step reads.
/// </summary>
internal sealed class PatternLayout
{
    private ChunkKinds? kinds;

    public PatternLayout(MeasurementModel measurement, ValueList<AttributePattern> patterns, int lanes = 0)
    {
        (Measurement, Patterns, TileWidth) = (measurement, patterns, 2 * (lanes == 0 ? Lanes.Widest : lanes));
        TileCount = (patterns.Count + TileWidth - 1) / TileWidth;
        var items = measurement.Q.ItemCount;
        var combinations = new List<LaneSlot>(2 * TileCount * items);
        var masks = new int[measurement.SlotCount];
        Span<int> met = stackalloc int[TileWidth];
        Starts = new int[(TileCount * items) + 1];
        for (var tile = 0; tile < TileCount; tile++)
        {
            var members = patterns.Items.AsSpan(
                tile * TileWidth,
                Math.Min(TileWidth, patterns.Count - (tile * TileWidth))
            );
            for (var j = 0; j < items; j++)
            {
                var count = 0;
                for (var lane = 0; lane < members.Length; lane++)
                {
                    var slot = measurement.SlotOf(j, members[lane].Words);
                    if (masks[slot] == 0)
                    {
                        met[count++] = slot;
                    }

                    masks[slot] |= 1 << lane;
                }

                foreach (var slot in met[..count])
                {
                    combinations.Add(new(slot, masks[slot]));
                    masks[slot] = 0;
                }

                Starts[(tile * items) + j + 1] = combinations.Count;
            }
        }

        Combinations = [.. combinations];
    }

    public MeasurementModel Measurement { get; }

    public ValueList<AttributePattern> Patterns { get; }

    public int TileWidth { get; }

    public int TileCount { get; }

    /// <summary>The combinations of tile t on item j start at entry t × J + j.</summary>
    public int[] Starts { get; }

    public LaneSlot[] Combinations { get; }

    /// <summary>Made when first needed, and kept, because a layout serves one sample through many steps.</summary>
    public ChunkKinds KindsFor(Responses rows) =>
        kinds is { } known && ReferenceEquals(known.Rows, rows) ? known : kinds = new(rows, this);

    /// <summary>The layout of the patterns at these indices.</summary>
    public PatternLayout Part(int[] indices) => new(Measurement, [.. indices.Select(l => Patterns[l])], TileWidth / 2);
}

/// <summary>The lanes of a tile whose patterns share one slot of the flat item parameters.</summary>
internal readonly record struct LaneSlot(int Slot, int Mask);
