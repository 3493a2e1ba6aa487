namespace Slam.Core;

/// <summary>
/// Whether a likelihood ratio is chi-square, or smaller. It can be far larger when the smaller model leaves parameters
/// of the larger without meaning, which then fit noise as a mixture's spare component does.
/// </summary>
internal static class Regularity
{
    private const double LeastAnswers = 20;

    // Noise alone gives the items of an attribute an evidence of about 2 for each item.
    private const double LeastEvidence = 14;

    /// <summary>Why the chi-square does not hold; empty if it does.</summary>
    public static string Obstacle(Fit small, Fit large)
    {
        if (small.ChosenItems.Count + large.ChosenItems.Count > 0)
        {
            return "item models were chosen from these answers";
        }

        var (q, test, answered) = (
            small.Model.Q,
            large.Model.Measurement,
            small.Answers / small.SampleSize / small.Model.Q.Steps.Counts.Count ?? GuessedShare(small)
        );
        var persons = small.SampleSize * (small.Survey?.ClusterEffect ?? 1);
        var shares = new double[test.SlotCount];
        foreach (var (pattern, share) in Nesting.PatternsIn(small.Model, test.Q).Zip(small.Model.Proportions))
        {
            var reaching = share;
            for (var j = 0; j < q.ItemCount; j++)
            {
                reaching = test.Q.Steps.IsLater(j) ? reaching * large.Model.Items.Probability(j - 1, pattern) : share;
                shares[test.SlotOf(j, pattern.Words)] += reaching;
            }
        }

        for (var j = 0; j < q.ItemCount; j++)
        {
            double[] answers = [.. test.Slice(shares, j).ToArray().Select(share => share * persons * answered)];
            double[] enough = [.. answers.Select(count => count >= LeastAnswers ? count : 0)];
            if (
                large
                    .Estimable[j]
                    .Where((known, combination) => known && !test.Models[j].IsEstimable(enough, combination))
                    .Any()
            )
            {
                return $"the smaller fit leaves a group of item {test.Q.ItemNames[j]} fewer than {LeastAnswers} answers";
            }
        }

        return Enumerable
            .Range(0, q.AttributeCount)
            .Where(k =>
                Evidence(small.Model, k) * persons * answered * answered < LeastEvidence * q.ItemsOfAttribute[k].Length
            )
            .Select(k => $"the answers barely show that persons differ in {q.AttributeNames[k]}")
            .FirstOrDefault("");
    }

    // A fit of an earlier release does not say how many answers it saw, but each costs about its item's entropy, or somewhat less.
    private static double GuessedShare(Fit fit)
    {
        var model = fit.Model;
        var entropy = Enumerable
            .Range(0, model.Q.ItemCount)
            .Select(j =>
                model
                    .Patterns.Zip(model.Proportions, (pattern, share) => share * model.Items.Probability(j, pattern))
                    .Sum()
            )
            .Sum(p => p is > 0 and < 1 ? (-p * Math.Log(p)) - ((1 - p) * Math.Log(1 - p)) : 0);
        return entropy > 0 ? Math.Min(1, -fit.LogLikelihood / (fit.SampleSize * entropy)) : 1;
    }

    // The sum of the squared correlations that an attribute causes between items, among persons who are otherwise alike.
    // Null if no two patterns differ in it alone, so that it is not free to fit noise.
    private static double? Evidence(SlamModel model, int attribute)
    {
        var shares = model.Patterns.Zip(model.Proportions).ToDictionary();
        var items = model.Q.ItemsOfAttribute[attribute];
        AttributePattern[] holders =
        [
            .. model.Patterns.Where(p => p.Has(attribute) && shares.ContainsKey(p.Flip(attribute))),
        ];
        var correlations = LowerTriangle.OuterProducts(
            holders.Length,
            items.Length,
            () =>
                (index, loadings) =>
                {
                    var (with, without) = (holders[index], holders[index].Flip(attribute));
                    var both = shares[with] + shares[without];
                    var chance = both > 0 ? shares[with] / both : 0;
                    for (var a = 0; a < items.Length; a++)
                    {
                        var (high, low) = (
                            model.Items.Probability(items[a], with),
                            model.Items.Probability(items[a], without)
                        );
                        var mean = low + (chance * (high - low));
                        loadings[a] =
                            (high - low) * Math.Sqrt(chance * (1 - chance) / Math.Max(mean * (1 - mean), 1e-9));
                    }

                    return both;
                },
            BlockMap.Sequential
        );
        return holders.Length == 0 ? null : correlations.Sum(row => row[..^1].Sum(value => value * value));
    }
}
