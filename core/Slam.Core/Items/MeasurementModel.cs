namespace Slam.Core;

/// <summary>A test without its parameter values: Q, each item's model, and the order among the probabilities.</summary>
public sealed record MeasurementModel
{
    private MeasurementModel(QMatrix q, ValueList<ItemModel> models, Monotonicity monotonicity)
    {
        (Q, Models, Monotonicity) = (q, models, monotonicity);
        var offsets = new int[q.ItemCount + 1];
        for (var j = 0; j < q.ItemCount; j++)
        {
            var required = q.AttributesOfItem[j].Length;
            if (!models[j].IsTwoParameter && required > Limits.AttributesPerMultiParameterItem)
            {
                throw new LimitExceededException(
                    $"Item {q.ItemNames[j]} requires {required} attributes, and {models[j]} allows at most "
                        + $"{Limits.AttributesPerMultiParameterItem}. Use dina or dino for it, or require fewer."
                );
            }

            offsets[j + 1] = offsets[j] + models[j].GroupCount(required);
        }

        Offsets = ValueList.Own(offsets);
    }

    /// <summary>Which attributes each item requires.</summary>
    public QMatrix Q { get; }

    /// <summary>Each item's model.</summary>
    public ValueList<ItemModel> Models { get; }

    /// <summary>The order that estimation keeps among each item's probabilities.</summary>
    public Monotonicity Monotonicity { get; }

    /// <summary>Where each item's combinations start in a flat array over all combinations; the last entry is its length.</summary>
    internal ValueList<int> Offsets { get; }

    internal int SlotCount => Offsets.Items[^1];

    /// <summary>Whether held items fix the scale of the general ability, so that its mean is free.</summary>
    internal bool HoldsScale { get; private init; }

    /// <summary>How many items are held.</summary>
    internal int HeldCount { get; private init; }

    /// <summary>One entry an item; empty if none is held.</summary>
    private ValueList<HeldItem?> Held { get; init; } = [];

    /// <summary>A test whose items all follow one model.</summary>
    public static MeasurementModel From(QMatrix q, ItemModel model) =>
        FromModels(q, Enumerable.Repeat(model, q.ItemCount));

    /// <summary>A test with a model for each item.</summary>
    /// <exception cref="LimitExceededException">A multi-parameter item requires too many attributes.</exception>
    public static MeasurementModel FromModels(QMatrix q, IEnumerable<ItemModel> models)
    {
        var all = ValueList.From(models);
        Require.That(all.Count == q.ItemCount, nameof(models), $"Give one model for each of the {q.ItemCount} items.");
        return new(q, all, Monotonicity.Capable);
    }

    /// <summary>This test under another order constraint.</summary>
    public MeasurementModel WithMonotonicity(Monotonicity monotonicity) =>
        new(Q, Models, Require.Defined(monotonicity));

    /// <summary>The number of an item's combinations: 2 under DINA and DINO, otherwise 2^(required attributes).</summary>
    public int GroupCount(int item) => Models[item].GroupCount(Q.AttributesOfItem[item].Length);

    /// <summary>
    /// The combination of a pattern on an item. Under DINA and DINO 1 is capable and 0 is not; otherwise bit b is the mastery
    /// of the item's b-th required attribute.
    /// </summary>
    public int GroupOf(int item, AttributePattern pattern)
    {
        Require.InRange(pattern.Length, Q.AttributeCount, Q.AttributeCount);
        return Models[item].GroupOf(pattern.Words, Q.AttributesOfItem[item]);
    }

    /// <summary>Γ over these patterns, each item with its model's gate.</summary>
    public GammaMatrix Gamma(IEnumerable<AttributePattern> patterns) =>
        GammaMatrix.FromGates(Q, patterns, Models.Select(model => model.Gate));

    /// <summary>The hierarchy of these patterns, with the edges marked that are artefacts of Q.</summary>
    public Hierarchy HierarchyOf(IEnumerable<AttributePattern> patterns) =>
        Hierarchy.From(Q.CheckedPatterns(patterns, nameof(patterns)), Implies);

    /// <summary>Whether Q alone forces an order, because no answer could show an exception to it.</summary>
    internal bool Implies(int before, int after) =>
        AlwaysAccompanies(before, after, ItemModel.Dina) || AlwaysAccompanies(after, before, ItemModel.Dino);

    internal MeasurementModel WithQ(QMatrix q) => new(q, Models, Monotonicity);

    /// <summary>The test of some whole items, in this order.</summary>
    internal MeasurementModel OfItems(IReadOnlyList<int> items) =>
        FromModels(Q.OfItems(items), items.SelectMany(Q.Steps.RowsOf).Select(row => Models[row]))
            .WithMonotonicity(Monotonicity);

    /// <summary>This test with other items held: those for which the function gives values.</summary>
    internal MeasurementModel Holding(Func<int, HeldItem?> held, bool holdsScale)
    {
        ValueList<HeldItem?> all = [.. Enumerable.Range(0, Q.ItemCount).Select(held)];
        var count = all.Count(item => item is not null);
        return this with { Held = count > 0 ? all : [], HeldCount = count, HoldsScale = holdsScale && count > 0 };
    }

    /// <summary>This test with every item free.</summary>
    internal MeasurementModel Released() => HeldCount == 0 ? this : Holding(_ => null, holdsScale: false);

    internal HeldItem? HeldAt(int item) => HeldCount == 0 ? null : Held.Items[item];

    internal bool IsHeld(int item) => HeldAt(item) is not null;

    /// <summary>Writes the held items' values among those of all. The slopes may be empty.</summary>
    internal void Impose(double[] theta, double[] slopes)
    {
        for (var j = 0; j < Held.Count; j++)
        {
            if (Held.Items[j] is { } held)
            {
                held.Probabilities.Items.CopyTo(Slice(theta, j));
                slopes.AsSpan(slopes.Length == 0 ? 0..0 : j..(j + 1)).Fill(held.Slope);
            }
        }
    }

    /// <summary>The index of a pattern's combination on an item in a flat array over all combinations.</summary>
    internal int SlotOf(int item, ReadOnlySpan<ulong> pattern) =>
        Offsets.Items[item] + Models.Items[item].GroupOf(pattern, Q.AttributesOfItem[item]);

    /// <summary>The attributes that only DINA or DINO items of several attributes measure, so that patterns can answer alike.</summary>
    internal AttributePattern HiddenAttributes() =>
        AttributePattern.FromAttributes(Q.AttributeCount, Enumerable.Range(0, Q.AttributeCount).Where(IsHidden));

    internal bool IsHidden(int attribute) =>
        Array.TrueForAll(Q.ItemsOfAttribute[attribute], j =>
            Models[j].IsTwoParameter && Q.AttributesOfItem[j].Length > 1
        );

    /// <summary>Whether two patterns fall in the same combination on every item.</summary>
    internal bool AnswerAlike(ReadOnlySpan<ulong> one, ReadOnlySpan<ulong> other)
    {
        for (var k = 0; k < Q.AttributeCount; k++)
        {
            if (Bits.Get(one, k) != Bits.Get(other, k) && !AnswerAlike(Q.ItemsOfAttribute[k], one, other))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The same on some items.</summary>
    internal bool AnswerAlike(int[] items, ReadOnlySpan<ulong> one, ReadOnlySpan<ulong> other)
    {
        foreach (var j in items)
        {
            if (SlotOf(j, one) != SlotOf(j, other))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>An item's part of a flat array over all combinations.</summary>
    internal Span<double> Slice(double[] flat, int item) => flat.AsSpan(Offsets.Items[item]..Offsets.Items[item + 1]);

    // An attribute that only this model's items require, and never without the companion, cannot be seen without it.
    // That includes an attribute that no item requires.
    private bool AlwaysAccompanies(int companion, int attribute, ItemModel model) =>
        Q.ItemsOfAttribute[attribute].All(j => Models[j] == model && Q.Rows[j].Has(companion));
}
