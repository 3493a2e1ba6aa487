using MathNet.Numerics.LinearAlgebra;
using static Slam.Core.Definitions;

namespace Slam.Core;

/// <summary>The difference of two models' response distributions, as signed shares of columns of Θ.</summary>
internal sealed class SameDistribution
{
    private const double Rounding = 1e-12;
    private const int MostMoved = 8;
    private const double MostWork = 1e9;

    private readonly (ValueList<double> Column, double Share)[] terms;
    private readonly ItemSteps steps;

    public SameDistribution(SlamModel first, SlamModel second)
    {
        static IEnumerable<(ValueList<double>, double)> Terms(SlamModel model, int sign) =>
            model.Patterns.Select((pattern, l) => (ColumnOf(model, pattern), sign * model.Proportions[l]));
        terms = Merged(Terms(first, 1).Concat(Terms(second, -1)));
        steps = first.Q.Steps;
    }

    public static ValueList<double> ColumnOf(SlamModel model, AttributePattern pattern) =>
        [.. Range(model.Q.ItemCount).Select(j => model.Items.Probability(j, pattern))];

    /// <summary>Whether the answers to these items have one distribution; null if that is too long to work out.</summary>
    public bool? On(IReadOnlyList<int> items)
    {
        var seen = Merged(terms.Select(term => (ValueList.From(items.Select(j => term.Column[j])), term.Share)));
        return Cancels(items, seen) ? true
            : Math.Min(seen.Length, Math.Pow(2, items.Count)) * seen.Length * seen.Length * items.Count > MostWork
                ? null
            : IsZero(items, seen);
    }

    // The length of the difference over all response vectors. They are added an item at a time, and a rotation, which keeps
    // every length, brings their rows back to as many as there are terms.
    private bool IsZero(IReadOnlyList<int> items, (ValueList<double> Column, double Share)[] seen)
    {
        var rows = Matrix<double>.Build.Dense(1, seen.Length, 1);
        for (var at = 0; at < items.Count; )
        {
            // The rows of each score: that of failing each step in turn, and that of passing all.
            var (passed, scores) = (rows, default(Matrix<double>));
            do
            {
                var failed = passed.MapIndexed((_, l, value) => value * (1 - seen[l].Column[at]));
                (passed, scores) = (passed - failed, scores?.Stack(failed) ?? failed);
            } while (++at < items.Count && steps.StepOf(items[at]) > 1);
            rows = scores.Stack(passed);
            rows = rows.RowCount > seen.Length ? rows.QR().R : rows;
        }

        var shares = Vector<double>.Build.Dense(seen.Length, l => seen[l].Share);
        return (rows * shares).L2Norm() <= 10 * Rounding * (rows * shares.PointwiseAbs()).L2Norm();
    }

    // Among columns that agree on the items whose values both models share, every moment of the few other items cancels.
    private static bool Cancels(IReadOnlyList<int> items, (ValueList<double> Column, double Share)[] seen)
    {
        HashSet<double> Values(int at, int sign) =>
            [.. seen.Where(term => sign * term.Share > 0).Select(term => term.Column[at])];
        int[] moved = [.. Range(items.Count).Where(at => !Values(at, 1).SetEquals(Values(at, -1)))];
        double Moment((ValueList<double> Column, double Share) term, int subset) =>
            moved
                .Where((_, b) => ((subset >> b) & 1) == 1)
                .Aggregate(term.Share, (product, at) => product * term.Column[at]);
        return moved.Length <= MostMoved
            && seen.GroupBy(term => ValueList.From(term.Column.Where((_, at) => !moved.Contains(at))))
                .All(alike =>
                    Range(1 << moved.Length)
                        .All(subset => Math.Abs(alike.Sum(term => Moment(term, subset))) <= Rounding)
                );
    }

    private static (ValueList<double> Column, double Share)[] Merged(
        IEnumerable<(ValueList<double> Column, double Share)> terms
    ) =>
        [
            .. terms
                .GroupBy(term => term.Column, (column, equal) => (column, Share: equal.Sum(term => term.Share)))
                .Where(term => Math.Abs(term.Share) > Rounding),
        ];
}
