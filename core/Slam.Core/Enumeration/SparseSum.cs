using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The E-step of sparse EM (Neal and Hinton, in Learning in Graphical Models, 1998). The light pairs keep the posteriors
/// that one whole E-step gave them, and the rest of each row is shared anew among its heavy pairs. In place of the
/// log-likelihood it gives the lower bound that belongs to those posteriors, which is exact where they were frozen.
/// </summary>
internal sealed class SparseSum
{
    private const double Least = 1e-300;

    // Far beyond this, Exp leaves its vector path.
    private const double WidestLog = 500;

    // Table look-ups below which waking another thread costs more than it saves.
    private const long LeastParallelWork = 20_000;

    private readonly Sample sample;
    private readonly PatternLayout layout;
    private readonly ChunkKinds kinds;
    private readonly HeavyPairs pairs;
    private readonly double[] frozenLogs;
    private readonly double[] frozenWeights;

    // The light pairs' sums: the patterns' persons, successes and trials.
    private readonly double[] frozen;
    private readonly double constant;

    /// <summary>The pairs, rows and statistics must come from one plain E-step at this θ and these weights.</summary>
    public SparseSum(
        HeavyPairs pairs,
        double[] rowLogLikelihoods,
        SufficientStatistics whole,
        double[] theta,
        double[] weights,
        BlockMap map
    )
    {
        (sample, layout, this.pairs, frozenLogs, frozenWeights) = (
            pairs.Sample,
            pairs.Layout,
            pairs,
            rowLogLikelihoods,
            weights
        );
        kinds = layout.KindsFor(sample.Rows);
        var logs = LogsOf(theta, weights);
        var heavy = SumHeavy(logs, map);
        frozen = [.. whole.ExpectedPersons.Items, .. whole.Counts.Successes.Items, .. whole.Counts.Trials.Items];
        for (var at = 0; at < frozen.Length; at++)
        {
            frozen[at] = Math.Max(0, frozen[at] - heavy[at]);
        }

        constant = whole.LogLikelihood - heavy[^1] - FrozenPart(logs);
    }

    /// <summary>
    /// The statistics at other parameters, and a rough count of the persons that a whole E-step would place otherwise.
    /// </summary>
    public (SufficientStatistics Statistics, double Misplaced) At(double[] theta, double[] weights, BlockMap map)
    {
        var logs = LogsOf(theta, weights);
        var sums = SumHeavy(logs, map);
        TensorPrimitives.Add<double>(sums.AsSpan(0, frozen.Length), frozen, sums);
        var misplaced = sums[^2];
        for (var l = 0; l < weights.Length; l++)
        {
            misplaced +=
                frozen[l] * Math.Abs(weights[l] - frozenWeights[l]) / double.MaxNative(frozenWeights[l], Least);
        }

        var (patterns, combinations) = (weights.Length, theta.Length);
        var counts = ItemCounts.Own(
            layout.Measurement,
            sums[patterns..(patterns + combinations)],
            sums[(patterns + combinations)..^2]
        );
        return (new(layout.Patterns, sums[^1] + FrozenPart(logs) + constant, sums[..patterns], counts), misplaced);
    }

    private static double[] Log(double[] values)
    {
        var logs = new double[values.Length];
        for (var at = 0; at < logs.Length; at++)
        {
            logs[at] = double.MaxNative(values[at], Least);
        }

        TensorPrimitives.Log<double>(logs, logs);
        return logs;
    }

    private static Logs LogsOf(double[] theta, double[] weights) =>
        new(Log(weights), Log(theta), Log(Array.ConvertAll(theta, right => 1 - right)));

    private double FrozenPart(Logs logs)
    {
        var (total, patterns, combinations) = (0.0, logs.Weights.Length, logs.Right.Length);
        for (var l = 0; l < patterns; l++)
        {
            total += frozen[l] * logs.Weights[l];
        }

        for (var slot = 0; slot < combinations; slot++)
        {
            var (successes, trials) = (frozen[patterns + slot], frozen[patterns + combinations + slot]);
            total += (successes * logs.Right[slot]) + ((trials - successes) * logs.Wrong[slot]);
        }

        return total;
    }

    // The patterns' persons, successes, trials, misplaced persons and the bound's changing part.
    private double[] SumHeavy(Logs logs, BlockMap map)
    {
        var parts = new double[sample.Codes.BlockCount][];
        map.Run(parts.Length, (long)pairs.Count * kinds.ChunkCount >= LeastParallelWork, block =>
            parts[block] = SumBlock(block, logs)
        );
        foreach (var part in parts.AsSpan(1))
        {
            TensorPrimitives.Add<double>(parts[0], part, parts[0]);
        }

        return parts[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe double[] SumBlock(int block, Logs logs)
    {
        var (patterns, combinations, first) = (logs.Weights.Length, logs.Right.Length, sample.Codes.FirstRowOf(block));
        var (rows, sums) = (sample.Codes.FirstRowOf(block + 1) - first, new double[patterns + (2 * combinations) + 2]);
        var own = pairs.In(block);
        var scratch = ArrayPool<double>.Shared.Rent(kinds.Size + own.Length + (2 * rows));
        var terms = scratch.AsSpan(kinds.Size, own.Length);
        var totals = scratch.AsSpan(kinds.Size + own.Length, rows);
        var logTotals = scratch.AsSpan(kinds.Size + own.Length + rows, rows);
        fixed (
            double* tables = scratch,
                persons = sums
        )
        {
            kinds.Tabulate(logs.Right, logs.Wrong, tables);
            LookUp(own, tables, logs.Weights, terms);
            TensorPrimitives.Exp(terms, terms);
            totals.Fill(Least);
            for (var p = 0; p < own.Length; p++)
            {
                totals[own[p].Row - first] += terms[p];
            }

            TensorPrimitives.Log(totals, logTotals);
            var (kept, weights, misplaced, bound) = (pairs.KeptPersons, sample.Rows.Weights, 0.0, 0.0);
            for (var i = 0; i < rows; i++)
            {
                // At first the scale is the row's weight. As the total falls, the light pairs would gain in proportion.
                var (weight, heavy) = (weights?[first + i] ?? 1, kept[first + i]);
                totals[i] = heavy / totals[i];
                misplaced += heavy > 0 ? Math.Abs((weight - heavy) * ((totals[i] / weight) - 1)) : 0;
                bound += heavy * logTotals[i];
            }

            (sums[^2], sums[^1]) = (misplaced, bound);
            for (var p = 0; p < own.Length; p++)
            {
                persons[own[p].Pattern] += terms[p] *= totals[own[p].Row - first];
            }

            scratch.AsSpan(0, kinds.Size).Clear();
            Scatter(own, terms, tables);
            kinds.Fold(tables, persons + patterns, persons + patterns + combinations);
        }

        ArrayPool<double>.Shared.Return(scratch);
        return sums;
    }

    // The logarithm of each pair's weight × likelihood, over its row's likelihood at the freezing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void LookUp(ReadOnlySpan<RowPattern> own, double* tables, double[] logWeights, Span<double> terms)
    {
        var (chunks, before) = ((nint)kinds.ChunkCount, frozenLogs);
        fixed (byte* codes = kinds.Codes)
        fixed (int* starts = kinds.Starts)
        {
            for (var p = 0; p < own.Length; p++)
            {
                var code = codes + (own[p].Row * chunks);
                var start = (uint*)starts + (own[p].Pattern * chunks);
                var (even, odd, left) = (logWeights[own[p].Pattern], -before[own[p].Row], chunks);
                for (; left >= 4; left -= 4, code += 4, start += 4)
                {
                    even += tables[start[0] + code[0]] + tables[start[1] + code[1]];
                    odd += tables[start[2] + code[2]] + tables[start[3] + code[3]];
                }

                for (; left > 0; left--)
                {
                    even += tables[*start++ + *code++];
                }

                terms[p] = double.MinNative(double.MaxNative(even + odd, -WidestLog), WidestLog);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Scatter(ReadOnlySpan<RowPattern> own, ReadOnlySpan<double> terms, double* tables)
    {
        nint chunks = kinds.ChunkCount;
        fixed (byte* codes = kinds.Codes)
        fixed (int* starts = kinds.Starts)
        {
            for (var p = 0; p < own.Length; p++)
            {
                var code = codes + (own[p].Row * chunks);
                var start = (uint*)starts + (own[p].Pattern * chunks);
                var (term, left) = (terms[p], chunks);
                for (; left >= 4; left -= 4, code += 4, start += 4)
                {
                    tables[start[0] + code[0]] += term;
                    tables[start[1] + code[1]] += term;
                    tables[start[2] + code[2]] += term;
                    tables[start[3] + code[3]] += term;
                }

                for (; left > 0; left--)
                {
                    tables[*start++ + *code++] += term;
                }
            }
        }
    }

    private readonly record struct Logs(double[] Weights, double[] Right, double[] Wrong);
}
