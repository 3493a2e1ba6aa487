using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The standard errors of the mastery shares, at any size. Tilting the population towards an attribute gives each person the
/// score P(mastery | answers) − share. The information is what is left of it beside the scores of the attribute's items
/// and of the attributes that share them.
/// </summary>
internal static class MasteryErrors
{
    private const int MostNeighbours = 8;
    private const int LeastFreedom = 5;
    private const double MostError = 0.25;

    private const string TooFew = "the persons are too few for its parameters";
    private const string Barely = "the data barely determine it";

    /// <summary>Why another sample could move a share materially, or empty.</summary>
    public static string Doubt(Reported<double> error) =>
        error.Match(
            value =>
                value > Challenges.MaterialMove
                    ? FormattableString.Invariant($"another sample could move it, as its standard error is {value:F2}")
                    : "",
            reason => reason is TooFew or Barely ? reason : ""
        );

    public static Reported<double>[] Of(
        OrderTest own,
        Responses responses,
        ValueList<AttributeMastery> ranges,
        BlockMap map
    )
    {
        var obstacle = PopulationSelection.IsLog(responses)
            ? "in a log the items are too many to allow for their own uncertainty"
            : responses.ComplexSurvey?.Summary.Shortage ?? "";
        if (obstacle.Length > 0)
        {
            return [.. ranges.Select(_ => Reported<double>.Not(obstacle))];
        }

        var (posterior, shares) = (own.Draws, own.Draws.Mastery());
        var chances = map.Map(ranges.Count, posterior.Holding);
        var (rows, part) = (posterior.Rows, posterior.Rows.Size / own.Everybody.Size);
        Reported<double> Error(int k)
        {
            var spread = shares[k] * (1 - shares[k]);
            if (spread * own.Everybody.Size < 0.5)
            {
                return Reported<double>.Not("the mastery lies on its boundary");
            }

            float[] Score(int m) =>
                [.. chances[m].Select((chance, i) => MathF.Sqrt(rows.Weights.Items[i]) * (chance - (float)shares[m]))];
            var score = Score(k);

            // A neighbour is tilted so that this attribute's share stays.
            float[] Beside(int m)
            {
                var other = Score(m);
                var slope = (posterior.Together(k, m) - (shares[k] * shares[m])) / spread;
                TensorPrimitives.MultiplyAdd(score, (float)-slope, other, other);
                return other;
            }

            var used = own.Flipping(k)
                .Residual(score, [.. Neighbours(posterior.Items.Measurement.Q, k).Select(Beside)]);
            var persons = Math.Max(rows.Count, rows.Size);
            // Answers tell no more than knowing each person's mastery would.
            var information = Math.Min(score.Dot(score) * persons / (persons - used), rows.Size * spread);
            var error = spread * Math.Sqrt(DesignEffect(responses, rows, score, part) / information);
            return persons - used < LeastFreedom ? Reported<double>.Not(TooFew)
                : error <= MostError ? Reported<double>.Of(error)
                : Reported<double>.Not(Barely);
        }

        return map.Map(ranges.Count, Error);
    }

    private static IEnumerable<int> Neighbours(QMatrix q, int attribute) =>
        q.ItemsOfAttribute[attribute]
            .SelectMany(j => q.AttributesOfItem[j])
            .Where(k => k != attribute)
            .CountBy(k => k)
            .OrderByDescending(entry => entry.Value)
            .Take(MostNeighbours)
            .Select(entry => entry.Key);

    // The variance for everybody, over that which the model gives for these rows. More persons from the same clusters
    // shrink only the persons' own part of it.
    private static double DesignEffect(Responses responses, ChainRows rows, float[] score, double part)
    {
        if (responses.ComplexSurvey is not { Clusters: var clusters })
        {
            return part;
        }

        var terms = new double[responses.PersonCount];
        foreach (var (i, person) in rows.Rows.Index())
        {
            terms[person] += Math.Sqrt(rows.Weights[i]) * score[i];
        }

        double Squares(ClusterTotals.Stratum stratum)
        {
            double[] totals = [.. stratum.Clusters.Select(c => clusters.PersonsOf(c).ToArray().Sum(i => terms[i]))];
            var mean = totals.Length > 1 ? totals.Average() : 0;
            return stratum.Factor * totals.Sum(total => (total - mean) * (total - mean));
        }

        var apart = TensorPrimitives.SumOfSquares<double>(terms);
        var shared = clusters.Strata.Sum(Squares) - apart;
        return ((part * apart) + (part < 1 ? Math.Max(shared, 0) : shared)) / score.Dot(score);
    }
}
