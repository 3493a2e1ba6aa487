using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The items' M-step under a network. An item is a logistic regression on its groups and perhaps the ability. Its lowest
/// log-odds, its highest and its slope share a Student prior that is learned from all items (empirical Bayes), so an item
/// with few answers is drawn to the typical one, and an odd item with many is not.
/// </summary>
/// <param name="Mean">The prior's centre: lowest log-odds, highest log-odds, slope, and an unused 0.</param>
/// <param name="Spread">Its scale matrix.</param>
/// <param name="Shifts">For each attribute, how much easier than the centre its items are.</param>
/// <param name="HasSlopes">Whether the items depend on the general ability.</param>
internal sealed record ItemRegression(Vector4 Mean, Matrix4x4 Spread, ValueList<float> Shifts, bool HasSlopes)
{
    private const int BlockSize = 512;

    public static Matrix4x4 FirstSpread => new(1, 0.5f, 0, 0, 0.5f, 1, 0, 0, 0, 0, 0.25f, 0, 0, 0, 0, 1);

    public static ItemRegression First(int attributes, bool hasSlopes) =>
        new(
            hasSlopes ? new(-1, 1, 0.5f, 0) : new(-1.4f, 1.4f, 0, 0),
            FirstSpread,
            ValueList.Own(new float[attributes]),
            hasSlopes
        );

    /// <summary>One Newton step for every item, then the prior that the items suggest.</summary>
    /// <param name="items">The present probabilities.</param>
    /// <param name="slopes">The present slopes; empty without the general ability.</param>
    /// <param name="counts">For each group, its wrong answers by level, then its right ones.</param>
    /// <param name="map">Runs blocks of items.</param>
    public ItemUpdate Update(ItemParameters items, ValueList<double> slopes, ArraySegment<Levels> counts, BlockMap map)
    {
        var (test, count) = (items.Measurement, items.Measurement.Q.ItemCount);

        var next = new ItemUpdate(
            new(test, items.Flat.ToArray()),
            ValueList.Own(slopes.ToArray()),
            this,
            ValueList.Own(new float[count]),
            ValueList.Own(new float[counts.Count])
        );
        var blocks = map.Map((count + BlockSize - 1) / BlockSize, block =>
            new ItemNewton(next, block * BlockSize, Math.Min(count, (block + 1) * BlockSize)).Step(counts)
        );
        return next with { Rule = PriorSums.Learned(blocks) };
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

/// <summary>The items after an M-step.</summary>
/// <param name="Items">The probabilities at the mean ability.</param>
/// <param name="Slopes">The slopes, if there are any.</param>
/// <param name="Rule">The prior for the next step.</param>
/// <param name="Doubts">The variance of each item's easiness, in log-odds.</param>
/// <param name="Counts">Each group's wrong answers and then its right ones; empty before the first step.</param>
internal sealed record ItemUpdate(
    ItemParameters Items,
    ValueList<double> Slopes,
    ItemRegression Rule,
    ValueList<float> Doubts,
    ValueList<float> Counts
);
