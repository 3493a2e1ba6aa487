namespace Slam.Core;

/// <summary>
/// A survey design applied to responses. Its whole effect on fitting is <see cref="Weights"/>, which add up to the
/// effective N, so every population and every criterion sees an ordinary weighted sample of that size.
/// </summary>
internal sealed class Survey
{
    // The clusters' effect is a mean over items, for which the most answered ones suffice.
    private const int MostItems = 128;

    /// <param name="design">One entry a person.</param>
    /// <param name="responses">The answers, whose own weights play no part.</param>
    public Survey(SurveyDesign design, Responses responses)
    {
        var top = design.Weights.DefaultIfEmpty(1).Max();
        double[] relative =
        [
            .. Enumerable
                .Range(0, responses.PersonCount)
                .Select(i => design.Weights.Count > 0 ? design.Weights[i] / top : 1),
        ];
        var weighted = responses.WithWeights(relative);
        (Design, Clusters) = (design, new(design, weighted));
        var persons = Clusters.Persons;
        Require.That(persons.Length > 0, nameof(design), "Nobody with a positive weight answered any item.");
        var (sum, squares) = (persons.Sum(i => relative[i]), persons.Sum(i => relative[i] * relative[i]));
        Summary = new(
            Clusters.Count,
            Clusters.Strata.Length,
            Clusters.Strata.Count(stratum => stratum.Count == 1),
            Math.Max(1, persons.Length * squares / (sum * sum)),
            Clusters.Count < persons.Length ? ClusterEffect(weighted) : 1
        );
        var scale = sum / squares / Summary.ClusterEffect;
        Weights = Array.ConvertAll(relative, weight => weight * scale);
        IsSimple =
            Clusters.Count == persons.Length
            && Summary.Strata == 1
            && Array.TrueForAll(persons, i => relative[i] == relative[persons[0]]);
    }

    public SurveyDesign Design { get; }

    public ClusterTotals Clusters { get; }

    public SurveySummary Summary { get; }

    public double[] Weights { get; }

    /// <summary>Whether it is a simple random sample after all, for which the ordinary formulas hold.</summary>
    public bool IsSimple { get; }

    // Rao and Scott's mean eigenvalue, of the covariance of the items' means with clusters against that without. It
    // uses no model, so all fits of these responses share one N and their criteria can be compared.
    private double ClusterEffect(Responses responses)
    {
        var (right, answers) = (new double[responses.ItemCount], new double[responses.ItemCount]);
        foreach (var person in Clusters.Persons)
        {
            foreach (var code in responses.Lists.Of(person))
            {
                answers[code >> 1] += responses.Weight(person);
                right[code >> 1] += responses.Weight(person) * (code & 1);
            }
        }

        int[] items =
        [
            .. Enumerable
                .Range(0, answers.Length)
                .Where(j => right[j] > 0 && right[j] < answers[j])
                .OrderByDescending(j => (answers[j], right[j]))
                .Take(MostItems),
        ];
        LowerTriangle.VectorSource Residuals(Responses rows, int power) =>
            (person, residuals) =>
            {
                for (var a = 0; a < items.Length; a++)
                {
                    var answer = rows.Answer(person, items[a]);
                    residuals[a] = answer == Responses.Missing ? 0 : answer - (right[items[a]] / answers[items[a]]);
                }

                return Math.Pow(rows.Weight(person), power);
            };
        var map = BlockMap.Sequential;
        var apart = new PivotedCholesky(
            LowerTriangle.OuterProducts(responses.PersonCount, items.Length, () => Residuals(responses, 2), map),
            1e-9
        );
        var together = Clusters.Covariance(responses, items.Length, rows => Residuals(rows, 1), map);
        return apart.Rank == 0 ? 1 : Math.Max(1, apart.Trace(together) / apart.Rank);
    }
}
