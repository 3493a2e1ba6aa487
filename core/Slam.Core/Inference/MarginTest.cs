using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// Computes M2: the margins' residuals are whitened by their covariance under the model, and what a change of the
/// parameters could explain is projected out. With missing answers each margin is taken over those who answered it.
/// Under a survey design the same sum of squares is held against the clusters' own spread, as by Rao and Scott (1984).
/// </summary>
internal sealed class MarginTest(
    ExpectedCounts counts,
    PairTables tables,
    (int First, int Second)[] margins,
    double[][]? shareSlopes
)
{
    // Sets of answered items times pairs of margins: the multiplications it takes to count who answered what.
    private const double MostOverlapWork = 5e11;

    // Each cluster's deviation is whitened like the residual.
    private const int MostDeviations = 500;

    // A parameter on its boundary was still estimated, and so still costs a degree of freedom.
    private readonly FreeParameters free = new(counts, ItemModel.EmptyTrials, 0);
    private readonly int[] itemOfRow = [.. Enumerable.Range(0, counts.Responses.ItemCount).Select(tables.Steps.ItemOf)];

    // For each pattern, the chance of passing each step and those before it.
    private double[][] Chances => field ??= Array.ConvertAll(free.Slots, slots =>
        {
            var chances = Array.ConvertAll(slots, slot => free.Theta[slot]);
            tables.Steps.Accumulate(chances);
            return chances;
        });

    /// <param name="counts">The posteriors.</param>
    /// <param name="tables">The margins.</param>
    /// <param name="shareSlopes">For each parameter of a network, the derivatives of the patterns' shares; null if those are free.</param>
    public static Reported<M2Test> Run(ExpectedCounts counts, PairTables tables, double[][]? shareSlopes = null)
    {
        var margins = tables.Margins().Take(InferenceLimits.Moments + 1).ToArray();
        return margins.Length == 0 ? Not($"no item was answered by {PairTables.LeastPersons} persons")
            : counts.Responses.ComplexSurvey?.Summary.Shortage is [_, ..] shortage ? Not(shortage)
            : margins.Length > InferenceLimits.Moments
                ? Not($"M2 is limited to {InferenceLimits.Moments} items and item pairs, those of a test of 100 items")
            : new MarginTest(counts, tables, margins, shareSlopes).Test();
    }

    private static Reported<M2Test> Not(string reason) => Reported<M2Test>.Not(reason);

    private Reported<M2Test> Test()
    {
        var booklets = Booklets();
        if (free.Excess.Length > 0 || 0.5 * booklets.Length * margins.Length * margins.Length > MostOverlapWork)
        {
            return Not(
                free.Excess.Length > 0
                    ? free.Excess
                    : $"{booklets.Length} different sets of answered items are too many for {margins.Length} margins"
            );
        }

        var jacobian = Jacobian();
        double[] residual =
        [
            .. margins.Select(m => tables.Observed(m.First, m.Second) - tables.Expected(m.First, m.Second)),
        ];
        var survey = counts.Responses.ComplexSurvey;
        var sets = survey?.Clusters.Deviations(tables.Responses, margins.Length, Terms, MostDeviations) ?? [];
        double[][] deviations = [.. sets.SelectMany(set => set)];
        if (!LowerTriangle.Whiten(Covariance(booklets), [.. jacobian, residual, .. deviations], counts.Map))
        {
            return Not("the covariance of the margins is singular");
        }

        double[] Products(double[] vector, int count) =>
            [.. jacobian.Take(count).Select(column => TensorPrimitives.Dot<double>(column, vector))];
        var gram = new PivotedCholesky(counts.Map.Map(jacobian.Length, a => Products(jacobian[a], a + 1)), 1e-11);
        gram.Form(Products(residual, jacobian.Length), out var explained);
        var (m2, df) = (
            Math.Max(0, TensorPrimitives.SumOfSquares<double>(residual) - explained),
            margins.Length - gram.Rank
        );
        if (df <= 0)
        {
            return Not($"the parameters can match all {margins.Length} margins, so no degree of freedom is left");
        }

        counts.Map.Run(deviations.Length, c =>
        {
            foreach (var (column, slope) in jacobian.Zip(gram.Solve(Products(deviations[c], jacobian.Length))))
            {
                TensorPrimitives.MultiplyAdd(column, -slope, deviations[c], deviations[c]);
            }
        });
        var law = survey is null
            ? NullLaw.Exact(df)
            : NullLaw.Estimated(sets, df, Math.Min(survey.Summary.DegreesOfFreedom, MostDeviations));
        if (!(law.Mean > 1e-9))
        {
            return Not("the clusters do not differ within their strata");
        }

        var persons = margins.Average(m => tables.Persons(m.First, m.Second));
        double Rmsea(double noncentrality) => Math.Sqrt(Math.Max(noncentrality, 0) / (persons * df));
        return Reported<M2Test>.Of(
            new(
                m2 * (df / law.Mean),
                df,
                law.UpperTail(m2),
                Rmsea(m2 - law.Mean),
                Rmsea(law.Noncentrality(m2, 0.95)),
                Rmsea(law.Noncentrality(m2, 0.05))
            )
        );
    }

    // A person's part in the error of each observed margin.
    private LowerTriangle.VectorSource Terms(Responses sorted) =>
        (person, terms) =>
        {
            var row = sorted.Row(person);
            for (var a = 0; a < margins.Length; a++)
            {
                var (j, k) = margins[a];
                terms[a] =
                    Math.Min(row[j], row[k]) < 0
                        ? 0
                        : ((row[j] * row[k]) - tables.Observed(j, k)) / tables.Persons(j, k);
            }

            return sorted.Weight(person);
        };

    private IEnumerable<int> StepsTo(int row) => tables.Steps.RowsOf(itemOfRow[row]).Where(step => step <= row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Moment(double[] chances, (int First, int Second) margin) =>
        chances[margin.First] * (margin.First == margin.Second ? 1 : chances[margin.Second]);

    private double Moment(int pattern, (int First, int Second) margin) => Moment(Chances[pattern], margin);

    // One column a parameter.
    private double[][] Jacobian()
    {
        double[][] columns =
        [
            .. Enumerable
                .Range(0, free.ItemCount + (shareSlopes?.Length ?? free.Patterns.Length))
                .Select(_ => new double[margins.Length]),
        ];
        int[][] steps = [.. Enumerable.Range(0, itemOfRow.Length).Select(row => StepsTo(row).ToArray())];
        counts.Map.Run(margins.Length, a =>
        {
            var (j, k) = margins[a];
            var (factors, moments) = (j == k ? steps[j] : [.. steps[j], .. steps[k]], new double[free.Slots.Length]);
            for (var l = 0; l < free.Slots.Length; l++)
            {
                moments[l] = Moment(l, (j, k));
                foreach (var row in factors)
                {
                    var slot = free.Slots[l][row];
                    foreach (var slope in free.Slopes[slot])
                    {
                        columns[slope.Parameter][a] +=
                            slope.Value * counts.Model.Proportions[l] * moments[l] / free.Theta[slot];
                    }
                }
            }

            for (var index = 0; index < columns.Length - free.ItemCount; index++)
            {
                columns[free.ItemCount + index][a] = shareSlopes is null
                    ? moments[free.Patterns[index]] - moments[free.Largest]
                    : TensorPrimitives.Dot<double>(shareSlopes[index], moments);
            }
        });
        return columns;
    }

    // The covariance between the patterns, plus that within them, scaled by how far the margins' persons overlap.
    private double[][] Covariance((int Person, double Weight)[] booklets)
    {
        var covariance = Outer(
            free.Slots.Length,
            l => counts.Model.Proportions[l],
            (l, margin) => Moment(l, margin) - tables.Expected(margin.First, margin.Second)
        );
        var overlap =
            booklets.Length == 0
                ? null
                : Outer(
                    booklets.Length,
                    b => booklets[b].Weight,
                    (b, margin) =>
                    {
                        var answered = tables.Responses.Answered(booklets[b].Person);
                        return Bits.Get(answered, margin.First) & Bits.Get(answered, margin.Second);
                    }
                );
        counts.Map.Run(margins.Length, a =>
        {
            var (row, each) = (covariance[a], 1 / counts.SampleSize);
            var (first, second) = (itemOfRow[margins[a].First], itemOfRow[margins[a].Second]);
            bool IsShared(int step) => itemOfRow[step] == first || itemOfRow[step] == second;
            for (var b = 0; b <= a; b++)
            {
                row[b] =
                    (
                        row[b]
                        + (
                            IsShared(margins[b].First) || IsShared(margins[b].Second)
                                ? Within(margins[a], margins[b])
                                : 0
                        )
                    ) * (overlap is null ? each : overlap[a][b] / (overlap[a][^1] * overlap[b][^1]));
            }
        });
        return covariance;
    }

    // Given the pattern, two margins covary only through the items they share, for which R² = R. Of two steps of
    // one item the later implies the earlier, which is the one that they share.
    private double Within((int First, int Second) a, (int First, int Second) b)
    {
        int Shared(int row) =>
            itemOfRow[row] == itemOfRow[a.First] ? Math.Min(row, a.First)
            : itemOfRow[row] == itemOfRow[a.Second] ? Math.Min(row, a.Second)
            : -1;
        var (first, second) = (Shared(b.First), b.Second == b.First ? -1 : Shared(b.Second));
        var (sum, all, shares) = (0.0, Chances, counts.Model.Proportions.Items);
        for (var l = 0; l < all.Length; l++)
        {
            var chances = all[l];
            var shared = (first < 0 ? 1 : chances[first]) * (second < 0 ? 1 : chances[second]);
            sum += shares[l] * Moment(chances, a) * Moment(chances, b) * (1 - shared) / shared;
        }

        return sum;
    }

    private double[][] Outer(int count, Func<int, double> weight, Func<int, (int First, int Second), double> value) =>
        LowerTriangle.OuterProducts(
            count,
            margins.Length,
            () =>
                (index, vector) =>
                {
                    for (var a = 0; a < margins.Length; a++)
                    {
                        vector[a] = value(index, margins[a]);
                    }

                    return weight(index);
                },
            counts.Map
        );

    // One person for each set of answered items, with the weight of all who share it; none if nothing is missing.
    private (int Person, double Weight)[] Booklets()
    {
        var responses = tables.Responses;
        var sameItems = EqualityComparer<int>.Create(
            (a, b) => responses.Answered(a).SequenceEqual(responses.Answered(b)),
            person =>
            {
                var hash = new HashCode();
                hash.AddBytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(responses.Answered(person)));
                return hash.ToHashCode();
            }
        );
        return
        [
            .. Enumerable
                .Range(0, responses.HasMissing ? responses.PersonCount : 0)
                .AggregateBy(person => person, 0.0, (sum, person) => sum + responses.Weight(person), sameItems)
                .Select(booklet => (booklet.Key, booklet.Value)),
        ];
    }
}
