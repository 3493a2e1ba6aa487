namespace Slam.Core;

/// <summary>
/// A test in which each freed item stands once for every group of persons, who answer only their own copy. To an estimator
/// it is an ordinary test with missing answers.
/// </summary>
internal sealed class ItemCopies
{
    // Each item's first copy, and last the number of all.
    private readonly int[] firsts;
    private readonly int[] originals;

    public ItemCopies(MeasurementModel test, ValueList<int> freed, int groups)
    {
        var items = Enumerable.Range(0, test.Q.ItemCount);
        originals = [.. items.SelectMany(j => Enumerable.Repeat(j, freed.Contains(j) ? groups : 1))];
        firsts = [.. Enumerable.Range(0, originals.Length).DistinctBy(copy => originals[copy]), originals.Length];
        Test = test;
        Split =
            originals.Length == test.Q.ItemCount
                ? test
                : MeasurementModel
                    .FromModels(
                        QMatrix
                            .FromPatterns(originals.Select(j => test.Q.Rows[j]))
                            .WithAttributeNames(test.Q.AttributeNames)
                            .WithItemNames(
                                Each(
                                    (j, g) =>
                                        IsFreed(j)
                                            ? $"{test.Q.ItemNames[j]} (a group's copy {g + 1})"
                                            : test.Q.ItemNames[j]
                                )
                            ),
                        originals.Select(j => test.Models[j])
                    )
                    .WithMonotonicity(test.Monotonicity)
                    .Holding(copy => test.HeldAt(originals[copy]), test.HoldsScale);
    }

    public MeasurementModel Test { get; }

    /// <summary>The test of the copies.</summary>
    public MeasurementModel Split { get; }

    public bool IsFreed(int item) => firsts[item + 1] - firsts[item] > 1;

    public int Of(int item, int group) => firsts[item] + (IsFreed(item) ? group : 0);

    /// <summary>One group's answers, as answers to its copies.</summary>
    public Responses Answers(Responses responses, int group) =>
        ReferenceEquals(Split, Test) ? responses : responses.Renumbered(originals.Length, j => Of(j, group));

    /// <summary>A value for each copy, from its item and its group.</summary>
    public IEnumerable<T> Each<T>(Func<int, int, T> value) => originals.Select((j, copy) => value(j, copy - firsts[j]));

    /// <summary>A flat array over the copies, from one over the items for each item and group.</summary>
    public double[] Spread(Func<int, int, double[]> flat) =>
        [.. Each((j, g) => Test.Slice(flat(j, g), j).ToArray()).SelectMany(own => own)];

    /// <summary>One group's part of a flat array over the copies.</summary>
    public double[] SeenBy(int group, double[] flat) =>
        [.. Enumerable.Range(0, Test.Q.ItemCount).SelectMany(j => Split.Slice(flat, Of(j, group)).ToArray())];

    /// <summary>The counts of each item's copies, added up.</summary>
    public ItemCounts Added(ItemCounts counts)
    {
        var (successes, trials) = (new double[Test.SlotCount], new double[Test.SlotCount]);
        foreach (var (copy, j) in originals.Index())
        {
            for (var cell = 0; cell < Test.GroupCount(j); cell++)
            {
                successes[Test.Offsets[j] + cell] += counts.SuccessesOn(copy)[cell];
                trials[Test.Offsets[j] + cell] += counts.TrialsOn(copy)[cell];
            }
        }

        return ItemCounts.Own(Test, successes, trials);
    }

    /// <summary>The shared items as they are, and each freed one fitted to the counts of all its copies.</summary>
    public ItemParameters Merged(double[] theta, ItemCounts counts)
    {
        var (merged, added) = (SeenBy(0, theta), Added(counts));
        foreach (var j in Enumerable.Range(0, Test.Q.ItemCount).Where(IsFreed))
        {
            Test.Models[j].Maximize(added.SuccessesOn(j), added.TrialsOn(j), Test.Monotonicity, Test.Slice(merged, j));
        }

        return new(Test, merged);
    }
}
