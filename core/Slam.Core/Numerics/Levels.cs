using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>One number for each of the 16 levels of the general ability, in two hardware vectors.</summary>
internal readonly record struct Levels(Vector256<float> Low, Vector256<float> High)
{
    public const int Count = 16;

    private const double Spacing = 0.45;

    /// <summary>The levels: evenly spaced, from −3.375 to 3.375.</summary>
    public static Levels Abilities
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Levels(Vector256.CreateSequence(-7.5f, 1), Vector256.CreateSequence(0.5f, 1)) * (float)Spacing;
    }

    /// <summary>Each level's share of the persons, in proportion to the normal density.</summary>
    public static ValueList<double> Shares { get; } =
        ValueList.Own(
            Proportion.Of([.. Enumerable.Range(0, Count).Select(m => Math.Exp(-0.5 * Ability(m) * Ability(m)))])
        );

    public float this[int level] => level < 8 ? Low[level] : High[level - 8];

    public static double Ability(int level) => (level - 7.5) * Spacing;

    public static Levels From(Func<int, double> value)
    {
        Span<float> all = stackalloc float[Count];
        for (var m = 0; m < Count; m++)
        {
            all[m] = (float)value(m);
        }

        return From(all);
    }

    public static Levels From(ReadOnlySpan<float> values) =>
        new(Vector256.Create(values), Vector256.Create(values[8..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels Fill(float value) => new(Vector256.Create(value), Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator +(Levels a, Levels b) => new(a.Low + b.Low, a.High + b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator -(Levels a, Levels b) => new(a.Low - b.Low, a.High - b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator *(Levels a, Levels b) => new(a.Low * b.Low, a.High * b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator /(Levels a, Levels b) => new(a.Low / b.Low, a.High / b.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator +(Levels a, float b) => a + Fill(b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels operator *(Levels a, float b) => a * Fill(b);

    /// <summary>σ(intercept + slope × ability).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels Logistic(float intercept, float slope) =>
        Fill(1) / (((Abilities * -slope) + -intercept).Exp() + 1);

    /// <summary>log σ(intercept + slope × ability), without loss of digits in either tail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Levels LogLogistic(float intercept, float slope)
    {
        var logits = (Abilities * slope) + intercept;
        return new(LogLogistic(logits.Low), LogLogistic(logits.High));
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

    /// <summary>e^x to about six digits, with x held within ±50 so that no later product is subnormal or infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Levels Exp() => new(Exp(Low), Exp(High));

    /// <summary>The level that a uniform number picks, in proportion to these values.</summary>
    public int Pick(double uniform)
    {
        var (left, level) = (uniform * Sum(), 0);
        while (level < Count - 1 && (left -= this[level]) >= 0)
        {
            level++;
        }

        return level;
    }

    // log(1 + t) = 2 artanh(t / (2 + t)), whose series is short because t = e^−|x| is at most 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> LogLogistic(Vector256<float> x)
    {
        var t = Exp(-Vector256.Abs(x));
        var s = t / (t + Vector256.Create(2f));
        var square = s * s;
        var series = Vector256.MultiplyAddEstimate(square, Vector256.Create(0.2f), Vector256.Create(2f / 9));
        series = Vector256.MultiplyAddEstimate(square, series, Vector256.Create(2f / 7));
        series = Vector256.MultiplyAddEstimate(square, series, Vector256.Create(2f / 5));
        series = Vector256.MultiplyAddEstimate(square, series, Vector256.Create(2f / 3));
        series = Vector256.MultiplyAddEstimate(square, series, Vector256.Create(2f));
        return Vector256.MinNative(x, default) - (s * series);
    }

    // 2^n × 2^f, with Taylor's series for f within ±½, its sixth term folded into the lower ones. Adding 1.5 × 2^23 rounds, and leaves n in the lowest bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Exp(Vector256<float> x)
    {
        var power =
            Vector256.MinNative(Vector256.MaxNative(x, Vector256.Create(-50f)), Vector256.Create(50f)) * 1.44269504f;
        var shifted = power + Vector256.Create(12582912f);
        var f = power - (shifted - Vector256.Create(12582912f));
        var series = Vector256.MultiplyAddEstimate(f, Vector256.Create(1.3333558e-3f), Vector256.Create(9.6758e-3f));
        series = Vector256.MultiplyAddEstimate(f, series, Vector256.Create(5.5504109e-2f));
        series = Vector256.MultiplyAddEstimate(f, series, Vector256.Create(0.2402211f));
        series = Vector256.MultiplyAddEstimate(f, series, Vector256.Create(0.69314718f));
        series = Vector256.MultiplyAddEstimate(f, series, Vector256<float>.One);
        return (series.AsInt32() + (shifted.AsInt32() << 23)).AsSingle();
    }
}
