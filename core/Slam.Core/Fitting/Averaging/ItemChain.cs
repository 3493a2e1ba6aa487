using MathNet.Numerics;

namespace Slam.Core;

/// <summary>
/// The items' part of a Gibbs sampler over all parameters. The lowest, the middle and the highest probabilities each have a
/// beta prior, whose mean and weight are drawn too. An item's own M-step puts each draw on its model and in its order.
/// </summary>
internal sealed class ItemChain(MeasurementModel test, double[] theta, double[] slopes)
{
    private const double SlopeSpread = 0.4;

    // The centres of the normal priors on each level's mean, in log-odds, and on the logarithm of its weight.
    private const double UsualWeight = 2.7;
    private static readonly double[] UsualMeans = [-1.2, -0.4, 1.2];

    private readonly int points = slopes.Length > 0 ? AbilityLanes.Count : 1;
    private readonly float[] counts = new float[2 * theta.Length * (slopes.Length > 0 ? AbilityLanes.Count : 1)];
    private readonly double[] successes = new double[theta.Length];
    private readonly double[] trials = new double[theta.Length];
    private readonly (double Mean, double Weight)[] priors = [.. UsualMeans.Select(mean => (mean, UsualWeight))];
    private readonly int[] levels =
    [
        .. Enumerable
            .Range(0, test.Q.ItemCount)
            .SelectMany(j =>
                Enumerable
                    .Range(1, test.GroupCount(j))
                    .Select(place => place == test.GroupCount(j) ? 2 : Math.Min(place - 1, 1))
            ),
    ];

    public double[] Theta => theta;

    public double[] Slopes => slopes;

    /// <summary>Notes an answer for the next step.</summary>
    public void Count(int item, ReadOnlySpan<ulong> pattern, int point, int answer) =>
        counts[(((2 * test.SlotOf(item, pattern)) + answer) * points) + (point % points)]++;

    /// <summary>Notes some answers in a slot of items that have no slopes.</summary>
    public void Count(int slot, int answer, float answers) => counts[(2 * slot) + answer] += answers;

    /// <param name="holding">The test, with the held items' values for this step.</param>
    /// <param name="random">The randomness.</param>
    public void Step(MeasurementModel holding, ref RandomStream random)
    {
        for (var slot = 0; slot < theta.Length; slot++)
        {
            trials[slot] = System.Numerics.Tensors.TensorPrimitives.Sum(counts.AsSpan(2 * slot * points, 2 * points));

            // Beside an ability, the answers are taken as those of persons at its mean.
            successes[slot] = points == 1 ? counts[(2 * slot) + 1] : theta[slot] * trials[slot];
        }

        for (var level = 0; level < priors.Length; level++)
        {
            var (own, (mean, weight)) = (level, priors[level]);
            mean = random.Walk(mean, 0.2, value => Density(own, value, weight));
            priors[level] = (mean, random.Walk(weight, 0.5, value => Density(own, mean, value)));
        }

        var centre = (slopes.Sum() + 0.5) / (slopes.Length + 1);
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            Draw(j, centre, ref random);
        }

        holding.Impose(theta, slopes);
        Array.Clear(counts);
    }

    private static (double Right, double Wrong) Shape(double mean, double weight) =>
        (Math.Exp(weight) * Logistic.Chance(mean), Math.Exp(weight) * Logistic.Chance(-mean));

    private void Draw(int item, double centre, ref RandomStream random)
    {
        var (first, end) = (test.Offsets[item], test.Offsets[item + 1]);
        for (var slot = first; slot < end; slot++)
        {
            var (own, (right, wrong)) = (slot, Shape(priors[levels[slot]].Mean, priors[levels[slot]].Weight));
            double Density(double odds) =>
                LogLikelihood(own, odds, slopes[item])
                + (right * odds)
                - ((right + wrong) * Math.Log(1 + Math.Exp(odds)));
            var chance =
                points == 1
                    ? random.NextBeta(right + successes[slot], wrong + trials[slot] - successes[slot])
                    : Logistic.Chance(
                        random.Walk(Logistic.LogOdds(theta[slot]), 3 / Math.Sqrt(trials[slot] + right + wrong), Density)
                    );
            trials[slot] += right + wrong;
            successes[slot] = chance * trials[slot];
        }

        test.Models[item]
            .Maximize(
                test.Slice(successes, item),
                test.Slice(trials, item),
                test.Monotonicity,
                test.Slice(theta, item)
            );
        if (points > 1)
        {
            slopes[item] = random.Walk(slopes[item], 3 / Math.Sqrt(trials[first..end].Sum()), slope =>
                Enumerable
                    .Range(first, end - first)
                    .Sum(slot => LogLikelihood(slot, Logistic.LogOdds(theta[slot]), slope))
                - (double.Pow((slope - centre) / SlopeSpread, 2) / 2)
            );
        }
    }

    private double LogLikelihood(int slot, double odds, double slope) =>
        (
            (
                AbilityLanes.From(counts.AsSpan(2 * slot * points))
                * AbilityLanes.LogLogistic((float)-odds, (float)-slope)
            )
            + (
                AbilityLanes.From(counts.AsSpan(((2 * slot) + 1) * points))
                * AbilityLanes.LogLogistic((float)odds, (float)slope)
            )
        ).Sum();

    // The beta-binomial likelihood of a level's counts, with the priors on its mean and weight.
    private double Density(int level, double mean, double weight)
    {
        var (right, wrong) = Shape(mean, weight);
        var (sum, empty) = (0.0, SpecialFunctions.BetaLn(right, wrong));
        for (var slot = 0; slot < theta.Length; slot++)
        {
            if (levels[slot] == level && trials[slot] > 0)
            {
                sum += SpecialFunctions.BetaLn(right + successes[slot], wrong + trials[slot] - successes[slot]) - empty;
            }
        }

        return sum - double.Pow(mean - UsualMeans[level], 2) - (double.Pow(weight - UsualWeight, 2) / 2);
    }
}
