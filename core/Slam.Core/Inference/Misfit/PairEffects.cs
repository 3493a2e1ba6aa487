namespace Slam.Core;

/// <summary>The design effect of each item pair's log odds ratio, by linearisation.</summary>
internal static class PairEffects
{
    private const int MostPairs = 50_000;
    private const int MostNumbers = 10_000_000;

    /// <summary>The effect by the index among <see cref="PairTables.Pairs"/>; 1 for a simple sample.</summary>
    public static Reported<Func<int, double>> Of(Responses responses, PairTables tables)
    {
        if (responses.ComplexSurvey is not { } survey)
        {
            return Reported<Func<int, double>>.Of(_ => 1);
        }

        PairTable[] pairs = [.. tables.Pairs().Take(MostPairs + 1)];
        if (pairs.Length > MostPairs || survey.Summary.Shortage.Length > 0)
        {
            return Reported<Func<int, double>>.Not(
                pairs.Length > MostPairs
                    ? $"under a survey design, item pairs are limited to {MostPairs}"
                    : survey.Summary.Shortage
            );
        }

        // Each cell's influence, in standard errors of a simple sample.
        var influences = Array.ConvertAll(pairs, pair =>
        {
            var fitted = pair.Fitted;
            double[] inverses = [.. Enumerable.Range(0, 4).Select(cell => 1 / (pair.Persons * fitted[cell]))];
            return inverses
                .Select((inverse, cell) => (cell is 0 or 3 ? inverse : -inverse) / Math.Sqrt(inverses.Sum()))
                .ToArray();
        });
        LowerTriangle.VectorSource Terms(Responses sorted) =>
            (person, terms) =>
            {
                var row = sorted.Row(person);
                for (var a = 0; a < pairs.Length; a++)
                {
                    var (x, y) = (row[pairs[a].First], row[pairs[a].Second]);
                    terms[a] = Math.Min(x, y) < 0 ? 0 : influences[a][x + (2 * y)];
                }

                return sorted.Weight(person);
            };
        var effects = new double[pairs.Length];
        var sets = survey.Clusters.Deviations(responses, pairs.Length, Terms, MostNumbers / Math.Max(pairs.Length, 1));
        foreach (var deviation in sets.SelectMany(set => set))
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(deviation, deviation, effects, effects);
        }

        // Among so many noisy variances some are far too small, so none counts as less than the mean.
        var least = Math.Max(effects.DefaultIfEmpty().Average(), 1 / survey.Summary.ClusterEffect);
        return Reported<Func<int, double>>.Of(pair => Math.Max(effects[pair], least));
    }
}
