using System.Numerics;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// Gives one person's posterior over the patterns. The log-odds of every combination of right answers in a chunk of
/// items are tabulated, so a person costs one vector addition a chunk; in logarithms no test length underflows.
/// </summary>
internal sealed class PosteriorTable
{
    // A pattern this far behind the best, in logarithms, gets zero: that keeps slow denormal numbers out of later sums.
    private const double Negligible = -200;
    private const double TieTolerance = 1e-9;
    private const int CachedCells = 1 << 19;

    private readonly int items;
    private readonly int chunk;
    private readonly double[] allWrong;
    private readonly double[] right;
    private readonly Lazy<double[]> skipped;

    public PosteriorTable(SlamModel model)
    {
        (Model, items) = (model, model.Q.ItemCount);
        Width = (model.Patterns.Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        chunk = ((long)items * Width) switch
        {
            <= CachedCells / 32 => 8,
            <= CachedCells * 8 => 4,
            _ => 1,
        };
        allWrong =
        [
            .. Enumerable
                .Range(0, Width)
                .Select(l => l < model.Patterns.Count ? Math.Log(model.Proportions[l]) : double.NegativeInfinity),
        ];
        double[] logWrong = [.. model.Items.Flat.Select(theta => Log(1 - theta))];
        right = Tabulate([.. model.Items.Flat.Select((theta, slot) => Log(theta) - logWrong[slot])]);
        skipped = new(() => Tabulate([.. logWrong.Select(value => -value)]));
        for (var l = 0; l < model.Patterns.Count; l++)
        {
            for (var j = 0; j < items; j++)
            {
                allWrong[l] += logWrong[model.Measurement.SlotOf(j, model.Patterns[l].Words)];
            }
        }
    }

    public SlamModel Model { get; }

    /// <summary>The length of a posterior: the number of patterns, padded with zeros to whole vectors.</summary>
    public int Width { get; }

    public void Check(Responses responses) =>
        Require.That(
            responses.ItemCount == items,
            nameof(responses),
            $"The responses must have the model's {items} items."
        );

    /// <summary>Writes a person's posterior. The mode is the first of the most probable patterns.</summary>
    public (int Mode, int Ties, double LogLikelihood) Fill(Responses responses, int person, Span<double> posterior)
    {
        var row = MemoryMarshal.Cast<double, Vector<double>>(posterior[..Width]);
        allWrong.CopyTo(posterior);
        Add(right, responses.Right(person), 0, row);
        if (responses.HasMissing)
        {
            Add(skipped.Value, responses.Answered(person), -1, row);
        }

        var tops = row[0];
        foreach (var part in row)
        {
            tops = Vector.MaxNative(tops, part);
        }

        var top = tops[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            top = double.MaxNative(top, tops[lane]);
        }

        var (sums, tied, mode, floor) = (Vector<double>.Zero, 0, -1, new Vector<double>(Negligible));
        for (var v = 0; v < row.Length; v++)
        {
            var gap = row[v] - new Vector<double>(top);
            var level = Vector.GreaterThanOrEqual(gap, new Vector<double>(-TieTolerance));
            if (level != Vector<long>.Zero)
            {
                tied += Vector.CountWhereAllBitsSet(level);
                mode = mode < 0 ? (v * Vector<double>.Count) + Vector.IndexOfWhereAllBitsSet(level) : mode;
            }

            sums += row[v] = Vector.ConditionalSelect(
                Vector.GreaterThan(gap, floor),
                Vector.Exp(Vector.MaxNative(gap, floor)),
                Vector<double>.Zero
            );
        }

        var total = Vector.Sum(sums);
        var share = new Vector<double>(1 / total);
        foreach (ref var part in row)
        {
            part *= share;
        }

        return (mode, tied - 1, top + Math.Log(total));
    }

    // A model given by hand may hold 0 or 1. Answers that every pattern rules out still get a posterior.
    private static double Log(double probability) => Math.Log(Math.Max(probability, 1e-100));

    private void Add(double[] table, ReadOnlySpan<ulong> bits, int flip, Span<Vector<double>> row)
    {
        var entries = (1 << chunk) - 1;
        for (int first = 0, start = -1; first < items; first += chunk, start += entries)
        {
            var combination = ((int)(bits[first >> 6] >> first) ^ flip) & ((1 << Math.Min(chunk, items - first)) - 1);
            if (combination != 0)
            {
                var entry = MemoryMarshal.Cast<double, Vector<double>>(
                    table.AsSpan((start + combination) * Width, Width)
                );
                for (var v = 0; v < row.Length; v++)
                {
                    row[v] += entry[v];
                }
            }
        }
    }

    // For each chunk and each non-empty combination of its items, the sum of their groups' values under each pattern.
    private double[] Tabulate(double[] bySlot)
    {
        var entries = (1 << chunk) - 1;
        var table = new double[checked((items + chunk - 1) / chunk * entries * Width)];
        for (var j = 0; j < items; j++)
        {
            var (start, bit) = ((j / chunk * entries) - 1, 1 << (j % chunk));
            var single = table.AsSpan((start + bit) * Width, Width);
            for (var l = 0; l < Model.Patterns.Count; l++)
            {
                single[l] = bySlot[Model.Measurement.SlotOf(j, Model.Patterns[l].Words)];
            }

            for (var others = 1; others < bit; others++)
            {
                System.Numerics.Tensors.TensorPrimitives.Add<double>(
                    single,
                    table.AsSpan((start + others) * Width, Width),
                    table.AsSpan((start + bit + others) * Width, Width)
                );
            }
        }

        return table;
    }
}
