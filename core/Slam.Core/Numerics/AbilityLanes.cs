using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>One number for each of the 16 points of the general ability, in two hardware vectors.</summary>
internal readonly record struct AbilityLanes(Vector256<float> Low, Vector256<float> High)
    : System.Numerics.IAdditionOperators<AbilityLanes, AbilityLanes, AbilityLanes>
{
    public const int Count = 16;

    public const double Spacing = 0.45;

    /// <summary>The points: evenly spaced, from −3.375 to 3.375.</summary>
    public static AbilityLanes Abilities
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new AbilityLanes(Vector256.CreateSequence(-7.5f, 1), Vector256.CreateSequence(0.5f, 1)) * (float)Spacing;
    }

    public float this[int point] => point < 8 ? Low[point] : High[point - 8];

    public static double Ability(int point) => (point - 7.5) * Spacing;

    public static AbilityLanes From(Func<int, double> value)
    {
        Span<float> all = stackalloc float[Count];
        for (var m = 0; m < Count; m++)
        {
            all[m] = (float)value(m);
        }

        return From(all);
    }

    public static AbilityLanes From(ReadOnlySpan<float> values) =>
        new(Vector256.Create(values), Vector256.Create(values[8..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes Fill(float value) => new(Vector256.Create(value), Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator +(AbilityLanes a, AbilityLanes b) => new(a.Low + b.Low, a.High + b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator -(AbilityLanes a, AbilityLanes b) => new(a.Low - b.Low, a.High - b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator *(AbilityLanes a, AbilityLanes b) => new(a.Low * b.Low, a.High * b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator /(AbilityLanes a, AbilityLanes b) => new(a.Low / b.Low, a.High / b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator +(AbilityLanes a, float b) => a + Fill(b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes operator *(AbilityLanes a, float b) => a * Fill(b);

    /// <summary>Adds each value to the sum at its place.</summary>
    public static void Add(ReadOnlySpan<AbilityLanes> values, Span<AbilityLanes> sums)
    {
        for (var at = 0; at < values.Length; at++)
        {
            sums[at] += values[at];
        }
    }

    /// <summary>σ(intercept + slope × ability).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes Logistic(float intercept, float slope) =>
        Fill(1) / (((Abilities * -slope) + -intercept).Exp() + 1);

    /// <summary>log σ(intercept + slope × ability), without loss of digits in either tail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes LogLogistic(float intercept, float slope)
    {
        var logits = (Abilities * slope) + intercept;
        return new(FloatMath.LogLogistic(logits.Low), FloatMath.LogLogistic(logits.High));
    }

    /// <summary>log(e^a + e^b), and the second term's share of that sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AbilityLanes LogSum(AbilityLanes a, AbilityLanes b, out AbilityLanes share)
    {
        var (low, high) = (LogSum(a.Low, b.Low, out var first), LogSum(a.High, b.High, out var second));
        share = new(first, second);
        return new(low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum()
    {
        var eight = Low + High;
        var four = eight.GetLower() + eight.GetUpper();
        var two = four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return (two + Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Max()
    {
        var eight = Vector256.MaxNative(Low, High);
        var four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        var two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(two, Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    /// <inheritdoc cref="FloatMath.Exp"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AbilityLanes Exp() => new(FloatMath.Exp(Low), FloatMath.Exp(High));

    /// <summary>The point that a uniform number picks, in proportion to these values.</summary>
    public int Pick(double uniform)
    {
        var (left, point) = (uniform * Sum(), 0);
        while (point < Count - 1 && (left -= this[point]) >= 0)
        {
            point++;
        }

        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> LogSum(Vector256<float> a, Vector256<float> b, out Vector256<float> share)
    {
        var (one, less) = (Vector256<float>.One, FloatMath.Exp(-Vector256.Abs(a - b)));
        share = Vector256.ConditionalSelect(Vector256.GreaterThan(b, a), one, less) / (one + less);
        return Vector256.MaxNative(a, b) + FloatMath.LogRatio(one + less, one);
    }
}
