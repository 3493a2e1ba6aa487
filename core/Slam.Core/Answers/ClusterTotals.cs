using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The linearised covariance of a weighted sum over persons: how its clusters' totals vary within their strata, with
/// clusters taken to be drawn with replacement. The sum must be centred, as gradients and residuals are, because a
/// stratum's only cluster is measured from zero: from the whole sample, which errs on the large side.
/// </summary>
internal sealed class ClusterTotals
{
    private readonly int[] starts;

    public ClusterTotals(SurveyDesign design, Responses responses)
    {
        (int Stratum, int Cluster) Place(int person) =>
            (
                design.Strata.Count > 0 ? design.Strata[person] : 0,
                design.Clusters.Count > 0 ? design.Clusters[person] : person
            );
        int[] persons = [.. Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative).OrderBy(Place)];
        int[] firsts =
        [
            .. Enumerable.Range(0, persons.Length).Where(i => i == 0 || Place(persons[i]) != Place(persons[i - 1])),
        ];
        (Persons, starts) = (persons, [.. firsts, persons.Length]);
        Strata =
        [
            .. Enumerable
                .Range(0, firsts.Length)
                .GroupBy(cluster => Place(persons[firsts[cluster]]).Stratum)
                .Select(clusters => new Stratum(clusters.First(), clusters.Count())),
        ];
    }

    /// <summary>Gives each person's term and weight, for responses that hold <see cref="Persons"/> in order.</summary>
    public delegate LowerTriangle.VectorSource Terms(Responses sorted);

    /// <summary>The persons who count, by stratum and cluster.</summary>
    public int[] Persons { get; }

    public Stratum[] Strata { get; }

    public int Count => starts.Length - 1;

    public ReadOnlySpan<int> PersonsOf(int cluster) => Persons.AsSpan(starts[cluster]..starts[cluster + 1]);

    /// <summary>The covariance matrix, in memory that does not grow with the clusters.</summary>
    public double[][] Covariance(Responses responses, int size, Terms terms, BlockMap map)
    {
        var sorted = Sorted(responses);
        double[][] Squares((Stratum Clusters, double Factor)[] sums) =>
            LowerTriangle.OuterProducts(
                sums.Length,
                size,
                () =>
                {
                    var (source, term) = (terms(sorted), new double[size]);
                    return (index, total) =>
                    {
                        Add(sums[index].Clusters, source, term, total);
                        return sums[index].Factor;
                    };
                },
                map
            );
        var squares = Squares([
            .. Strata.SelectMany(stratum => stratum.Clusters.Select(c => (new Stratum(c, 1), stratum.Factor))),
        ]);
        var means = Squares([
            .. Strata.Where(stratum => stratum.Count > 1).Select(stratum => (stratum, 1.0 / (stratum.Count - 1))),
        ]);
        for (var a = 0; a < size; a++)
        {
            TensorPrimitives.Subtract(squares[a], means[a], squares[a]);
        }

        return squares;
    }

    /// <summary>
    /// Vectors whose outer products add up to the covariance, in sets that are independent of each other: a set for each
    /// stratum. More clusters than <paramref name="most"/> are added up with random signs into that many sets of one,
    /// which keeps the expectation.
    /// </summary>
    public double[][][] Deviations(Responses responses, int size, Terms terms, int most)
    {
        var (source, term, total) = (terms(Sorted(responses)), new double[size], new double[size]);
        double[][] vectors = [.. Enumerable.Range(0, Math.Min(Count, most)).Select(_ => new double[size])];
        var signs = new RandomKey(0).Stream();
        foreach (var stratum in Strata)
        {
            var sum = new double[size];
            Add(stratum.Count > 1 ? stratum : default, source, term, sum);
            foreach (var cluster in stratum.Clusters)
            {
                TensorPrimitives.Divide(sum, -stratum.Count, total);
                Add(new(cluster, 1), source, term, total);
                var sign = Count > most && signs.NextInt(2) == 0 ? -1 : 1;
                var vector = vectors[cluster % most];
                TensorPrimitives.MultiplyAdd(total, sign * Math.Sqrt(stratum.Factor), vector, vector);
            }
        }

        return Count > most
            ? [.. vectors.Chunk(1)]
            : [.. Strata.Select(stratum => vectors[stratum.First..(stratum.First + stratum.Count)])];
    }

    private Responses Sorted(Responses responses) => responses.Gather(Persons, [.. Persons.Select(responses.Weight)]);

    private void Add(Stratum clusters, LowerTriangle.VectorSource source, double[] term, Span<double> total)
    {
        for (var person = starts[clusters.First]; person < starts[clusters.First + clusters.Count]; person++)
        {
            Array.Clear(term);
            TensorPrimitives.MultiplyAdd(term, source(person, term), total, total);
        }
    }

    /// <summary>A run of clusters.</summary>
    internal readonly record struct Stratum(int First, int Count)
    {
        public IEnumerable<int> Clusters => Enumerable.Range(First, Count);

        /// <summary>Makes up for measuring the clusters from their own mean.</summary>
        public double Factor => Count > 1 ? Count / (Count - 1.0) : 1;
    }
}
