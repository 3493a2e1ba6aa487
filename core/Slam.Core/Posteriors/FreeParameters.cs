namespace Slam.Core;

/// <summary>
/// The parameters that the data can move, and how each group's probability depends on them: the item parameters first,
/// then every free proportion but the largest, which is one minus the others.
/// </summary>
internal sealed class FreeParameters
{
    private readonly int others;

    /// <summary>Holds fixed the groups with no more trials than the least, and patterns with fewer persons.</summary>
    public FreeParameters(ExpectedCounts counts, double leastTrials, double leastPersons, double[]? trials = null)
        : this(counts.Model.Items, trials ?? TrialsOf(counts), leastTrials, 0)
    {
        var model = counts.Model;
        Slots =
        [
            .. model.Patterns.Select(pattern =>
                model.Q.Rows.Select((_, j) => model.Measurement.SlotOf(j, pattern.Words)).ToArray()
            ),
        ];
        Largest = model.Proportions.IndexOf(model.Proportions.Max());
        Patterns =
        [
            .. Enumerable
                .Range(0, Slots.Length)
                .Where(l => l != Largest && model.Proportions[l] * counts.SampleSize >= leastPersons),
        ];
    }

    /// <summary>The items' parameters, followed by this many of a population that is no list.</summary>
    public FreeParameters(ItemParameters items, double[] trials, double leastTrials, int others)
    {
        (this.others, var measurement) = (others, items.Measurement);
        Theta = [.. items.Flat.Select(theta => Math.Clamp(theta, 1e-9, 1 - 1e-9))];
        Trials = [.. trials.Select(count => count > leastTrials ? count : 0)];
        Slopes = new Slope[Theta.Length][];
        for (var j = 0; j < measurement.Q.ItemCount; j++)
        {
            AddItem(measurement.Models[j], measurement.Offsets[j], measurement.Slice(Trials, j));
        }
    }

    /// <summary>Every group's probability, kept off 0 and 1.</summary>
    public double[] Theta { get; }

    /// <summary>For each pattern and item, the index of its group among all groups.</summary>
    public int[][] Slots { get; } = [];

    /// <summary>Every group's expected trials; zero where it counts as empty.</summary>
    public double[] Trials { get; }

    /// <summary>For each group, the derivatives of its probability that are not zero.</summary>
    public Slope[][] Slopes { get; }

    /// <summary>The number of item parameters, which is the index of the first proportion.</summary>
    public int ItemCount { get; private set; }

    /// <summary>The patterns whose proportions are parameters.</summary>
    public int[] Patterns { get; } = [];

    public int Largest { get; }

    public int Count => ItemCount + Patterns.Length + others;

    /// <summary>Why the parameters are too many for a matrix over them; empty if they are not.</summary>
    public string Excess =>
        Count > InferenceLimits.Parameters
            ? $"the model has {Count} free parameters, and the limit is {InferenceLimits.Parameters}"
            : "";

    private static double[] TrialsOf(ExpectedCounts counts)
    {
        var trials = new double[counts.Model.Measurement.TotalGroups];
        foreach (var (l, pattern) in counts.Model.Patterns.Index())
        {
            for (var j = 0; j < counts.Model.Q.ItemCount; j++)
            {
                trials[counts.Model.Measurement.SlotOf(j, pattern.Words)] += counts.Trials(l, j);
            }
        }

        return trials;
    }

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
