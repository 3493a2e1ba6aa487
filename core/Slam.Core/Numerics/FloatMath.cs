using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>The samplers' elementary functions, to about six digits.</summary>
internal static class FloatMath
{
    /// <summary>log(x / y) for positive x and y.</summary>
    // The power of 2 that is nearest to the ratio comes from the bits, and the rest from the series of 2 artanh.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> LogRatio(Vector256<float> x, Vector256<float> y)
    {
        var power = (x.AsInt32() - y.AsInt32() + Vector256.Create(1 << 22)) >> 23;
        var near = (y.AsInt32() + (power << 23)).AsSingle();
        var s = (x - near) / (x + near);
        var square = s * s;
        var series = Vector256.MultiplyAddEstimate(square, Vector256.Create(0.4127f), Vector256.Create(0.66654f));
        series = Vector256.MultiplyAddEstimate(square, series, Vector256.Create(2f));
        return Vector256.MultiplyAddEstimate(
            Vector256.ConvertToSingle(power),
            Vector256.Create(0.69314718f),
            s * series
        );
    }

    /// <summary>log σ(x), without loss of digits in either tail.</summary>
    // log(1 + t) = 2 artanh(t / (2 + t)), whose series is short because t = e^−|x| is at most 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> LogLogistic(Vector256<float> x)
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

    /// <summary>e^x, with x held within ±50 so that no later product is subnormal or infinite.</summary>
    // 2^n × 2^f, with Taylor's series for f within ±½, its sixth term folded into the lower ones. Adding 1.5 × 2^23 rounds, and leaves n in the lowest bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Exp(Vector256<float> x)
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
