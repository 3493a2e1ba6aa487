using MathNet.Numerics.LinearAlgebra;

namespace Slam.Core;

/// <summary>
/// Where the Jacobian's rank falls short at random values, a curve of parameters through them has one distribution (the
/// constant rank theorem). The exact rank says which parameters move, and Newton's method finds a second point.
/// </summary>
internal sealed class LevelCurve
{
    // The multiplications of one Newton step.
    private const double MostWork = 2e8;
    private const int MostBooklets = 1000;
    private const double Rounding = 1e-14;

    private readonly SlamModel first;
    private readonly Coordinates free;
    private readonly int[] moving;
    private readonly (ValueList<int> Items, double[] Z)[] points;
    private readonly double[] targets;
    private readonly Vector<double> tangent;

    private LevelCurve(SlamModel first, Coordinates free, int[] moving, Booklet[] booklets)
    {
        (this.first, this.free, this.moving, var random) = (first, free, moving, new RandomKey(2).Stream());

        // 1 + z θ is then in proportion to 1 + w (θ − ½), whose products stay near 1.
        double Z(int items) =>
            ((2 * random.NextDouble()) - 1) * Math.Min(1.5, 4 / Math.Sqrt(items)) is var w ? w / (1 - (w / 2)) : 0;
        points =
        [
            ([], []),
            .. booklets.SelectMany(booklet =>
                Enumerable
                    .Range(0, (2 * moving.Length) + 8)
                    .Select(_ => (booklet.Items, booklet.Items.Select(_ => Z(booklet.Count)).ToArray()))
            ),
        ];
        var rows = Rows(first);
        targets = [.. rows.Select(row => row.Value)];
        tangent = Jacobian(rows).QR().R.Svd().VT.Row(moving.Length - 1);
    }

    /// <summary>The curve through a model; null if the rank is full, or the work too much.</summary>
    public static LevelCurve? Through(SlamModel model, ExactJacobian jacobian, Booklets booklets)
    {
        var (moving, all) = (jacobian.Circuit(), booklets.All.Take(MostBooklets + 1).ToArray());
        var work =
            ((2.0 * moving.Length) + 8)
            * all.Length
            * ((moving.Length * moving.Length) + (8.0 * model.Patterns.Count * all[0].Count));
        return moving.Length > 0 && all.Length <= MostBooklets && work <= MostWork
            ? new(model, jacobian.Coordinates, moving, all)
            : null;
    }

    /// <summary>A point that is visibly another; null if none was found.</summary>
    public SlamModel? Other()
    {
        // A share moves in proportion to its size.
        var sizes = tangent
            .PointwiseAbs()
            .MapIndexed(
                (at, size) => size / (moving[at] < first.Patterns.Count ? 2 * first.Proportions[moving[at]] : 1)
            );
        return Enumerable
            .Range(0, 9)
            .Select(halvings => Solve(tangent * Math.ScaleB(0.04 / sizes.Maximum(), -halvings), sizes.MaximumIndex()))
            .FirstOrDefault(model => model is not null);
    }

    // One parameter stays where it was moved to, and the others follow.
    private SlamModel? Solve(Vector<double> move, int held)
    {
        for (var step = 0; step < 12 && At(move) is { } model; step++)
        {
            var rows = Rows(model);
            var misses = Vector<double>.Build.Dense(rows.Length, row => (rows[row].Value / targets[row]) - 1);
            if (misses.AbsoluteMaximum() <= Rounding)
            {
                return model;
            }

            var change = Jacobian(rows).RemoveColumn(held).QR().Solve(misses);
            move = move.MapIndexed(
                (at, value) => at == held ? value : value - change[at < held ? at : at - 1],
                Zeros.Include
            );
        }

        return null;
    }

    private Matrix<double> Jacobian((double Value, double[] Gradient)[] rows) =>
        Matrix<double>.Build.Dense(rows.Length, moving.Length, (row, at) =>
            rows[row].Gradient[moving[at]] / targets[row]
        );

    private (double Value, double[] Gradient)[] Rows(SlamModel model)
    {
        (double, double)[][] values =
        [
            .. free.Items.Select(
                (item, j) =>
                    model.Items.Probabilities(j).Select(theta => (theta, item?.Link.Slope(theta) ?? 0)).ToArray()
            ),
        ];
        return Array.ConvertAll(points, point =>
        {
            var gradient = free.Gradient(point.Items, point.Z, model.Proportions.Items, values);
            return (model.Proportions.Select((share, l) => share * gradient[l]).Sum(), gradient);
        });
    }

    // Null unless every share is positive, and every attribute raises its items' probabilities as in the first model.
    private SlamModel? At(Vector<double> move)
    {
        var (changes, test, flat) = (new double[free.Count], first.Measurement, first.Items.Flat.ToArray());
        foreach (var (at, column) in moving.Index())
        {
            changes[column] = move[at];
        }

        var isValid = true;
        foreach (var (j, item) in free.Items.Index())
        {
            var theta = test.Slice(flat, j);
            for (var combination = 0; item is not null && combination < theta.Length; combination++)
            {
                var change = item.Columns[combination].Sum(column => changes[column]);
                theta[combination] =
                    change == 0 ? theta[combination] : item.Link.Invert(item.Link.Apply(theta[combination]) + change);
                isValid &= theta[combination] is > 0.001 and < 0.999;
                for (var rest = combination; rest != 0; rest &= rest - 1)
                {
                    isValid &= theta[combination] > theta[combination ^ (rest & -rest)] + 0.001;
                }
            }
        }

        ValueList<double> shares = [.. first.Proportions.Select((share, l) => share + changes[l])];
        return isValid && shares.All(share => share > 0) ? new(new(test, flat), first.Patterns, shares) : null;
    }
}
