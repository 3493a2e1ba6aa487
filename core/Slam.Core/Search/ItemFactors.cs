using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Slam.Core;

/// <summary>The principal factors of the items' correlations, which suggest the number of attributes and a first Q.</summary>
internal sealed class ItemFactors
{
    private readonly Matrix<double> vectors;
    private readonly double[] values;

    public ItemFactors(ChainRows rows, RandomKey key)
    {
        var (chosen, items) = (rows.Evenly(1 << 15, key), rows.Responses.ItemCount);
        var (lists, columns) = (
            rows.Responses.Gather([.. chosen.Select(chain => rows.Rows[chain])], null).Lists,
            new ulong[2 * items][]
        );
        foreach (ref var column in columns.AsSpan())
        {
            column = new ulong[Bits.Words(chosen.Length)];
        }

        for (var person = 0; person < chosen.Length; person++)
        {
            foreach (var code in lists.Of(person))
            {
                Bits.Set(columns[code], person);
            }
        }

        var matrix = Matrix<double>.Build.Dense(items, items);
        for (var j = 0; j < items; j++)
        {
            for (var h = 0; h < j; h++)
            {
                matrix[j, h] = matrix[h, j] = Correlation(columns.AsSpan(2 * j, 2), columns.AsSpan(2 * h, 2));
            }
        }

        // An item's largest correlation stands in for what it shares with the others.
        matrix.SetDiagonal([.. matrix.EnumerateColumns().Select(column => column.AbsoluteMaximum())]);
        var decomposed = matrix.Evd(Symmetricity.Symmetric);
        (vectors, values) = (
            decomposed.EigenVectors,
            [.. decomposed.EigenValues.Select(value => value.Real).Reverse()]
        );

        // The spread of the eigenvalues that noise alone would give (Marchenko and Pastur 1967).
        var (ratio, unique) = (
            (double)items * items / lists.Count * Math.Max(1, chosen.Length / rows.Size),
            1 - matrix.Diagonal().Average()
        );
        Count = Math.Max(1, values.Count(value => value > unique * (ratio + (2 * Math.Sqrt(ratio)))));
    }

    /// <summary>How many factors stand out from the noise. Items of several attributes add weak factors of their own.</summary>
    public int Count { get; }

    /// <summary>How many of those come before the widest gap, leaving aside the one after the general factor.</summary>
    public int BeforeGap =>
        Enumerable
            .Range(2, Math.Min(Count, values.Length - 1) - 1)
            .DefaultIfEmpty(1)
            .MaxBy(k => values[k - 1] / Math.Max(values[k], 0.01));

    /// <summary>
    /// An item requires the attributes on which it loads nearly as much as on its first. Even starts rotate obliquely
    /// (promax) and odd ones orthogonally (varimax); later ones also turn from a random place, and vary "nearly".
    /// </summary>
    public AttributePattern[] Rows(int attributes, int start, RandomKey key)
    {
        var (items, random) = (values.Length, key.Stream());
        double[][] loadings =
        [
            .. Enumerable
                .Range(0, attributes)
                .Select(k => (vectors.Column(items - 1 - k) * Math.Sqrt(Math.Max(values[k], 0.01))).ToArray()),
        ];
        for (var turn = 0; start > 1 && turn < 4 * (attributes - 1); turn++)
        {
            var first = random.NextInt(attributes);
            Turn(
                loadings[first],
                loadings[(first + 1 + random.NextInt(attributes - 1)) % attributes],
                2 * Math.PI * random.NextDouble()
            );
        }

        Varimax(loadings);
        var rotated = Matrix<double>.Build.DenseOfColumnArrays(loadings);
        rotated = start % 2 == 0 ? Promax(rotated) : rotated;
        rotated = rotated.MapIndexed((_, k, loading) => loading * Math.Sign(loadings[k].Sum(own => own * own * own)));
        var part = (start % 2 == 0 ? 0.45 : 0.6) + (start > 1 ? 0.4 * (random.NextDouble() - 0.5) : 0);
        var rows = rotated
            .EnumerateRows()
            .Select(row =>
                Enumerable
                    .Range(0, attributes)
                    .OrderByDescending(k => row[k])
                    .Take(3)
                    .Where((k, rank) => rank == 0 || row[k] > part * row.Maximum())
                    .ToList()
            )
            .ToArray();

        // A weak factor still gets the items that load on it most, or it could never grow.
        for (var k = 0; k < attributes; k++)
        {
            foreach (
                var j in rows.Count(row => row.Contains(k)) < 2
                    ? Enumerable.Range(0, items).OrderByDescending(j => rotated[j, k]).Take(2)
                    : []
            )
            {
                rows[j] = [.. rows[j].Take(3), k];
            }
        }

        return [.. rows.Select(row => AttributePattern.FromAttributes(attributes, row))];
    }

    // Over those who answered both, drawn towards 0 where they are few.
    private static double Correlation(Span<ulong[]> first, Span<ulong[]> second)
    {
        Span<double> cells = stackalloc double[4];
        for (var cell = 0; cell < 4; cell++)
        {
            var (one, other, count) = (first[cell & 1], second[cell >> 1], 0);
            for (var w = 0; w < one.Length; w++)
            {
                count += BitOperations.PopCount(one[w] & other[w]);
            }

            cells[cell] = count + 1;
        }

        return ((cells[0] * cells[3]) - (cells[1] * cells[2]))
            / Math.Sqrt((cells[0] + cells[1]) * (cells[2] + cells[3]) * (cells[0] + cells[2]) * (cells[1] + cells[3]));
    }

    // Kaiser's (1958) rotations of one pair of factors at a time.
    private static void Varimax(double[][] loadings)
    {
        for (var (sweep, largest) = (0, 1.0); sweep < 30 && largest > 0.003; sweep++)
        {
            largest = 0;
            for (var k = 1; k < loadings.Length; k++)
            {
                foreach (var other in loadings.AsSpan(0, k))
                {
                    var (own, a, b, c, d) = (loadings[k], 0.0, 0.0, 0.0, 0.0);
                    for (var j = 0; j < own.Length; j++)
                    {
                        var (u, v) = ((own[j] * own[j]) - (other[j] * other[j]), 2 * own[j] * other[j]);
                        (a, b, c, d) = (a + u, b + v, c + (u * u) - (v * v), d + (2 * u * v));
                    }

                    var angle = Math.Atan2(d - (2 * a * b / own.Length), c - (((a * a) - (b * b)) / own.Length)) / 4;
                    Turn(own, other, angle);
                    largest = Math.Max(largest, Math.Abs(angle));
                }
            }
        }
    }

    private static void Turn(double[] first, double[] second, double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        for (var j = 0; j < first.Length; j++)
        {
            (first[j], second[j]) = ((cos * first[j]) + (sin * second[j]), (cos * second[j]) - (sin * first[j]));
        }
    }

    // Hendrickson and White (1964): the oblique loadings nearest to the cubes of the orthogonal ones.
    private static Matrix<double> Promax(Matrix<double> loadings)
    {
        var turn = loadings.QR().Solve(loadings.Map(loading => loading * loading * loading));
        var scales = (turn.TransposeThisAndMultiply(turn) + (1e-12 * Matrix<double>.Build.DenseIdentity(turn.RowCount)))
            .Inverse()
            .Diagonal();
        return (loadings * turn).MapIndexed((_, k, loading) => loading * Math.Sqrt(Math.Abs(scales[k])));
    }
}
