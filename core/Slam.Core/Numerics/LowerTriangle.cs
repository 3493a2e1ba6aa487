using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>Symmetric matrices, kept as the rows of their lower triangle.</summary>
internal static class LowerTriangle
{
    /// <summary>How many vectors in a row one source is asked for.</summary>
    public const int Part = 64;

    private const int Band = 16;

    /// <summary>Writes the vector with this index and returns its weight. One instance serves one thread.</summary>
    public delegate double VectorSource(int index, Span<double> vector);

    public static double[][] Zero(int size) => [.. Enumerable.Range(1, size).Select(length => new double[length])];

    public static double At(this double[][] matrix, int a, int b) => a >= b ? matrix[a][b] : matrix[b][a];

    /// <summary>vᵀAv.</summary>
    public static double Form(double[][] matrix, double[] vector) =>
        matrix
            .Select(
                (row, a) =>
                    vector[a]
                    * ((2 * TensorPrimitives.Dot<double>(row, vector.AsSpan(0, a + 1))) - (row[a] * vector[a]))
            )
            .Sum();

    /// <summary>
    /// Σ w v vᵀ over many vectors, a tile of them at a time. Each vector is zero when its source gets it.
    /// </summary>
    public static double[][] OuterProducts(int count, int size, Func<VectorSource> newSource, BlockMap map)
    {
        var tile = Math.Min(count, count > 20_000 && size <= 256 ? 2048 : 512);
        var sources = new VectorSource?[(tile + Part - 1) / Part];
        var (sum, columns) = (Zero(size), new double[size * tile]);
        for (var first = 0; first < count; first += tile)
        {
            var length = Math.Min(tile, count - first);
            map.Run((length + Part - 1) / Part, part =>
            {
                var (source, vector) = (sources[part] ??= newSource(), new double[size]);
                for (var i = part * Part; i < Math.Min(length, (part + 1) * Part); i++)
                {
                    var root = Math.Sqrt(source(first + i, vector));
                    for (var a = 0; a < size; a++)
                    {
                        (columns[(a * length) + i], vector[a]) = (root * vector[a], 0);
                    }
                }
            });
            map.Run((size + Band - 1) / Band, band =>
            {
                var end = Math.Min(size, (band + 1) * Band);
                Span<double> products = stackalloc double[DotBlock.Rows * DotBlock.Columns];
                ReadOnlySpan<double> Column(int a) => columns.AsSpan(Math.Min(a, end - 1) * length, length);
                for (var b = 0; b < end; b += DotBlock.Columns)
                {
                    for (var a = Math.Max(b / DotBlock.Rows * DotBlock.Rows, band * Band); a < end; a += DotBlock.Rows)
                    {
                        DotBlock.Of(
                            Column(a),
                            Column(a + 1),
                            Column(a + 2),
                            Column(a + 3),
                            Column(b),
                            Column(b + 1),
                            products
                        );
                        for (var r = 0; r < DotBlock.Rows && a + r < end; r++)
                        {
                            var row = sum[a + r];
                            for (var c = 0; c < DotBlock.Columns && b + c < row.Length; c++)
                            {
                                row[b + c] += products[(c * DotBlock.Rows) + r];
                            }
                        }
                    }
                }
            });
        }

        return sum;
    }

    /// <summary>
    /// Replaces a positive definite matrix A by its Cholesky factor L, and each vector v by L⁻¹v, so that dot products
    /// of the vectors become uᵀA⁻¹v. False if A is singular to within rounding.
    /// </summary>
    public static bool Whiten(double[][] matrix, double[][] vectors, BlockMap map)
    {
        double[][] rows = [.. matrix, .. vectors];
        for (var first = 0; first < matrix.Length; first += Band)
        {
            var end = Math.Min(matrix.Length, first + Band);
            for (var a = first; a < end; a++)
            {
                Eliminate(rows[a], matrix, first, a);
                var rest = rows[a][a] - TensorPrimitives.SumOfSquares<double>(rows[a].AsSpan(0, a));
                if (!(rest > 1e-13 * rows[a][a]))
                {
                    return false;
                }

                rows[a][a] = Math.Sqrt(rest);
            }

            map.Run((rows.Length - end + Band - 1) / Band, band =>
                Eliminate(
                    rows.AsSpan((end + (band * Band))..Math.Min(rows.Length, end + ((band + 1) * Band))),
                    matrix,
                    first,
                    end
                )
            );
        }

        return true;
    }

    /// <summary>Forward substitution against the factor's rows from <paramref name="first"/> up to the end.</summary>
    public static void Eliminate(double[] row, double[][] factor, int first, int end)
    {
        for (var b = first; b < end; b++)
        {
            row[b] = (row[b] - TensorPrimitives.Dot<double>(row.AsSpan(0, b), factor[b].AsSpan(0, b))) / factor[b][b];
        }
    }

    // The same for several rows, two columns at a time. The second lacks only its product with the first.
    private static void Eliminate(ReadOnlySpan<double[]> rows, double[][] factor, int first, int end)
    {
        Span<double> products = stackalloc double[DotBlock.Rows * DotBlock.Columns];
        for (int a = 0, last = rows.Length - 1; a <= last; a += DotBlock.Rows)
        {
            for (var b = first; b < end; b += DotBlock.Columns)
            {
                var (own, next) = (factor[b], factor[Math.Min(b + 1, end - 1)]);
                DotBlock.Of(
                    rows[a],
                    rows[Math.Min(a + 1, last)],
                    rows[Math.Min(a + 2, last)],
                    rows[Math.Min(a + 3, last)],
                    own.AsSpan(0, b),
                    next,
                    products
                );
                for (var r = 0; r < DotBlock.Rows && a + r <= last; r++)
                {
                    var row = rows[a + r];
                    row[b] = (row[b] - products[r]) / own[b];
                    if (b + 1 < end)
                    {
                        row[b + 1] = (row[b + 1] - products[DotBlock.Rows + r] - (row[b] * next[b])) / next[b + 1];
                    }
                }
            }
        }
    }
}
