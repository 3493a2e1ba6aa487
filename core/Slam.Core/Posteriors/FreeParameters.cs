namespace Slam.Core;

/// <summary>
/// The parameters that the data can move, and how each group's probability depends on them: the item parameters first,
/// then every free proportion but the largest, which is one minus the others.
/// </summary>
internal sealed class FreeParameters
{
    /// <summary>Holds fixed the groups with no more trials than the least, and patterns with fewer persons.</summary>
    public FreeParameters(ExpectedCounts counts, double leastTrials, double leastPersons)
    {
        var (model, measurement) = (counts.Model, counts.Model.Measurement);
        var items = Enumerable.Range(0, model.Q.ItemCount);
        Theta = [.. model.Items.Flat.Select(theta => Math.Clamp(theta, 1e-9, 1 - 1e-9))];
        Slots =
        [
            .. model.Patterns.Select(pattern => items.Select(j => measurement.SlotOf(j, pattern.Words)).ToArray()),
        ];
        Trials = new double[Theta.Length];
        for (var l = 0; l < Slots.Length; l++)
        {
            foreach (var j in items)
            {
                Trials[Slots[l][j]] += counts.Trials(l, j);
            }
        }

        Trials = [.. Trials.Select(trials => trials > leastTrials ? trials : 0)];
        Slopes = new Slope[Theta.Length][];
        foreach (var j in items)
        {
            AddItem(measurement.Models[j], measurement.Offsets[j], measurement.Slice(Trials, j));
        }

        Largest = model.Proportions.IndexOf(model.Proportions.Max());
        Patterns =
        [
            .. Enumerable
                .Range(0, Slots.Length)
                .Where(l => l != Largest && model.Proportions[l] * counts.SampleSize >= leastPersons),
        ];
    }

    /// <summary>Every group's probability, kept off 0 and 1.</summary>
    public double[] Theta { get; }

    /// <summary>For each pattern and item, the index of its group among all groups.</summary>
    public int[][] Slots { get; }

    /// <summary>Every group's expected trials; zero where it counts as empty.</summary>
    public double[] Trials { get; }

    /// <summary>For each group, the derivatives of its probability that are not zero.</summary>
    public Slope[][] Slopes { get; }

    /// <summary>The number of item parameters, which is the index of the first proportion.</summary>
    public int ItemCount { get; private set; }

    /// <summary>The patterns whose proportions are parameters.</summary>
    public int[] Patterns { get; }

    public int Largest { get; }

    public int Count => ItemCount + Patterns.Length;

    /// <summary>Why the parameters are too many for a matrix over them; empty if they are not.</summary>
    public string Excess =>
        Count > InferenceLimits.Parameters
            ? $"the model has {Count} free parameters, and the limit is {InferenceLimits.Parameters}"
            : "";

    private void AddItem(ItemModel model, int offset, ReadOnlySpan<double> trials)
    {
        int[] effects = model.IsSaturated ? [] : [.. MainEffectModel.Design(trials).Basis];
        for (var group = 0; group < trials.Length; group++)
        {
            var (first, row) = (ItemCount, (group << 1) | 1);
            var slope = model.Link.Slope(Theta[offset + group]);
            Slopes[offset + group] = model.IsSaturated
                ? trials[group] > 0
                    ? [new(ItemCount++, 1)]
                    : []
                :
                [
                    .. effects
                        .Index()
                        .Where(effect => ((row >> effect.Item) & 1) == 1)
                        .Select(effect => new Slope(first + effect.Index, slope)),
                ];
        }

        ItemCount += effects.Length;
    }

    internal readonly record struct Slope(int Parameter, double Value);
}
