using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Slam.Core;

/// <summary>
/// Items on which the capable do worse than the others. An order constraint makes such an item's estimates flat, so it is
/// the expected counts that show it.
/// </summary>
internal static class ReversedItems
{
    public const string Code = "reversed-item";

    // The chance that any item is named in a test whose items tell nothing.
    private const double Level = 0.01;

    public static IEnumerable<Warning> Warnings(ItemCounts counts)
    {
        var q = counts.Measurement.Q;
        var least = Normal.InvCDF(0, 1, 1 - (Level / q.ItemCount));
        string[] names = [.. q.ItemNames.Where((_, j) => Shortfall(counts.SuccessesOn(j), counts.TrialsOn(j)) > least)];
        if (names.Length > 0)
        {
            yield return new(
                Code,
                $"Persons who have the required attributes do worse than the others on {Warning.Listing(names)}. "
                    + "Check the key, which may be scored backwards, and the row of Q."
            );
        }
    }

    // The signed root of the likelihood ratio between the capable combination, which is the last, and all the others.
    private static double Shortfall(ReadOnlySpan<double> successes, ReadOnlySpan<double> trials)
    {
        static double Fitted(double right, double all) =>
            right > 0 && right < all
                ? (right * Math.Log(right / all)) + ((all - right) * Math.Log(1 - (right / all)))
                : 0;
        var (right, all) = (TensorPrimitives.Sum(successes), TensorPrimitives.Sum(trials));
        var gain =
            Fitted(successes[^1], trials[^1]) + Fitted(right - successes[^1], all - trials[^1]) - Fitted(right, all);
        return Math.CopySign(Math.Sqrt(2 * Math.Max(gain, 0)), (right * trials[^1]) - (successes[^1] * all));
    }
}
