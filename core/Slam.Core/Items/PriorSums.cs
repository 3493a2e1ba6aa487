using System.Numerics;

namespace Slam.Core;

/// <summary>What a block of items says about the prior of a <see cref="LearnedPrior"/>. A working buffer of one thread.</summary>
internal sealed class PriorSums(LearnedPrior prior)
{
    private readonly LearnedPrior prior = prior;
    private readonly float[] shifts = new float[prior.Shifts.Count];
    private readonly float[] support = new float[prior.Shifts.Count];
    private Vector4 sum;
    private Matrix4x4 squares;
    private float weight;
    private int count;

    /// <summary>The prior that the items of all blocks suggest.</summary>
    public static LearnedPrior Learned(PriorSums[] blocks)
    {
        // Four imagined items, and a floor, keep the prior from closing in on a short or very even test.
        var all = new PriorSums(blocks[0].prior)
        {
            squares = LearnedPrior.FirstSpread * 4,
            weight = 1e-3f,
            count = 4,
        };
        Array.ForEach(blocks, all.Add);
        var (drift, spread) = (all.sum / all.weight, all.squares * (1f / all.count));
        (spread.M11, spread.M22, spread.M33, spread.M44) = (
            Math.Max(spread.M11, 0.15f),
            Math.Max(spread.M22, 0.15f),
            Math.Max(spread.M33, 0.005f),
            1
        );

        // An attribute's items differ from all others about as much as five of them would by chance.
        return all.prior with
        {
            Mean = all.prior.Mean + drift,
            Spread = spread,
            Shifts =
            [
                .. all.shifts.Zip(all.support, (total, items) =>
                    (total - (items * (drift.X + drift.Y) / 2)) / (items + 5)
                ),
            ],
        };
    }

    /// <param name="v">An item's distance from its prior's centre.</param>
    /// <param name="variance">Its variance.</param>
    /// <param name="typicality">Its weight in the prior: 0 without answers.</param>
    /// <param name="required">Its attributes.</param>
    public void Add(Vector4 v, in Matrix4x4 variance, float typicality, int[] required)
    {
        sum += v * typicality;
        squares += (Matrix4x4.Create(v * v.X, v * v.Y, v * v.Z, v * v.W) + variance) * typicality;
        (weight, count) = (weight + typicality, count + (typicality > 0 ? 1 : 0));
        foreach (var k in required)
        {
            var share = typicality / required.Length;
            shifts[k] += share * (prior.Shifts.Items[k] + ((v.X + v.Y) / 2));
            support[k] += share;
        }
    }

    private void Add(PriorSums other)
    {
        (sum, squares, weight, count) = (
            sum + other.sum,
            squares + other.squares,
            weight + other.weight,
            count + other.count
        );
        for (var k = 0; k < shifts.Length; k++)
        {
            (shifts[k], support[k]) = (shifts[k] + other.shifts[k], support[k] + other.support[k]);
        }
    }
}
