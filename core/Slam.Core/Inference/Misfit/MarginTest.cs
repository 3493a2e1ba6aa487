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
    StructuralParameters structure
)
{
    // Each cluster's deviation is whitened like the residual.
    private const int MostDeviations = 500;

    private readonly FreeParameters free = new(
        counts.Model.Items,
        false,
        counts.Counts.Trials.Items,
        ItemModel.EmptyTrials,
        structure.Count
    );
    private readonly int[] itemOfRow = [.. Enumerable.Range(0, counts.Responses.ItemCount).Select(tables.Steps.ItemOf)];

    private int[][] Slots => counts.Table.Slots;

    // For each pattern, the chance of passing each step and those before it.
    private double[][] Chances => field ??= Array.ConvertAll(Slots, slots =>
        {
            var chances = Array.ConvertAll(slots, slot => free.Theta[slot]);
            tables.Steps.Accumulate(chances);
            return chances;
        });

    public static Reported<M2Test> Run(PosteriorSums sums, PairTables tables, Effort effort)
    {
        // A parameter on its boundary was still estimated, and so still costs a degree of freedom.
        var margins = tables.Margins().Take(InferenceLimits.Moments + 1).ToArray();
        return !sums.ByPattern.IsAvailable ? Not(sums.ByPattern.Reason)
            : margins.Length == 0 ? Not($"no item was answered by {PairTables.LeastPersons} persons")
            : sums.Responses.ComplexSurvey?.Summary.Shortage is [_, ..] shortage ? Not(shortage)
            : margins.Length > InferenceLimits.Moments
                ? Not($"M2 is limited to {InferenceLimits.Moments} items and item pairs, those of a test of 100 items")
            : new MarginTest(
                sums.ByPattern.Value,
                tables,
                margins,
                sums.Model.Parameters(double.PositiveInfinity, true, sums.Map)
            ).Test(effort);
    }

    /// <summary>The sum of the tests of independent groups.</summary>
    public static Reported<M2Test> Added((Reported<M2Test> Test, PairTables Tables)[] groups)
    {
        if (groups.Length == 1 || groups.Any(group => !group.Test.IsAvailable))
        {
            return groups.MinBy(group => group.Test.IsAvailable).Test;
        }

        var (m2, df) = (
            groups.Sum(group => group.Test.Value.Statistic),
            groups.Sum(group => group.Test.Value.DegreesOfFreedom)
        );
        return Judged(
            m2,
            df,
            NullLaw.Exact(df),
            groups.Sum(group => group.Test.Value.DegreesOfFreedom * group.Tables.MeanPersons())
        );
    }

    private static Reported<M2Test> Judged(double m2, int df, NullLaw law, double personsTimesDf)
    {
        double Rmsea(double noncentrality) => Math.Sqrt(Math.Max(noncentrality, 0) / personsTimesDf);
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

    private static Reported<M2Test> Not(string reason) => Reported<M2Test>.Not(reason);

    private Reported<M2Test> Test(Effort effort)
    {
        // Counting who answered what takes a product for each set of answered items and pair of margins.
        var booklets = Booklets();
        if (
            free.Excess.Length > 0
            || !effort.Affords(Effort.Overlaps, 0.5 * booklets.Length * margins.Length * margins.Length)
        )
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
        return law.Mean > 1e-9
            ? Judged(m2, df, law, tables.MeanPersons() * df)
            : Not("the clusters do not differ within their strata");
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
        double[][] columns = [.. Enumerable.Range(0, free.Count).Select(_ => new double[margins.Length])];
        Slope[][] ofShares = [.. Enumerable.Range(0, Slots.Length).Select(structure.OfShare)];
        int[][] steps = [.. Enumerable.Range(0, itemOfRow.Length).Select(row => StepsTo(row).ToArray())];
        counts.Map.Run(margins.Length, a =>
        {
            var (j, k) = margins[a];
            var factors = j == k ? steps[j] : [.. steps[j], .. steps[k]];
            for (var l = 0; l < Slots.Length; l++)
            {
                var moment = Moment(l, (j, k));
                foreach (var slope in ofShares[l])
                {
                    columns[free.ItemCount + slope.Parameter][a] += slope.Value * moment;
                }

                foreach (var row in factors)
                {
                    var slot = Slots[l][row];
                    foreach (var slope in free.Slopes[slot])
                    {
                        columns[slope.Parameter][a] +=
                            slope.Value * counts.Table.Model.Proportions[l] * moment / free.Theta[slot];
                    }
                }
            }
        });
        return columns;
    }

    // The covariance between the patterns, plus that within them, scaled by how far the margins' persons overlap.
    private double[][] Covariance((int Person, double Weight)[] booklets)
    {
        var covariance = Outer(
            Slots.Length,
            l => counts.Table.Model.Proportions[l],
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
        var (sum, all, shares) = (0.0, Chances, counts.Table.Model.Proportions.Items);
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
