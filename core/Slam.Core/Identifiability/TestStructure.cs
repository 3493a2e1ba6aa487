namespace Slam.Core;

/// <summary>What identifiability needs to know about a test's items, whatever the patterns.</summary>
internal sealed class TestStructure
{
    public TestStructure(MeasurementModel measurement)
    {
        Measurement = measurement;
        Singles = SinglesOf(Q);
        var items = Enumerable.Range(0, Q.ItemCount);
        Gate[] gates = [.. items.Where(j => Required(j).Length > 1).Select(j => measurement.Models[j].Gate).Distinct()];
        Gate = gates.Length > 1 ? null : gates.FirstOrDefault();
        IsTwoParameter = items.All(HasTwoValues);
        Visible = AttributePattern.FromAttributes(
            Q.AttributeCount,
            Attributes.Where(k => !Q.ItemsOfAttribute[k].All(Merges))
        );
    }

    public MeasurementModel Measurement { get; }

    public Restrictions Allowed { get; init; } = Restrictions.None;

    /// <summary>Who answered what; null if everybody answers everything.</summary>
    public Booklets? Booklets { get; init; }

    /// <summary>A witness about all patterns lists them all up to this K, and beyond it only those involved.</summary>
    public int MostAttributesListed { get; init; } = 10;

    public QMatrix Q => Measurement.Q;

    public IEnumerable<int> Attributes => Enumerable.Range(0, Q.AttributeCount);

    /// <summary>For each attribute, the items that require it alone.</summary>
    public int[][] Singles { get; }

    /// <summary>The gate of all items with several attributes; null if they differ.</summary>
    public Gate? Gate { get; }

    /// <summary>Whether every item has at most two probabilities.</summary>
    public bool IsTwoParameter { get; }

    /// <summary>Whether the test is plain DINA or plain DINO.</summary>
    public bool HasOneGate => IsTwoParameter && Gate is not null;

    /// <summary>The attributes whose flip changes the combination of every pattern on some item.</summary>
    public AttributePattern Visible { get; }

    public static int[][] SinglesOf(QMatrix q) =>
        Array.ConvertAll(q.ItemsOfAttribute, items => Array.FindAll(items, j => q.AttributesOfItem[j].Length == 1));

    public int[] Required(int item) => Q.AttributesOfItem[item];

    /// <summary>With one required attribute, every item model is DINA.</summary>
    public bool HasTwoValues(int item) => Measurement.Models[item].IsTwoParameter || Required(item).Length <= 1;

    /// <summary>Whether patterns that differ on the item's attributes can share a combination.</summary>
    public bool Merges(int item) => Measurement.Models[item].IsTwoParameter && Required(item).Length > 1;

    /// <summary>Whether each of more than two combinations has a probability of its own.</summary>
    public bool HasAllEffects(int item) => !HasTwoValues(item) && Measurement.Models[item].IsSaturated;

    /// <summary>Whether one more required attribute never lowers the item's probability.</summary>
    public bool IsOrdered(int item) =>
        Measurement.Monotonicity == Monotonicity.Full || !Measurement.Models[item].IsSaturated;

    public int Combination(int item, ReadOnlySpan<ulong> pattern) =>
        Measurement.Models.Items[item].GroupOf(pattern, Required(item));

    public int CapableCombination(int item) =>
        Measurement.Offsets.Items[item + 1] - Measurement.Offsets.Items[item] - 1;

    public bool IsCapable(int item, ReadOnlySpan<ulong> pattern) =>
        Combination(item, pattern) == CapableCombination(item);

    /// <summary>Equal for two patterns exactly when they share their combination on every item.</summary>
    public ValueList<ulong> ClassOf(ReadOnlySpan<ulong> pattern, ReadOnlySpan<ulong> column)
    {
        ulong[] key = [.. pattern, .. column];
        for (var w = 0; w < pattern.Length; w++)
        {
            key[w] &= Visible.Words[w];
        }

        return ValueList.Own(key);
    }

    /// <summary>Sets the bits of a pattern's column of Γ.</summary>
    public void WriteColumn(ReadOnlySpan<ulong> pattern, Span<ulong> column)
    {
        for (var j = 0; j < Q.ItemCount; j++)
        {
            column[j >> 6] |= (IsCapable(j, pattern) ? 1UL : 0) << j;
        }
    }

    public ValueList<ulong> ClassOf(ReadOnlySpan<ulong> pattern)
    {
        var column = new ulong[Bits.Words(Q.ItemCount)];
        WriteColumn(pattern, column);
        return ClassOf(pattern, column);
    }
}
