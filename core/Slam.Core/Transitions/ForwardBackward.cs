using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// One person's exact posterior under <see cref="FreeTransitions"/>, at a cost of L² an occasion. Every row over the patterns is
/// padded with zeros to whole vectors. A working buffer of one thread.
/// </summary>
internal sealed class ForwardBackward(ForwardBackward.Tables tables)
{
    // So many answers cannot take a product below the smallest number.
    private const int Run = 32;

    private readonly (int Patterns, int Occasions, int Width) size = (
        tables.Law.Patterns.Count,
        tables.Law.OccasionCount,
        tables.Width
    );
    private readonly Vector<double>[] likelihoods = new Vector<double>[tables.Law.OccasionCount * tables.Width];
    private readonly Vector<double>[] forward = new Vector<double>[tables.Law.OccasionCount * tables.Width];
    private readonly Vector<double>[] posteriors = new Vector<double>[tables.Law.OccasionCount * tables.Width];

    /// <summary>Takes up a person, and returns the log-likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Smooth(AnswerSeries series)
    {
        var log = 0.0;
        for (var t = 0; t < size.Occasions; t++)
        {
            var (codes, chances) = (series.Codes[t], tables.Chances);
            var own = Of(likelihoods, t);
            own.Fill(Vector<double>.One);
            for (var at = 0; at < codes.Length; at++)
            {
                var row = Of(chances, codes[at]);
                for (var v = 0; v < own.Length; v++)
                {
                    own[v] *= row[v];
                }

                log += at % Run == Run - 1 ? Math.Log(Normalise(own)) : 0;
            }
        }

        return log + Pass();
    }

    /// <summary>The same for evidence that is a weight for each pattern at some occasions.</summary>
    public double Smooth(params (int Occasion, double[] Weights)[] evidence)
    {
        Array.Fill(likelihoods, Vector<double>.One);
        foreach (var (t, weights) in evidence)
        {
            Array.ConvertAll(weights, weight => Math.Max(weight, 1e-100)).CopyTo(Numbers(Of(likelihoods, t)));
        }

        return Pass();
    }

    public ReadOnlySpan<double> Posterior(int occasion) => Numbers(Of(posteriors, occasion))[..size.Patterns];

    /// <summary>The posterior probability of a pattern at the occasion before, and of another at this one.</summary>
    public double Pair(int occasion, int from, int to) =>
        (occasion == 0 ? 1 : Numbers(Of(forward, occasion - 1))[from])
        * tables.Law.Row(occasion, from)[to]
        * Numbers(Of(likelihoods, occasion))[to];

    /// <summary>Adds the posterior to a row for each of the answers, and the pairs, divided by their transitions, to the law's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(AnswerSeries series, Vector<double>[] answers, Vector<double>[] pairs)
    {
        for (var t = 0; t < size.Occasions; t++)
        {
            foreach (var code in series.Codes[t])
            {
                Add(Of(answers, code), Of(posteriors, t), 1);
            }

            for (var from = 0; from < (t == 0 ? 1 : size.Patterns); from++)
            {
                Add(Of(pairs, RowOf(t, from)), Of(likelihoods, t), t == 0 ? 1 : Numbers(Of(forward, t - 1))[from]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> Numbers(Span<Vector<double>> row) => MemoryMarshal.Cast<Vector<double>, double>(row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<Vector<double>> sum, Span<Vector<double>> row, double factor)
    {
        for (var v = 0; v < sum.Length; v++)
        {
            sum[v] += row[v] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Normalise(Span<Vector<double>> row)
    {
        var sums = Vector<double>.Zero;
        foreach (var part in row)
        {
            sums += part;
        }

        var total = Vector.Sum(sums);
        foreach (ref var part in row)
        {
            part *= 1 / total;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Of(Vector<double>[] rows, int row) => rows.AsSpan(row * size.Width, size.Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int occasion, int from) => occasion == 0 ? 0 : 1 + ((occasion - 1) * size.Patterns) + from;

    // It leaves each occasion's likelihood multiplied by that of all later ones, and divided by their evidence.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Pass()
    {
        var (log, rows) = (0.0, tables.Rows);
        Array.Clear(forward);
        for (var t = 0; t < size.Occasions; t++)
        {
            var own = Of(forward, t);
            var likelihood = Of(likelihoods, t);
            for (var from = 0; from < (t == 0 ? 1 : size.Patterns); from++)
            {
                Add(own, Of(rows, RowOf(t, from)), t == 0 ? 1 : Numbers(Of(forward, t - 1))[from]);
            }

            for (var v = 0; v < own.Length; v++)
            {
                own[v] *= likelihood[v];
            }

            var evidence = Normalise(own);
            foreach (ref var part in likelihood)
            {
                part *= 1 / evidence;
            }

            log += Math.Log(evidence);
        }

        forward.CopyTo(posteriors, 0);
        for (var t = size.Occasions - 1; t > 0; t--)
        {
            var later = Of(likelihoods, t);
            for (var from = 0; from < size.Patterns; from++)
            {
                var row = Of(rows, RowOf(t, from));
                var sums = Vector<double>.Zero;
                for (var v = 0; v < later.Length; v++)
                {
                    sums += row[v] * later[v];
                }

                var backward = Vector.Sum(sums);
                Numbers(Of(posteriors, t - 1))[from] *= backward;
                Numbers(Of(likelihoods, t - 1))[from] *= backward;
            }
        }

        return log;
    }

    /// <summary>The law's rows, and each pattern's probability of each answer.</summary>
    internal sealed class Tables
    {
        public Tables(FreeTransitions law, MeasurementModel test, double[] theta)
        {
            (Law, var count) = (law, law.Patterns.Count);
            Width = (count + Vector<double>.Count - 1) / Vector<double>.Count;
            (Rows, Chances) = (
                new Vector<double>[law.Rows.Count / count * Width],
                new Vector<double>[2 * test.Q.ItemCount * Width]
            );
            for (var at = 0; at < law.Rows.Count; at++)
            {
                At(Rows, at / count, at % count) = law.Rows.Items[at];
            }

            for (var j = 0; j < test.Q.ItemCount; j++)
            {
                for (var l = 0; l < count; l++)
                {
                    var chance = Math.Clamp(theta[test.SlotOf(j, law.Patterns.Items[l].Words)], 1e-8, 1 - 1e-8);
                    (At(Chances, 2 * j, l), At(Chances, (2 * j) + 1, l)) = (1 - chance, chance);
                }
            }
        }

        public FreeTransitions Law { get; }

        /// <summary>The vectors in a row.</summary>
        public int Width { get; }

        public Vector<double>[] Rows { get; }

        public Vector<double>[] Chances { get; }

        /// <summary>A pattern's number in a row of any table of this width.</summary>
        public ref double At(Vector<double>[] table, int row, int pattern) =>
            ref Numbers(table)[(row * Width * Vector<double>.Count) + pattern];
    }
}
