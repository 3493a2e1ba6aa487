using static Slam.Core.Definitions;

namespace Slam.Core;

/// <summary>The difference of two models' response distributions, as signed shares of columns of Θ.</summary>
internal sealed class SameDistribution
{
    private const double Rounding = 1e-12;
    private const int MostMoved = 8;

    private readonly (ValueList<double> Column, double Share)[] terms;

    public SameDistribution(SlamModel first, SlamModel second)
    {
        static IEnumerable<(ValueList<double>, double)> Terms(SlamModel model, int sign) =>
            model.Patterns.Select((pattern, l) => (ColumnOf(model, pattern), sign * model.Proportions[l]));
        terms = Merged(Terms(first, 1).Concat(Terms(second, -1)));
    }

    public static ValueList<double> ColumnOf(SlamModel model, AttributePattern pattern) =>
        [.. Range(model.Q.ItemCount).Select(j => model.Items.Probability(j, pattern))];

    /// <summary>
    /// Whether the answers to these items are shown to have one distribution. Among columns that agree on the items
    /// whose values both models share, every moment of the few other items has to cancel.
    /// </summary>
    public bool On(IReadOnlyList<int> items)
    {
        var seen = Merged(terms.Select(term => (ValueList.From(items.Select(j => term.Column[j])), term.Share)));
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
