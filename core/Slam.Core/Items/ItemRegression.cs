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
    private const float Tails = 8;

    // The prior precision of a middle group's log-odds about its place between the lowest and the highest.
    private const float MiddlePrecision = 1;
    private const int BlockSize = 1024;

    private static readonly Vector4 Rise = new(-1, 1, 0, 0);
    private static readonly Vector4 Easiness = new(1, 1, 0, 0);

    private static Matrix4x4 FirstSpread => new(1, 0.5f, 0, 0, 0.5f, 1, 0, 0, 0, 0, 0.25f, 0, 0, 0, 0, 1);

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
    public ItemUpdate Update(ItemParameters items, ValueList<double> slopes, Levels[] counts, BlockMap map)
    {
        var (test, count) = (items.Measurement, items.Measurement.Q.ItemCount);
        Matrix4x4.Invert(Spread, out var precision);
        var (theta, next, fits) = (items.Flat.ToArray(), slopes.ToArray(), new ItemFit[count]);
        map.Run((count + BlockSize - 1) / BlockSize, block =>
        {
            var scratch = new double[
                5
                    * Enumerable
                        .Range(block * BlockSize, Math.Min(BlockSize, count - (block * BlockSize)))
                        .Max(test.GroupCount)
            ];
            for (var j = block * BlockSize; j < Math.Min(count, (block + 1) * BlockSize); j++)
            {
                fits[j] = Step(
                    test,
                    j,
                    counts,
                    precision,
                    test.Slice(theta, j),
                    HasSlopes ? next.AsSpan(j, 1) : [],
                    scratch
                );
            }
        });
        return new(
            new(test, theta),
            ValueList.Own(next),
            Learned(test.Q, fits),
            [.. fits.Select(fit => Vector4.Dot(Easiness, Vector4.Transform(Easiness, fit.Variance)) / 4)]
        );
    }

    private static Matrix4x4 Outer(Vector4 v) => Matrix4x4.Create(v * v.X, v * v.Y, v * v.Z, v * v.W);

    private Vector4 CentreOf(int[] required)
    {
        var shift = 0f;
        foreach (var k in required)
        {
            shift += Shifts.Items[k] / required.Length;
        }

        return Mean + (Easiness * shift);
    }

    private ItemFit Step(
        MeasurementModel test,
        int j,
        Levels[] counts,
        Matrix4x4 precision,
        Span<double> theta,
        Span<double> slope,
        double[] scratch
    )
    {
        var (groups, top, z) = (theta.Length, theta.Length - 1, HasSlopes ? Levels.Abilities : default);
        var logits = scratch.AsSpan(0, groups);
        var weights = scratch.AsSpan(groups, groups);
        var crosses = scratch.AsSpan(2 * groups, groups);
        for (var g = 0; g < groups; g++)
        {
            logits[g] = Logistic.LogOdds(theta[g]);
        }

        var centre = CentreOf(test.Q.AttributesOfItem[j]);
        var x = new Vector4(
            groups == 1 ? centre.X : (float)logits[0],
            (float)logits[top],
            HasSlopes ? (float)slope[0] : 0,
            0
        );
        var pull = Vector4.Transform(centre - x, precision);
        var typicality = (Tails + 3) / (Tails + 3 + Math.Max(0, Vector4.Dot(centre - x, pull) - 3));
        var (gradient, curvature, answers) = (pull * typicality, precision * typicality, 0f);
        for (var g = 0; g < groups; g++)
        {
            var (wrong, right) = (
                counts[2 * (test.Offsets.Items[j] + g)],
                counts[(2 * (test.Offsets.Items[j] + g)) + 1]
            );
            var chance = Levels.Logistic((float)logits[g], x.Z);
            var (residual, weight) = (
                right - ((wrong + right) * chance),
                (wrong + right) * chance * (Levels.Fill(1) - chance)
            );
            var (rise, own, cross) = (residual.Sum(), weight.Sum(), (weight * z).Sum());
            (gradient.Z, curvature.M33, answers) = (
                gradient.Z + (residual * z).Sum(),
                curvature.M33 + (weight * z * z).Sum(),
                answers + (wrong + right).Sum()
            );
            if (g == top)
            {
                (gradient.Y, curvature.M22, curvature.M23, curvature.M32) = (
                    gradient.Y + rise,
                    curvature.M22 + own,
                    curvature.M23 + cross,
                    curvature.M32 + cross
                );
            }
            else if (g == 0)
            {
                (gradient.X, curvature.M11, curvature.M13, curvature.M31) = (
                    gradient.X + rise,
                    curvature.M11 + own,
                    curvature.M13 + cross,
                    curvature.M31 + cross
                );
            }
            else
            {
                // A middle group takes its own step, and is eliminated from the slope's.
                var place = float.Lerp(x.X, x.Y, (float)int.PopCount(g) / int.PopCount(top));
                (rise, own) = (rise + (MiddlePrecision * (place - (float)logits[g])), own + MiddlePrecision);
                (gradient.Z, curvature.M33) = (
                    gradient.Z - (cross * rise / own),
                    curvature.M33 - (cross * cross / own)
                );
                (logits[g], weights[g], crosses[g]) = (logits[g] + Math.Clamp(rise / own, -1, 1), own, cross / own);
            }
        }

        var variance = Matrix4x4.Invert(curvature, out var inverse) ? inverse : default;
        var move = Vector4.Transform(gradient, variance);
        move /= Math.Max(1, Math.Max(Math.Abs(move.X), Math.Max(Math.Abs(move.Y), Math.Abs(move.Z))));
        var target = x + move;
        var along = Vector4.Transform(Rise, variance);
        if (test.Monotonicity != Monotonicity.None && target.Y < target.X && Vector4.Dot(Rise, along) > 0)
        {
            target += along * ((target.X - target.Y) / Vector4.Dot(Rise, along));
        }

        target = Vector4.Clamp(target, new(-9), new(9));
        (logits[0], weights[0], crosses[0]) = (target.X, curvature.M11, 0);
        (logits[top], weights[top], crosses[top]) = (target.Y, curvature.M22, 0);
        slope.Fill(target.Z);

        // The item's own model keeps its form and order: it is fitted to counts that would give these log-odds and weights.
        var successes = scratch.AsSpan(3 * groups, groups);
        var trials = scratch.AsSpan(4 * groups, groups);
        for (var g = 0; g < groups; g++)
        {
            var chance = Logistic.Chance(logits[g] - (crosses[g] * (target.Z - x.Z)));
            trials[g] = weights[g] / Math.Max(chance * (1 - chance), ItemModel.Bound);
            successes[g] = trials[g] * chance;
        }

        test.Models.Items[j].Maximize(successes, trials, test.Monotonicity, theta);
        return new(target - centre, variance, answers > 0 ? typicality : 0);
    }

    private ItemRegression Learned(QMatrix q, ItemFit[] fits)
    {
        // Four imagined items, and a floor, keep the prior from closing in on a short or very even test.
        var (sum, squares, weight, count) = (Vector4.Zero, FirstSpread * 4, 1e-3f, 4);
        var (shifts, support) = (new float[Shifts.Count], new float[Shifts.Count]);
        for (var j = 0; j < fits.Length; j++)
        {
            var (deviation, variance, typicality) = fits[j];
            (sum, squares, weight, count) = (
                sum + (deviation * typicality),
                squares + ((Outer(deviation) + variance) * typicality),
                weight + typicality,
                count + (typicality > 0 ? 1 : 0)
            );
            foreach (var k in q.AttributesOfItem[j])
            {
                var share = typicality / q.AttributesOfItem[j].Length;
                (shifts[k], support[k]) = (
                    shifts[k] + (share * (Shifts.Items[k] + ((deviation.X + deviation.Y) / 2))),
                    support[k] + share
                );
            }
        }

        var (drift, spread) = (sum / weight, squares * (1f / count));
        (spread.M11, spread.M22, spread.M33, spread.M44) = (
            Math.Max(spread.M11, 0.15f),
            Math.Max(spread.M22, 0.15f),
            Math.Max(spread.M33, 0.005f),
            1
        );

        // An attribute's items differ from all others about as much as five of them would by chance.
        return this with
        {
            Mean = Mean + drift,
            Spread = spread,
            Shifts =
            [
                .. shifts.Select((total, k) => (total - (support[k] * (drift.X + drift.Y) / 2)) / (support[k] + 5)),
            ],
        };
    }

    /// <summary>An item's distance from its prior's centre, its variance, and its weight in the prior: 0 without answers.</summary>
    private readonly record struct ItemFit(Vector4 Deviation, Matrix4x4 Variance, float Typicality);
}

/// <summary>The items after an M-step.</summary>
/// <param name="Items">The probabilities at the mean ability.</param>
/// <param name="Slopes">The slopes, if there are any.</param>
/// <param name="Rule">The prior for the next step.</param>
/// <param name="Doubts">The variance of each item's easiness, in log-odds.</param>
internal sealed record ItemUpdate(
    ItemParameters Items,
    ValueList<double> Slopes,
    ItemRegression Rule,
    ValueList<float> Doubts
);
