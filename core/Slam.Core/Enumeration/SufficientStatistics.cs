using System.Buffers;
using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// What the E-step gives and the M-step needs: sums over persons of their posteriors φ. The statistics of two samples
/// add up to those of their union. Immutable; equal by content.
/// </summary>
public sealed record SufficientStatistics
{
    // Table look-ups below which waking another thread costs more than it saves.
    private const long LeastParallelWork = 8_000;

    internal SufficientStatistics(
        ValueList<AttributePattern> patterns,
        double logLikelihood,
        double[] persons,
        ItemCounts counts
    ) => (Patterns, LogLikelihood, ExpectedPersons, Counts) = (patterns, logLikelihood, ValueList.Own(persons), counts);

    /// <summary>
    /// The log-likelihood. In an FP-VEM state it is the tempered one, with exp E log p in place of p.
    /// </summary>
    public double LogLikelihood { get; }

    /// <summary>For each pattern, the weight of the persons expected to have it.</summary>
    public ValueList<double> ExpectedPersons { get; }

    /// <summary>The patterns whose persons are counted: with those counts, all that a population learns from.</summary>
    internal ValueList<AttributePattern> Patterns { get; }

    internal ItemCounts Counts { get; }

    /// <summary>The E-step of plain EM at this model.</summary>
    public static SufficientStatistics Of(Sample sample, SlamModel model, BlockMap? map = null)
    {
        var layout = new PatternLayout(model.Measurement, model.Complete(nameof(model)).Patterns);
        return Sum(sample, layout, new(layout, model.Items.Flat.Items, model.Proportions.Items, 1), map);
    }

    /// <summary>For each combination of an item, the expected right answers.</summary>
    public ValueList<double> Successes(int item) => [.. Counts.SuccessesOn(Checked(item))];

    /// <summary>For each combination of an item, the expected answers.</summary>
    public ValueList<double> Trials(int item) => [.. Counts.TrialsOn(Checked(item))];

    /// <summary>The statistics of both samples together, which must have been taken at the same model.</summary>
    public SufficientStatistics Add(SufficientStatistics other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Require.That(
            Counts.Measurement == other.Counts.Measurement && Patterns == other.Patterns,
            nameof(other),
            "Must belong to the same test, and to the same patterns in the same order."
        );
        return new(
            Patterns,
            LogLikelihood + other.LogLikelihood,
            [.. ExpectedPersons.Zip(other.ExpectedPersons, (a, b) => a + b)],
            Counts.Add(other.Counts)
        );
    }

    internal static SufficientStatistics Sum(
        Sample sample,
        PatternLayout layout,
        Factors factors,
        BlockMap? map,
        RowTerms? extra = null
    )
    {
        var (codes, items) = (sample.Codes, layout.Measurement.Q.ItemCount);
        if (codes.ItemCount != items)
        {
            throw new ArgumentException($"Must have Q's {items} items, but has {codes.ItemCount}.", nameof(sample));
        }

        var (padded, combinations) = (factors.Weights.Length, factors.Right.Length);
        var length = padded + (2 * combinations) + 1;
        var parts = ArrayPool<double[]>.Shared.Rent(codes.BlockCount);
        void SumBlock(int block)
        {
            var sums = (parts[block] = ArrayPool<double>.Shared.Rent(length)).AsSpan(0, length);
            sums.Clear();
            BlockSum.Add(codes, sample.Rows.Weights, layout, factors, block, sums, extra);
        }

        var work = (long)codes.RowCount * codes.ChunkCount * layout.TileCount;
        (map ?? BlockMap.Sequential).Run(codes.BlockCount, work >= LeastParallelWork, SumBlock);

        var total = parts[0];
        for (var block = 1; block < codes.BlockCount; block++)
        {
            TensorPrimitives.Add<double>(total.AsSpan(0, length), parts[block].AsSpan(0, length), total);
            ArrayPool<double>.Shared.Return(parts[block]);
        }

        var statistics = new SufficientStatistics(
            layout.Patterns,
            total[length - 1],
            total[..layout.Patterns.Count],
            ItemCounts.Own(
                layout.Measurement,
                total[padded..(padded + combinations)],
                total[(padded + combinations)..(length - 1)]
            )
        );
        ArrayPool<double>.Shared.Return(total);
        ArrayPool<double[]>.Shared.Return(parts, clearArray: true);
        return statistics;
    }

    private int Checked(int item) => Require.Index(item, Counts.Measurement.Q.ItemCount);
}
