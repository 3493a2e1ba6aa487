using MathNet.Numerics.LinearAlgebra;

namespace Slam.Core;

/// <summary>
/// Where the Jacobian's rank falls short at random values, a curve of parameters through them has one distribution (the
/// constant rank theorem). The exact rank says which parameters move, and Newton's method finds a second point.
/// </summary>
internal sealed class RankWitness
{
    // The multiplications of one Newton step.
    private const double MostWork = 2e8;
    private const double Rounding = 1e-14;

    private readonly SlamModel first;
    private readonly Coordinates free;
    private readonly int[] moving;
    private readonly (ValueList<int> Items, double[] Z)[] points;
    private readonly double[] targets;

    private RankWitness(SlamModel first, Coordinates free, int[] moving, Booklet[] booklets)
    {
        (this.first, this.free, this.moving, var random) = (first, free, moving, new RandomKey(2).Stream());

        // 1 + z θ is then in proportion to 1 + w (θ − ½), whose products stay near 1.
        double Z(int items) => ((2 * random.NextDouble()) - 1) * Math.Min(1.5, 4 / Math.Sqrt(items)) is var w ? w / (1 - (w / 2)) : 0;
        points =
        [
            ([], []),
            .. booklets.SelectMany(booklet =>
                Enumerable.Range(0, (2 * moving.Length) + 8).Select(_ => (booklet.Items, booklet.Items.Select(_ => Z(booklet.Count)).ToArray()))
            ),
        ];
        targets = [.. Rows(first).Select(row => row.Value)];
    }

    /// <summary>Adds the rank at random values, and what follows from it, to a report that proves nothing.</summary>
    public static IdentifiabilityReport Settle(IdentifiabilityReport report, Func<PatternColumns?> listed)
    {
        if (report is not { Conclusion: Conclusion.Undetermined, Proof.Exists: false } || listed() is not { Count: <= LocalRank.MostParameters } set)
        {
            return report;
        }

        var (model, booklets) = (RandomValues.Of(set.Test.Measurement, set.Patterns), set.Test.Booklets ?? Booklets.Whole(set.Q.ItemCount));
        if (ExactJacobian.Of(model, booklets, LocalRank.MostParameters) is not { } jacobian)
        {
            return report;
        }

        var (moving, all) = (jacobian.Circuit(), booklets.All.Take(1000).ToArray());
        report = report with { Local = Reported<LocalRank>.Of(jacobian.Rank) };
        return moving.Length > 0
            && report.Classes == set.Count
            && (2.0 * moving.Length + 8) * all.Length * ((moving.Length * moving.Length) + (8.0 * set.Count * all[0].Count)) <= MostWork
            && all.Length < 1000
            && new RankWitness(model, jacobian.Coordinates, moving, all).Second() is { } second
            ? report.Concluding(
                Conclusion.NotIdentifiable,
                $"The Jacobian has rank {jacobian.Rank} at almost all values, so proportions or item parameters can move without changing the distribution.",
                [model, second]
            )
            : report;
    }

    private SlamModel? Second()
    {
        // A share moves in proportion to its size. The parameter that moves most is set, and the others follow.
        var tangent = Jacobian(Rows(first)).QR().R.Svd().VT.Row(moving.Length - 1);
        var sizes = Vector<double>.Build.Dense(moving.Length, at => Math.Abs(tangent[at]) / (moving[at] < first.Patterns.Count ? 2 * first.Proportions[moving[at]] : 1));
        for (var length = 0.04; length > 1e-4; length /= 2)
        {
            var move = tangent * (length / sizes.Maximum());
            for (var step = 0; step < 12 && At(move) is { } model; step++)
            {
                var rows = Rows(model);
                var misses = Vector<double>.Build.Dense(rows.Length, row => (rows[row].Value / targets[row]) - 1);
                if (misses.AbsoluteMaximum() <= Rounding)
                {
                    return model;
                }

                var held = sizes.MaximumIndex();
                var change = Jacobian(rows).RemoveColumn(held).QR().Solve(misses);
                move = move.MapIndexed((at, value) => at == held ? value : value - change[at < held ? at : at - 1], Zeros.Include);
            }
        }

        return null;
    }

    private Matrix<double> Jacobian((double Value, double[] Gradient)[] rows) =>
        Matrix<double>.Build.Dense(rows.Length, moving.Length, (row, at) => rows[row].Gradient[moving[at]] / targets[row]);

    private (double Value, double[] Gradient)[] Rows(SlamModel model)
    {
        (double, double)[][] values =
        [
            .. free.Items.Select((item, j) => model.Items.Probabilities(j).Select(theta => (theta, item?.Link.Slope(theta) ?? 0)).ToArray()),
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
                theta[combination] = change == 0 ? theta[combination] : item.Link.Invert(item.Link.Apply(theta[combination]) + change);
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
