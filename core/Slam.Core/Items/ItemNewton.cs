using System.Numerics;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The Newton step of a <see cref="LearnedPrior"/> for a block of items, written into an update that is being made. Each
/// stage goes through the whole block, so that the processor overlaps the items. A working buffer of one thread.
/// </summary>
internal sealed class ItemNewton(ItemEstimates update, LearnedPrior prior, ItemCounts counts, int first, int end)
{
    private const float Tails = 8;

    // The prior precision of a middle combination's log-odds about its place between the lowest and the highest.
    private const float MiddlePrecision = 1;

    private readonly MeasurementModel test = counts.Measurement;
    private readonly int[] offsets = counts.Measurement.Offsets.Items;
    private readonly double[] theta = update.Theta;
    private readonly double[] slopes = update.Slopes.Items;
    private readonly Combination[] combinations = new Combination[
        counts.Measurement.Offsets[end] - counts.Measurement.Offsets[first]
    ];

    /// <summary>Moves the items, and returns what they say about the prior.</summary>
    public PriorSums Step()
    {
        var sums = new PriorSums(prior);
        Matrix4x4.Invert(prior.Spread, out var precision);
        for (var at = 0; at < combinations.Length; at++)
        {
            combinations[at].Logit = (float)Logistic.LogOdds(theta[offsets[first] + at]);
        }

        Differentiate();
        for (var j = first; j < end; j++)
        {
            Move(j, precision, sums);
        }

        Constrain();
        return sums;
    }

    private Span<Combination> CombinationsOf(int item) =>
        combinations.AsSpan(offsets[item] - offsets[first], offsets[item + 1] - offsets[item]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate()
    {
        var z = slopes.Length > 0 ? AbilityLanes.Abilities : default;
        for (int j = first, slot = offsets[first]; j < end; j++)
        {
            var slope = slopes.Length > 0 ? (float)slopes[j] : 0;
            foreach (ref var combination in CombinationsOf(j))
            {
                var ((wrong, right), chance) = (
                    counts.AtAbilities(slot++),
                    AbilityLanes.Logistic(combination.Logit, slope)
                );
                var expected = (wrong + right) * chance;
                var (residual, weight) = (right - expected, expected * (AbilityLanes.Fill(1) - chance));
                (combination.Rise, combination.Weight, combination.Cross) = (
                    residual.Sum(),
                    weight.Sum(),
                    (weight * z).Sum()
                );
                (combination.SlopeRise, combination.SlopeWeight) = ((residual * z).Sum(), (weight * z * z).Sum());
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int j, in Matrix4x4 precision, PriorSums sums)
    {
        var own = CombinationsOf(j);
        var (top, required) = (own.Length - 1, test.Q.AttributesOfItem[j]);
        var centre = prior.CentreOf(required);
        var (low, high) = (top == 0 ? new Combination { Logit = centre.X } : own[0], own[top]);
        var x = new Vector4(low.Logit, high.Logit, slopes.Length > 0 ? (float)slopes[j] : 0, 0);
        var (slopeRise, slopeWeight) = (low.SlopeRise + high.SlopeRise, low.SlopeWeight + high.SlopeWeight);

        // A middle combination takes its own step, and is eliminated from the slope's.
        for (var g = 1; g < top; g++)
        {
            ref var combination = ref own[g];
            var place = float.Lerp(x.X, x.Y, (float)int.PopCount(g) / int.PopCount(top));
            var (rise, weight) = (
                combination.Rise + (MiddlePrecision * (place - combination.Logit)),
                combination.Weight + MiddlePrecision
            );
            slopeRise += combination.SlopeRise - (combination.Cross * rise / weight);
            slopeWeight += combination.SlopeWeight - (combination.Cross * combination.Cross / weight);
            (combination.Logit, combination.Weight) = (combination.Logit + Math.Clamp(rise / weight, -1, 1), weight);
        }

        var pull = Vector4.Transform(centre - x, precision);
        var typicality = (Tails + 3) / (Tails + 3 + float.MaxNative(0, Vector4.Dot(centre - x, pull) - 3));
        var curvature =
            Matrix4x4.Create(
                new(low.Weight, 0, low.Cross, 0),
                new(0, high.Weight, high.Cross, 0),
                new(low.Cross, high.Cross, slopeWeight, 0),
                default
            ) + (precision * typicality);
        var variance = Inverse(curvature);
        var move = Vector4.Transform(new Vector4(low.Rise, high.Rise, slopeRise, 0) + (pull * typicality), variance);
        var size = Vector4.Abs(move);
        var (target, along) = (
            x + (move / float.MaxNative(float.MaxNative(1, size.X), float.MaxNative(size.Y, size.Z))),
            variance.Y - variance.X
        );
        if (test.Monotonicity != Monotonicity.None && target.Y < target.X && along.Y > along.X)
        {
            target += along * ((target.X - target.Y) / (along.Y - along.X));
        }

        target = Vector4.ClampNative(target, new(-9), new(9));
        for (var g = 1; g < top; g++)
        {
            own[g].Logit -= own[g].Cross / own[g].Weight * (target.Z - x.Z);
        }

        (own[0].Logit, own[0].Weight, own[top].Logit, own[top].Weight) = (
            target.X,
            curvature.M11,
            target.Y,
            curvature.M22
        );
        if (slopes.Length > 0)
        {
            slopes[j] = target.Z;
        }

        var isAnswered = counts.TrialsOn(j).ContainsAnyExcept(0);
        update.Doubts.Items[j] = (variance.M11 + (2 * variance.M12) + variance.M22) / 4;
        sums.Add(target - centre, variance, isAnswered ? typicality : 0, required);
    }

    // Of the upper three rows and columns of a symmetric matrix; zeros if it has none.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Matrix4x4 Inverse(in Matrix4x4 m)
    {
        var (x, y, z) = (m.X.AsVector3(), m.Y.AsVector3(), m.Z.AsVector3());
        var cofactors = Matrix4x4.Create(
            Vector3.Cross(y, z).AsVector4(),
            Vector3.Cross(z, x).AsVector4(),
            Vector3.Cross(x, y).AsVector4(),
            default
        );
        var determinant = Vector4.Dot(m.X, cofactors.X);
        return cofactors * (determinant > 1e-30f ? 1 / determinant : 0);
    }

    // An item's own model keeps its form and order: it is fitted to counts that would give these log-odds and weights.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Constrain()
    {
        var (successes, trials) = (new double[combinations.Length], new double[combinations.Length]);
        for (var at = 0; at < combinations.Length; at++)
        {
            var chance = Logistic.Chance(combinations[at].Logit);
            trials[at] = combinations[at].Weight / double.MaxNative(chance * (1 - chance), ItemModel.Bound);
            successes[at] = trials[at] * chance;
        }

        for (var j = first; j < end; j++)
        {
            var own = (offsets[j] - offsets[first])..(offsets[j + 1] - offsets[first]);
            test.Models.Items[j]
                .Maximize(successes.AsSpan(own), trials.AsSpan(own), test.Monotonicity, test.Slice(theta, j));
        }
    }

    /// <summary>A combination's log-odds, and the log-likelihood's gradient and information in them, in the slope, and across the two.</summary>
    private record struct Combination(
        float Logit,
        float Rise,
        float Weight,
        float SlopeRise,
        float SlopeWeight,
        float Cross
    );
}
