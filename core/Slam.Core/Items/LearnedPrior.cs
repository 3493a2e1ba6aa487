using System.Numerics;

namespace Slam.Core;

/// <summary>
/// An item is a logistic regression on its combinations and perhaps the ability. Its lowest
/// log-odds, its highest and its slope share a Student prior that is learned from all items (empirical Bayes), so an item
/// with few answers is drawn to the typical one, and an odd item with many is not.
/// </summary>
/// <param name="Mean">The prior's centre: lowest log-odds, highest log-odds, slope, and an unused 0.</param>
/// <param name="Spread">Its scale matrix.</param>
/// <param name="Shifts">For each attribute, how much easier than the centre its items are.</param>
internal sealed record LearnedPrior(Vector4 Mean, Matrix4x4 Spread, ValueList<float> Shifts) : ItemPrior
{
    private const int BlockSize = 512;

    public static Matrix4x4 FirstSpread => new(1, 0.5f, 0, 0, 0.5f, 1, 0, 0, 0, 0, 0.25f, 0, 0, 0, 0, 1);

    /// <summary>Typical items, under the prior that has yet to learn from them.</summary>
    public static ItemEstimates First(MeasurementModel test, bool hasSlopes)
    {
        Vector4 mean = hasSlopes ? new(-1, 1, 0.5f, 0) : new(-1.4f, 1.4f, 0, 0);
        return new(
            ItemStart.Of(test, Logistic.Chance(mean.X), Logistic.Chance(mean.Y)),
            new LearnedPrior(mean, FirstSpread, ValueList.Own(new float[test.Q.AttributeCount]))
        )
        {
            Slopes = [.. Enumerable.Repeat((double)mean.Z, hasSlopes ? test.Q.ItemCount : 0)],
        };
    }

    /// <summary>One Newton step for every item, then the prior that the items suggest.</summary>
    public override ItemEstimates Update(ItemEstimates items, ItemCounts counts, BlockMap? map)
    {
        var count = counts.Measurement.Q.ItemCount;
        var next = items.At([.. items.Theta]) with
        {
            Slopes = [.. items.Slopes.Items],
            Doubts = ValueList.Own(new float[count]),
        };
        var blocks = (map ?? BlockMap.Sequential).Map((count + BlockSize - 1) / BlockSize, block =>
            new ItemNewton(next, this, counts, block * BlockSize, Math.Min(count, (block + 1) * BlockSize)).Step()
        );
        // A held item still tells the prior where its answers would take it.
        counts.Measurement.Impose(next.Theta, next.Slopes.Items);
        return next with { Prior = PriorSums.Learned(blocks) };
    }

    /// <summary>The prior's centre for an item that requires these attributes.</summary>
    public Vector4 CentreOf(int[] required)
    {
        var shift = 0f;
        foreach (var k in required)
        {
            shift += Shifts.Items[k];
        }

        return Mean + (new Vector4(1, 1, 0, 0) * (shift / Math.Max(required.Length, 1)));
    }
}
