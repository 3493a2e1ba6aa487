namespace Slam.Core;

/// <summary>The items as every estimator holds them: their values, and the prior under which they move.</summary>
/// <param name="Parameters">The probabilities, at an ability of 0.</param>
/// <param name="Prior">The prior of the next M-step.</param>
internal sealed record ItemEstimates(ItemParameters Parameters, ItemPrior Prior)
{
    /// <summary>Each item's slope on the general ability; empty if the items do not depend on that.</summary>
    public ValueList<double> Slopes { get; init; } = [];

    /// <summary>The variance of each item's easiness in log-odds, where the prior gives one.</summary>
    public ValueList<float> Doubts { get; init; } = [];

    public double[] Theta => Parameters.Flat.Items;

    public ItemEstimates At(double[] theta) => this with { Parameters = new(Parameters.Measurement, theta) };

    public ItemEstimates Update(ItemCounts counts, BlockMap? map) => Prior.Update(this, counts, map);

    /// <summary>
    /// The probabilities averaged over the doubts, in MacKay's (1992) approximation. Without that, items that few answered
    /// would promise too much.
    /// </summary>
    public ItemEstimates Moderated()
    {
        var (test, theta, slopes) = (Parameters.Measurement, Parameters.Flat.ToArray(), Slopes.ToArray());
        for (var j = 0; j < Doubts.Count; j++)
        {
            var factor = 1 / Math.Sqrt(1 + (Math.PI / 8 * Doubts[j]));
            var own = test.Slice(theta, j);
            double[] chances = [.. own.ToArray().Select(chance => Logistic.Chance(factor * Logistic.LogOdds(chance)))];
            test.Models[j].Maximize(chances, [.. chances.Select(_ => 1.0)], test.Monotonicity, own);
            if (slopes.Length > 0)
            {
                slopes[j] *= factor;
            }
        }

        test.Impose(theta, slopes);
        return At(theta) with { Slopes = ValueList.Own(slopes), Doubts = [] };
    }
}
