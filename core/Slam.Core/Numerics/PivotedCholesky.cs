using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The Cholesky factor of a symmetric matrix that may be singular. It tells the rank, which vectors lie in the range,
/// and their quadratic form in the generalized inverse. MathNet's factorization has no pivoting and refuses such input.
/// </summary>
internal sealed class PivotedCholesky
{
    private readonly double[] scales;
    private readonly int[] order;
    private readonly double[][] factor;

    /// <summary>Factors the matrix, scaled to a unit diagonal, until no pivot exceeds the tolerance.</summary>
    public PivotedCholesky(double[][] lower, double tolerance)
    {
        var size = lower.Length;
        scales = [.. lower.Select(row => row[^1] > 1e-280 ? 1 / Math.Sqrt(row[^1]) : 0)];
        order = [.. Enumerable.Range(0, size)];
        factor = [.. lower.Select(_ => new double[size])];
        double[] rests = [.. scales.Select(scale => scale > 0 ? 1.0 : 0)];
        for (var k = 0; k < size; k++, Rank++)
        {
            var best = k + TensorPrimitives.IndexOfMax<double>(rests.AsSpan(k));
            if (!(rests[best] > tolerance))
            {
                break;
            }

            (order[k], order[best], rests[k], rests[best]) = (order[best], order[k], rests[best], rests[k]);
            (factor[k], factor[best]) = (factor[best], factor[k]);
            factor[k][k] = Math.Sqrt(rests[k]);
            for (var a = k + 1; a < size; a++)
            {
                factor[a][k] = lower.At(order[a], order[k]) * scales[order[a]] * scales[order[k]];
                LowerTriangle.Eliminate(factor[a], factor, k, k + 1);
                rests[a] -= factor[a][k] * factor[a][k];
            }
        }
    }

    public int Rank { get; }

    /// <summary>The indices of as many independent rows as the rank.</summary>
    public IEnumerable<int> Basis => order.Take(Rank);

    /// <summary>Whether the vector lies in the matrix's range.</summary>
    public bool Spans(double[] vector) => Form(vector, out _);

    /// <summary>A⁻v, with zeros outside the <see cref="Basis"/>.</summary>
    public double[] Solve(double[] vector)
    {
        double[] scaled = [.. Basis.Select(a => vector[a] * scales[a])];
        LowerTriangle.Eliminate(scaled, factor, 0, Rank);
        var solution = new double[order.Length];
        for (var k = Rank - 1; k >= 0; k--)
        {
            var value = scaled[k] / factor[k][k];
            TensorPrimitives.MultiplyAdd(factor[k].AsSpan(0, k), -value, scaled.AsSpan(0, k), scaled.AsSpan(0, k));
            solution[order[k]] = value * scales[order[k]];
        }

        return solution;
    }

    /// <summary>The trace of A⁻B, for a symmetric B.</summary>
    public double Trace(double[][] lower) => Basis.Sum(a => Solve([.. lower.Select((_, b) => lower.At(a, b))])[a]);

    /// <summary>
    /// Gives vᵀA⁻v, and tells whether v lies in the range, where every generalized inverse agrees on it.
    /// </summary>
    public bool Form(double[] vector, out double value)
    {
        double[] scaled = [.. order.Select(a => vector[a] * scales[a])];
        var slack = 1e-4 * TensorPrimitives.Norm<double>(scaled);
        LowerTriangle.Eliminate(scaled, factor, 0, Rank);
        value = TensorPrimitives.SumOfSquares<double>(scaled.AsSpan(0, Rank));
        double Implied(int a) => TensorPrimitives.Dot<double>(scaled.AsSpan(0, Rank), factor[a].AsSpan(0, Rank));
        return Enumerable
            .Range(Rank, order.Length - Rank)
            .All(a => scales[order[a]] == 0 ? vector[order[a]] == 0 : Math.Abs(scaled[a] - Implied(a)) <= slack);
    }
}
