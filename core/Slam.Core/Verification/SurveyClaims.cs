using MathNet.Numerics.LinearAlgebra;
using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit states about its survey design. The other claims use the weights that this one checks.</summary>
internal static class SurveyClaims
{
    // Beyond this many items the clusters' effect is taken from some of them.
    private const int MostItems = 128;
    private const long MostCells = 20_000_000;

    public static IEnumerable<Claim> Of(Fit fit, Responses? responses)
    {
        if (fit.Survey is null && (responses?.Design ?? SurveyDesign.None) == SurveyDesign.None)
        {
            yield break;
        }

        yield return Claim.Of(
            "survey",
            "The design has these clusters, strata and effects, and the weights add up to the effective N.",
            responses is null ? [NoResponses]
                : fit.Survey is null ? [Unless(false, "The responses have a survey design, and the fit has none.")]
                : responses.Design == SurveyDesign.None
                    ? [Unless(false, "The fit is of a survey, and the responses have no design.")]
                : Doubts(fit.Survey, responses)
        );
        if (fit.Survey is { EffectiveParameters: not 0 })
        {
            yield return Claim.Unchecked("effective-parameters", "The verifier computes no information matrix.");
        }
    }

    private static IEnumerable<Doubt?> Doubts(SurveySummary stated, Responses responses)
    {
        var design = responses.Design;
        var top = design.Weights.DefaultIfEmpty(1).Max();
        double Weight(int i) => design.Weights.Count > 0 ? design.Weights[i] / top : 1;
        int[] persons = [.. Range(responses.PersonCount).Where(i => Weight(i) > 0 && responses.AnswerCount(i) > 0)];
        int[][][] strata =
        [
            .. persons
                .GroupBy(i => design.Strata.ElementAtOrDefault(i))
                .Select(stratum =>
                    stratum
                        .GroupBy(i => design.Clusters.Count > 0 ? design.Clusters[i] : i, (_, all) => all.ToArray())
                        .ToArray()
                ),
        ];
        var (sum, clusters) = (persons.Sum(Weight), strata.Sum(stratum => stratum.Length));
        var kish = persons.Length * persons.Sum(i => Weight(i) * Weight(i)) / (sum * sum);
        yield return UnlessNear(stated.Clusters, clusters, 0, "The number of clusters");
        yield return UnlessNear(stated.Strata, strata.Length, 0, "The number of strata");
        yield return UnlessNear(
            stated.SingleClusterStrata,
            strata.Count(stratum => stratum.Length == 1),
            0,
            "The number of strata with one cluster"
        );
        yield return UnlessNear(stated.WeightEffect, kish, 0, "The weights' effect");
        yield return clusters == persons.Length ? UnlessNear(stated.ClusterEffect, 1, 0, "The clusters' effect")
        : responses.ItemCount > MostItems || (long)persons.Length * responses.ItemCount > MostCells ? TooLarge
        : UnlessNear(stated.ClusterEffect, ClusterEffect(responses, strata, Weight), 1e-6, "The clusters' effect");

        var scale = persons.Length / (stated.WeightEffect * stated.ClusterEffect) / sum;
        yield return Unless(
            persons.All(i => Math.Abs((responses.Weight(i) / (scale * Weight(i))) - 1) <= 1e-6),
            "The sampling weights are not scaled to the effective N."
        );
    }

    private static bool IsAnswer(int response) => response != Responses.Missing;

    // The mean eigenvalue of the covariance of the items' totals with the clusters, against that without them.
    private static double ClusterEffect(Responses responses, int[][][] strata, Func<int, double> weight)
    {
        int[] persons = [.. strata.SelectMany(stratum => stratum).SelectMany(cluster => cluster)];
        double Mean(int j) =>
            persons.Sum(i => responses.Answer(i, j) == 1 ? weight(i) : 0)
            / persons.Sum(i => IsAnswer(responses.Answer(i, j)) ? weight(i) : 0);
        double[] means = [.. Range(responses.ItemCount).Select(Mean)];
        Vector<double> Residuals(int i) =>
            Vector<double>.Build.DenseOfEnumerable(
                responses.Row(i).Select((answer, j) => IsAnswer(answer) ? weight(i) * (answer - means[j]) : 0)
            );
        IEnumerable<Vector<double>> Deviations(int[][] stratum)
        {
            var (totals, n) = (Array.ConvertAll(stratum, all => all.Select(Residuals).Aggregate(Add)), stratum.Length);
            var mean = totals.Aggregate(Add) / n;
            return n == 1 ? totals : totals.Select(total => (total - mean) * Math.Sqrt(n / (n - 1.0)));
        }

        static Vector<double> Add(Vector<double> a, Vector<double> b) => a + b;
        static Matrix<double> Squares(IEnumerable<Vector<double>> vectors)
        {
            var rows = Matrix<double>.Build.DenseOfRowVectors(vectors);
            return rows.TransposeThisAndMultiply(rows);
        }

        var (apart, together) = (Squares(persons.Select(Residuals)), Squares(strata.SelectMany(Deviations)));
        var axes = apart.Evd(Symmetricity.Symmetric);
        return Math.Max(
            1,
            axes.EigenVectors.EnumerateColumns()
                .Zip(axes.EigenValues, (axis, value) => (Axis: axis, Variance: value.Real))
                .Where(entry => entry.Variance > 1e-12 * apart.Trace())
                .Select(entry => entry.Axis * together * entry.Axis / entry.Variance)
                .DefaultIfEmpty(1)
                .Average()
        );
    }
}
