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
        return Weighted(all, right, null, null);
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

    /// <summary>The quality under some weights, or equal ones.</summary>
    /// <param name="chances">At least one.</param>
    /// <param name="right">The answers.</param>
    /// <param name="weights">Null for equal weights.</param>
    /// <param name="influences">Unless null, gets each answer's influence on the AUC (DeLong, DeLong and Clarke-Pearson 1988).</param>
    internal static PredictionQuality Weighted(double[] chances, bool[] right, double[]? weights, double[]? influences)
    {
        int[] order = [.. Enumerable.Range(0, chances.Length)];
        double[] sorted = [.. chances];
        Array.Sort(sorted, order);
        var (rights, wrongs, loss, area) = (0.0, 0.0, 0.0, 0.0);
        for (var at = 0; at < chances.Length; at++)
        {
            (right[at] ? ref rights : ref wrongs) += weights?[at] ?? 1;
            loss += (weights?[at] ?? 1) * Loss(chances[at], right[at]);
        }

        var (rightsBelow, wrongsBelow) = (0.0, 0.0);
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            var (tiedRights, tiedWrongs) = (0.0, 0.0);
            for (; end < order.Length && sorted[end].Equals(sorted[first]); end++)
            {
                (right[order[end]] ? ref tiedRights : ref tiedWrongs) += weights?[order[end]] ?? 1;
            }

            var (ofRight, ofWrong) = (
                (wrongsBelow + (tiedWrongs / 2)) / wrongs,
                1 - ((rightsBelow + (tiedRights / 2)) / rights)
            );
            for (var at = first; at < end && influences is not null; at++)
            {
                influences[order[at]] = right[order[at]] ? ofRight : ofWrong;
            }

            (area, rightsBelow, wrongsBelow) = (
                area + (tiedRights * ofRight),
                rightsBelow + tiedRights,
                wrongsBelow + tiedWrongs
            );
        }

        var auc = area / rights;
        for (var at = 0; at < influences?.Length; at++)
        {
            influences[at] = (influences[at] - auc) / (right[at] ? rights : wrongs);
        }

        CalibrationBin Tenth(int tenth)
        {
            var (first, end) = ((int)((long)order.Length * tenth / 10), (int)((long)order.Length * (tenth + 1) / 10));
            var (total, predicted, observed) = (0.0, 0.0, 0.0);
            for (var at = first; at < end; at++)
            {
                var weight = weights?[order[at]] ?? 1;
                (total, predicted, observed) = (
                    total + weight,
                    predicted + (weight * sorted[at]),
                    observed + (right[order[at]] ? weight : 0)
                );
            }

            return new(end - first, predicted / total, observed / total);
        }

        return new(
            rights > 0 && wrongs > 0
                ? Reported<double>.Of(auc)
                : Reported<double>.Not("the answers are all right or all wrong"),
            loss / (rights + wrongs),
            [.. Enumerable.Range(0, 10).Select(Tenth).Where(tenth => tenth.Count > 0)]
        );
    }
}
