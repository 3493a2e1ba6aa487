using MathNet.Numerics.LinearAlgebra;

namespace Slam.Core;

/// <summary>
/// The linear algebra of the proofs (appendix A.1 of the paper), for small J. Row r stands for the response vector
/// whose item j is bit j of r. Every call returns a new matrix.
/// </summary>
public static class TMatrix
{
    private const long MostEntries = 1 << 24;

    /// <summary>Θ: a row for each item and a column for each of the model's patterns.</summary>
    public static Matrix<double> Theta(SlamModel model) =>
        Matrix<double>.Build.Dense(model.Q.ItemCount, model.Patterns.Count, (j, l) =>
            model.Items.Probability(j, model.Patterns[l])
        );

    /// <summary>T(Θ), whose entry (r, α) is P(R ⪰ r | α). Θ may hold any numbers, as Lemma 1 needs.</summary>
    /// <exception cref="LimitExceededException">The result would have more than 2^24 entries.</exception>
    public static Matrix<double> From(Matrix<double> theta) =>
        Products(theta.RowCount, theta.ColumnCount, (j, l) => (1, theta[j, l]));

    /// <summary>D(θ*) of Lemma 1: the invertible matrix with T(Θ − θ* 1ᵀ) = D(θ*) T(Θ).</summary>
    /// <exception cref="LimitExceededException">There are more than 12 items.</exception>
    public static Matrix<double> Transformation(IEnumerable<double> shift)
    {
        double[] values = [.. shift];
        return Products(values.Length, Math.Pow(2, values.Length), (j, column) =>
            ((column >> j) & 1) == 1 ? (0, 1) : (1, -values[j])
        );
    }

    /// <summary>P(R = r) for every response vector.</summary>
    /// <exception cref="LimitExceededException">2^J times the number of patterns is more than 2^24.</exception>
    public static Vector<double> ResponseDistribution(SlamModel model) =>
        Likelihoods(Theta(model)) * Vector<double>.Build.DenseOfEnumerable(model.Proportions);

    /// <summary>
    /// The derivatives of <see cref="ResponseDistribution"/>. The columns are all proportions but the last, then, item
    /// by item, one θ for each combination that holds a pattern, or the effects of a main-effect item that those tell apart.
    /// </summary>
    /// <exception cref="LimitExceededException">The result would have more than 2^24 entries.</exception>
    public static Matrix<double> Jacobian(SlamModel model)
    {
        var (theta, last) = (Theta(model), model.Patterns.Count - 1);
        var items = Enumerable.Range(0, theta.RowCount);
        var free = new Coordinates(model.Measurement, model.Patterns, items, model.Q.Steps);
        var jacobian = Allocate(theta.RowCount, free.Count - 1);
        var likelihoods = Likelihoods(theta);
        for (var l = 0; l < last; l++)
        {
            jacobian.SetColumn(l, likelihoods.Column(l) - likelihoods.Column(last));
        }

        foreach (var item in items)
        {
            var (combinations, columns, link) = free.Items[item]!;
            var slopes = Products(theta.RowCount, last + 1, (j, l) =>
                j == item ? (-1, 1) : (1 - theta[j, l], theta[j, l])
            );
            for (var l = 0; l <= last; l++)
            {
                var change = slopes.Column(l) * (model.Proportions[l] * link.Slope(theta[item, l]));
                Array.ForEach(columns[combinations[l]], at =>
                    jacobian.SetColumn(at - 1, jacobian.Column(at - 1) + change)
                );
            }
        }

        return jacobian;
    }

    /// <summary>The rank of <see cref="Jacobian"/>. Full column rank means identifiable near these values.</summary>
    public static int JacobianRank(SlamModel model) => Rank(Jacobian(model));

    /// <summary>The number of singular values above 1e-12 of the largest.</summary>
    public static int Rank(Matrix<double> matrix)
    {
        var values = matrix.Svd(computeVectors: false).S;
        var least = 1e-12 * values.AbsoluteMaximum();
        return values.Count(value => Math.Abs(value) > least);
    }

    private static Matrix<double> Likelihoods(Matrix<double> theta) =>
        Products(theta.RowCount, theta.ColumnCount, (j, l) => (1 - theta[j, l], theta[j, l]));

    // Each column is the Kronecker product over the items of a factor for a wrong and one for a right answer.
    private static Matrix<double> Products(
        int items,
        double columns,
        Func<int, int, (double Wrong, double Right)> factors
    )
    {
        var matrix = Allocate(items, columns);
        var column = new double[matrix.RowCount];
        for (var c = 0; c < matrix.ColumnCount; c++)
        {
            column[0] = 1;
            for (var j = 0; j < items; j++)
            {
                var (wrong, right) = factors(j, c);
                for (var r = 0; r < 1 << j; r++)
                {
                    (column[r], column[r + (1 << j)]) = (column[r] * wrong, column[r] * right);
                }
            }

            matrix.SetColumn(c, column);
        }

        return matrix;
    }

    private static Matrix<double> Allocate(int items, double columns) =>
        Math.Pow(2, items) * columns <= MostEntries
            ? Matrix<double>.Build.Dense(1 << items, (int)columns)
            : throw new LimitExceededException(
                $"A matrix over the response vectors of {items} items would have more than 2^24 entries. Use fewer items."
            );
}
