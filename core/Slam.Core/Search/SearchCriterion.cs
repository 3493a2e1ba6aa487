using MathNet.Numerics;

namespace Slam.Core;

/// <summary>
/// What the search minimises: the paper's EBIC with the item parameters integrated out under a prior, and a discount
/// for patterns that lie close together. The prior keeps a wrong pattern from hiding behind an odd θ, and settles what
/// the likelihood cannot, namely the labels of an attribute that does not vary.
/// </summary>
internal sealed record SearchCriterion(Ebic Ebic, BetaPrior Prior)
{
    // The share of item combinations that follow a nearly flat prior. Without it one very easy item could bend the patterns.
    private const double OddShare = 0.1;
    private const int GroupsInBlock = 256;

    public double Of(EstimatorState state, BlockMap map) =>
        SetPenalty(state.Layout.Patterns.Items) - (2 * LogEvidence(state, map));

    /// <summary>The cost of a pattern that stands far from all others, as the last of this many.</summary>
    public double FarCost(int size) => Ebic.Penalty(size) - Ebic.Penalty(size - 1);

    /// <summary>
    /// The cost of the last of this many patterns, at a distance from another. EBIC charges for naming one pattern
    /// among all; a close one is named more briefly by its neighbour, the distance, and the attributes that differ.
    /// </summary>
    public double Cost(int size, int distance, int attributes) =>
        Math.Min(
            FarCost(size),
            Ebic.LogSampleSize
                + (
                    2
                    * Ebic.Gamma
                    * (Math.Log(size * distance * (distance + 1.0)) + SpecialFunctions.BinomialLn(attributes, distance))
                )
        );

    // The log chance of these counts when θ follows Beta(1 + right, 1 + wrong).
    private static double LogMarginal(double successes, double failures, double right, double wrong) =>
        SpecialFunctions.BetaLn(1 + right + successes, 1 + wrong + failures)
        - SpecialFunctions.BetaLn(1 + right, 1 + wrong);

    // Cheeseman and Stutz's approximation: the likelihood, corrected by what integrating θ out does to the expected
    // counts.
    private double LogEvidence(EstimatorState state, BlockMap map) =>
        state.Statistics.LogLikelihood
        + map.Map((state.Theta.Length + GroupsInBlock - 1) / GroupsInBlock, block => Correction(state, block)).Sum();

    private double Correction(EstimatorState state, int block)
    {
        var (successes, trials, total) = (state.Counts.Successes.Items, state.Counts.Trials.Items, 0.0);
        for (var slot = block * GroupsInBlock; slot < Math.Min(trials.Length, (block + 1) * GroupsInBlock); slot++)
        {
            if (trials[slot] > ItemModel.EmptyTrials && !Prior.IsHeld(slot))
            {
                var (right, wrong) = (successes[slot], Math.Max(0, trials[slot] - successes[slot]));
                var (mean, weight, theta) = (Prior.Means[slot], Prior.Weights[slot], state.Theta[slot]);
                var typical = Math.Log(1 - OddShare) + LogMarginal(right, wrong, weight * mean, weight * (1 - mean));
                var odd = Math.Log(OddShare) + LogMarginal(right, wrong, mean, 1 - mean);
                total +=
                    Math.Max(typical, odd)
                    + Math.Log(1 + Math.Exp(-Math.Abs(typical - odd)))
                    - (right * Math.Log(theta))
                    - (wrong * Math.Log(1 - theta));
            }
        }

        return total;
    }

    // Each pattern is named by its neighbour in a minimum spanning tree, found by Prim's algorithm.
    private double SetPenalty(AttributePattern[] patterns)
    {
        var (size, attributes) = (patterns.Length, patterns[0].Length);
        var penalty = Ebic.Penalty(size);
        var far = FarCost(size);
        if (size == 1 || Cost(size, 1, attributes) >= far)
        {
            return penalty;
        }

        var open = patterns[1..];
        int[] distances = [.. open.Select(patterns[0].DistanceTo)];
        for (var left = open.Length; left > 0; left--)
        {
            var nearest = System.Numerics.Tensors.TensorPrimitives.IndexOfMin<int>(distances.AsSpan(0, left));
            var joined = open[nearest];
            penalty -= 2 * distances[nearest] < attributes ? far - Cost(size, distances[nearest], attributes) : 0;
            (open[nearest], distances[nearest]) = (open[left - 1], distances[left - 1]);
            for (var l = 0; l < left - 1; l++)
            {
                distances[l] = Math.Min(distances[l], joined.DistanceTo(open[l]));
            }
        }

        return penalty;
    }
}
