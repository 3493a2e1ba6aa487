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

    private SufficientStatistics(
        MeasurementModel measurement,
        double logLikelihood,
        double[] persons,
        double[] successes,
        double[] trials
    )
    {
        (Measurement, LogLikelihood, ExpectedPersons) = (measurement, logLikelihood, ValueList.Own(persons));
        (FlatSuccesses, FlatTrials) = (ValueList.Own(successes), ValueList.Own(trials));
    }

    /// <summary>
    /// The log-likelihood. In an FP-VEM state it is the tempered one, with exp E log p in place of p.
    /// </summary>
    public double LogLikelihood { get; }

    /// <summary>For each pattern, the weight of the persons expected to have it.</summary>
    public ValueList<double> ExpectedPersons { get; }

    internal MeasurementModel Measurement { get; }

    internal ValueList<double> FlatSuccesses { get; }

    internal ValueList<double> FlatTrials { get; }

    /// <summary>The E-step of plain EM at this model.</summary>
    public static SufficientStatistics Of(Sample sample, SlamModel model, BlockMap? map = null)
    {
        var layout = new PatternLayout(model.Measurement, model.Patterns);
        return Sum(sample, layout, new(layout, model.Items.Flat.Items, model.Proportions.Items, 1), map);
    }

    /// <summary>For each group of an item, the expected right answers.</summary>
    public ValueList<double> Successes(int item) => Part(FlatSuccesses, item);

    /// <summary>For each group of an item, the expected answers.</summary>
    public ValueList<double> Trials(int item) => Part(FlatTrials, item);

    /// <summary>The statistics of both samples together, which must have been taken at the same model.</summary>
    public SufficientStatistics Add(SufficientStatistics other)
    {
        Require.That(
            Measurement == other.Measurement && ExpectedPersons.Count == other.ExpectedPersons.Count,
            nameof(other),
            "Must belong to the same test and patterns."
        );
        static double[] Both(ValueList<double> left, ValueList<double> right) => [.. left.Zip(right, (a, b) => a + b)];
        return new(
            Measurement,
            LogLikelihood + other.LogLikelihood,
            Both(ExpectedPersons, other.ExpectedPersons),
            Both(FlatSuccesses, other.FlatSuccesses),
            Both(FlatTrials, other.FlatTrials)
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

        var (padded, groups) = (factors.Weights.Length, factors.Right.Length);
        var length = padded + (2 * groups) + 1;
        var parts = ArrayPool<double[]>.Shared.Rent(codes.BlockCount);
        void SumBlock(int block)
        {
            var sums = (parts[block] = ArrayPool<double>.Shared.Rent(length)).AsSpan(0, length);
            sums.Clear();
            switch (layout.TileWidth / 2)
            {
                case 8:
                    AddBlock<Lanes8>(sample, layout, factors, block, sums, extra);
                    break;
                case 4:
                    AddBlock<Lanes4>(sample, layout, factors, block, sums, extra);
                    break;
                default:
                    AddBlock<Lanes2>(sample, layout, factors, block, sums, extra);
                    break;
            }
        }

        // Small work still goes through the map, as one call, because that is where a run can be cancelled.
        map ??= BlockMap.Sequential;
        if ((long)codes.RowCount * codes.ChunkCount * layout.TileCount < LeastParallelWork)
        {
            map.Run(1, _ => BlockMap.Sequential.Run(codes.BlockCount, SumBlock));
        }
        else
        {
            map.Run(codes.BlockCount, SumBlock);
        }

        var total = parts[0];
        for (var block = 1; block < codes.BlockCount; block++)
        {
            TensorPrimitives.Add<double>(total.AsSpan(0, length), parts[block].AsSpan(0, length), total);
            ArrayPool<double>.Shared.Return(parts[block]);
        }

        var statistics = new SufficientStatistics(
            layout.Measurement,
            total[length - 1],
            total[..layout.Patterns.Count],
            total[padded..(padded + groups)],
            total[(padded + groups)..(length - 1)]
        );
        ArrayPool<double>.Shared.Return(total);
        ArrayPool<double[]>.Shared.Return(parts, clearArray: true);
        return statistics;
    }

    /// <summary>The M-step for the item parameters, from their previous values.</summary>
    internal double[] Maximize(double[] theta, ItemPrior? prior = null)
    {
        var (successes, trials) = prior?.Added(FlatSuccesses.Items, FlatTrials.Items)
            ?? (FlatSuccesses.Items, FlatTrials.Items);
        double[] next = [.. theta];
        for (var j = 0; j < Measurement.Q.ItemCount; j++)
        {
            Measurement
                .Models.Items[j]
                .Maximize(
                    Measurement.Slice(successes, j),
                    Measurement.Slice(trials, j),
                    Measurement.Monotonicity,
                    Measurement.Slice(next, j)
                );
        }

        return next;
    }

    /// <summary>The item parameters that these counts determine.</summary>
    internal int ItemParameterCount() =>
        Enumerable
            .Range(0, Measurement.Q.ItemCount)
            .Sum(j => Measurement.Models[j].ParameterCount(Measurement.Slice(FlatTrials.Items, j)));

    private static void AddBlock<TLanes>(
        Sample sample,
        PatternLayout layout,
        Factors factors,
        int block,
        Span<double> sums,
        RowTerms? extra
    )
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (factors.InLogs)
        {
            BlockSum<TLanes, LogDomain>.Add(sample, layout, factors, block, sums, extra);
        }
        else
        {
            BlockSum<TLanes, ProductDomain>.Add(sample, layout, factors, block, sums, extra);
        }
    }

    private ValueList<double> Part(ValueList<double> flat, int item) =>
        [.. Measurement.Slice(flat.Items, Require.Index(item, Measurement.Q.ItemCount))];
}
