using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>A tenth of the predictions, taken in rising order.</summary>
/// <param name="Count">How many answers it holds.</param>
/// <param name="Predicted">Their mean predicted chance.</param>
/// <param name="Observed">The share of them that were right.</param>
public sealed record CalibrationBin(int Count, double Predicted, double Observed);

/// <summary>How well chances foretold the answers.</summary>
/// <param name="Auc">The chance that a right answer was given a higher chance than a wrong one; ties count half.</param>
/// <param name="LogLoss">The mean of minus the natural logarithm of the chance given to what happened.</param>
/// <param name="Calibration">The predicted and the observed rate in each tenth.</param>
public sealed record PredictionQuality(Reported<double> Auc, double LogLoss, ValueList<CalibrationBin> Calibration)
{
    // All ten tenths lie within this many standard errors 95 times in 100.
    private const double ChanceErrors = 2.8;

    /// <summary>The number of answers.</summary>
    public int Count => Calibration.Sum(tenth => tenth.Count);

    /// <summary>The largest gap between a tenth's predicted and observed rate.</summary>
    public double CalibrationGap => Calibration.Max(tenth => Math.Abs(tenth.Observed - tenth.Predicted));

    /// <summary>The gap that true chances would rarely exceed, with this many independent answers of equal weight.</summary>
    public double CalibrationGapByChance =>
        Math.Min(
            1,
            ChanceErrors * Calibration.Max(tenth => Math.Sqrt(tenth.Predicted * (1 - tenth.Predicted) / tenth.Count))
        );

    /// <summary>The quality of these chances, given whether each answer was right.</summary>
    public static PredictionQuality Of(IEnumerable<double> chances, IEnumerable<bool> outcomes)
    {
        double[] all = [.. chances];
        bool[] right = [.. outcomes];
        Require.That(
            all.Length > 0 && all.All(chance => chance is >= 0 and <= 1),
            nameof(chances),
            "Give at least one chance, each from 0 to 1."
        );
        Require.That(
            right.Length == all.Length,
            nameof(outcomes),
            $"Give one outcome for each of the {all.Length} chances."
        );
        return Weighted(all, right, [.. all.Select(_ => 1.0)]).Quality;
    }

    internal static double Loss(double chance, bool right) => -Math.Log(Math.Max(right ? chance : 1 - chance, 1e-15));

    /// <summary>The steps that a score shows to have been tried, each with its chance. Their losses add up to the score's own.</summary>
    internal static IEnumerable<(double Chance, bool Right)> Steps(ValueList<double> scores, int score)
    {
        var reaching = 1.0;
        for (var step = 1; step <= Math.Min(score + 1, scores.Count - 1); step++)
        {
            var passing = TensorPrimitives.Sum<double>(scores.Items.AsSpan(step));
            yield return (Math.Min(1, passing / Math.Max(reaching, 1e-300)), score >= step);
            reaching = passing;
        }
    }

    /// <summary>The quality, and each answer's influence on the AUC (DeLong, DeLong and Clarke-Pearson 1988).</summary>
    internal static (PredictionQuality Quality, double[] Influences) Weighted(
        double[] chances,
        bool[] right,
        double[] weights
    )
    {
        int[] order = [.. Enumerable.Range(0, chances.Length)];
        Array.Sort([.. chances], order);
        var (rights, wrongs) = (
            order.Sum(at => right[at] ? weights[at] : 0),
            order.Sum(at => right[at] ? 0 : weights[at])
        );
        var (places, rightsBelow, wrongsBelow) = (new double[order.Length], 0.0, 0.0);
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            var (tiedRights, tiedWrongs) = (0.0, 0.0);
            for (; end < order.Length && chances[order[end]] == chances[order[first]]; end++)
            {
                (tiedRights, tiedWrongs) = right[order[end]]
                    ? (tiedRights + weights[order[end]], tiedWrongs)
                    : (tiedRights, tiedWrongs + weights[order[end]]);
            }

            foreach (var at in order.AsSpan(first..end))
            {
                places[at] = right[at]
                    ? (wrongsBelow + (tiedWrongs / 2)) / wrongs
                    : 1 - ((rightsBelow + (tiedRights / 2)) / rights);
            }

            (rightsBelow, wrongsBelow) = (rightsBelow + tiedRights, wrongsBelow + tiedWrongs);
        }

        var auc = order.Sum(at => right[at] ? weights[at] * places[at] : 0) / rights;
        var tenths = Enumerable
            .Range(0, 10)
            .Select(tenth =>
                order[(int)((long)order.Length * tenth / 10)..(int)((long)order.Length * (tenth + 1) / 10)]
            )
            .Where(tenth => tenth.Length > 0);
        double Mean(int[] some, Func<int, double> value) =>
            some.Sum(at => weights[at] * value(at)) / some.Sum(at => weights[at]);
        var quality = new PredictionQuality(
            rights > 0 && wrongs > 0
                ? Reported<double>.Of(auc)
                : Reported<double>.Not("the answers are all right or all wrong"),
            Mean(order, at => Loss(chances[at], right[at])),
            [
                .. tenths.Select(tenth => new CalibrationBin(
                    tenth.Length,
                    Mean(tenth, at => chances[at]),
                    Mean(tenth, at => right[at] ? 1 : 0)
                )),
            ]
        );
        return (quality, [.. places.Select((place, at) => (place - auc) / (right[at] ? rights : wrongs))]);
    }
}
