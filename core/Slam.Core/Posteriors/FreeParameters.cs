namespace Slam.Core;

/// <summary>
/// The parameters that the data can move, and how each slot's probability depends on them: item by item, each with
/// its ability slope last, and then those of the structural model.
/// </summary>
internal sealed class FreeParameters
{
    private readonly int others;

    /// <summary>Holds fixed the slots with no more trials than the least.</summary>
    public FreeParameters(ItemParameters items, bool hasSlopes, double[] trials, double leastTrials, int others)
    {
        (this.others, var measurement, Firsts) = (
            others,
            items.Measurement,
            new int[items.Measurement.Q.ItemCount + 1]
        );
        Theta = [.. items.Flat.Select(theta => Math.Clamp(theta, 1e-9, 1 - 1e-9))];
        Trials = [.. trials.Select(count => count > leastTrials ? count : 0)];
        Slopes = new Slope[Theta.Length][];
        for (var j = 0; j < measurement.Q.ItemCount; j++)
        {
            if (measurement.IsHeld(j))
            {
                Slopes.AsSpan(measurement.Offsets[j], measurement.GroupCount(j)).Fill([]);
            }
            else
            {
                AddItem(measurement.Models[j], measurement.Offsets[j], measurement.Slice(Trials, j));
                ItemCount += hasSlopes ? 1 : 0;
            }

            Firsts[j + 1] = ItemCount;
        }
    }

    /// <summary>Every combination's probability, kept off 0 and 1.</summary>
    public double[] Theta { get; }

    /// <summary>Where each item's parameters start, and last where they all end.</summary>
    public int[] Firsts { get; }

    /// <summary>Every combination's expected trials; zero where it counts as empty.</summary>
    public double[] Trials { get; }

    /// <summary>For each combination, the derivatives of its probability that are not zero.</summary>
    public Slope[][] Slopes { get; }

    /// <summary>The number of item parameters, which is the index of the first structural one.</summary>
    public int ItemCount { get; private set; }

    public int Count => ItemCount + others;

    /// <summary>Why the parameters are too many for a matrix over them; empty if they are not.</summary>
    public string Excess =>
        Count > InferenceLimits.Parameters
            ? $"the model has {Count} free parameters, and the limit is {InferenceLimits.Parameters}"
            : "";

    /// <summary>An item's parameters, in rising order.</summary>
    public IEnumerable<int> Of(int item) => Enumerable.Range(Firsts[item], Firsts[item + 1] - Firsts[item]);

    private void AddItem(ItemModel model, int offset, ReadOnlySpan<double> trials)
    {
        int[] effects = model.IsSaturated ? [] : [.. MainEffectModel.Design(trials).Basis];
        for (var combination = 0; combination < trials.Length; combination++)
        {
            var (first, row) = (ItemCount, (combination << 1) | 1);
            var slope = model.Link.Slope(Theta[offset + combination]);
            Slopes[offset + combination] = model.IsSaturated
                ? trials[combination] > 0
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
}
