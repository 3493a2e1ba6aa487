using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>One hardware vector of doubles, so that a kernel is written once for every vector width.</summary>
internal interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Fill(double value);

    /// <summary>Lane t comes from <paramref name="set"/> if bit t of the mask is 1.</summary>
    static abstract TSelf Select(int mask, TSelf set, TSelf clear);

    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf Exp(TSelf value);

    static abstract double Sum(TSelf value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);
}

/// <summary>Chooses among the lane types.</summary>
internal static class Lanes
{
    /// <summary>The doubles in this processor's widest vector. Two also serves as the portable fall-back.</summary>
    public static int Widest =>
        Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : 2;
}

internal readonly struct Lanes8(Vector512<double> all) : ILanes<Lanes8>
{
    private readonly Vector512<double> all = all;

    public static int Count => 8;

    public static Lanes8 Fill(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes8 Select(int mask, Lanes8 set, Lanes8 clear)
    {
        var bits = Vector512.Create((long)mask) & Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128L);
        return new(Vector512.ConditionalSelect(Vector512.Equals(bits, default).AsDouble(), clear.all, set.all));
    }

    public static Lanes8 Max(Lanes8 left, Lanes8 right) => new(Vector512.MaxNative(left.all, right.all));

    public static Lanes8 Exp(Lanes8 value) => new(Vector512.Exp(value.all));

    public static double Sum(Lanes8 value) => Vector256.Sum(value.all.GetLower() + value.all.GetUpper());

    public static Lanes8 operator +(Lanes8 left, Lanes8 right) => new(left.all + right.all);

    public static Lanes8 operator *(Lanes8 left, Lanes8 right) => new(left.all * right.all);
}

internal readonly struct Lanes4(Vector256<double> all) : ILanes<Lanes4>
{
    private readonly Vector256<double> all = all;

    public static int Count => 4;

    public static Lanes4 Fill(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes4 Select(int mask, Lanes4 set, Lanes4 clear)
    {
        var bits = Vector256.Create((long)mask) & Vector256.Create(1, 2, 4, 8L);
        return new(Vector256.ConditionalSelect(Vector256.Equals(bits, default).AsDouble(), clear.all, set.all));
    }

    public static Lanes4 Max(Lanes4 left, Lanes4 right) => new(Vector256.MaxNative(left.all, right.all));

    public static Lanes4 Exp(Lanes4 value) => new(Vector256.Exp(value.all));

    public static double Sum(Lanes4 value) => Vector128.Sum(value.all.GetLower() + value.all.GetUpper());

    public static Lanes4 operator +(Lanes4 left, Lanes4 right) => new(left.all + right.all);

    public static Lanes4 operator *(Lanes4 left, Lanes4 right) => new(left.all * right.all);
}

internal readonly struct Lanes2(Vector128<double> all) : ILanes<Lanes2>
{
    private readonly Vector128<double> all = all;

    public static int Count => 2;

    public static Lanes2 Fill(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes2 Select(int mask, Lanes2 set, Lanes2 clear)
    {
        var bits = Vector128.Create((long)mask) & Vector128.Create(1, 2L);
        return new(Vector128.ConditionalSelect(Vector128.Equals(bits, default).AsDouble(), clear.all, set.all));
    }

    public static Lanes2 Max(Lanes2 left, Lanes2 right) => new(Vector128.MaxNative(left.all, right.all));

    public static Lanes2 Exp(Lanes2 value) => new(Vector128.Exp(value.all));

    public static double Sum(Lanes2 value) => Vector128.Sum(value.all);

    public static Lanes2 operator +(Lanes2 left, Lanes2 right) => new(left.all + right.all);

    public static Lanes2 operator *(Lanes2 left, Lanes2 right) => new(left.all * right.all);
}

/// <summary>One number, for what is left after whole vectors.</summary>
internal readonly struct Lanes1(double all) : ILanes<Lanes1>
{
    private readonly double all = all;

    public static int Count => 1;

    public static Lanes1 Fill(double value) => new(value);

    public static Lanes1 Select(int mask, Lanes1 set, Lanes1 clear) => (mask & 1) == 1 ? set : clear;

    public static Lanes1 Max(Lanes1 left, Lanes1 right) => new(double.MaxNative(left.all, right.all));

    public static Lanes1 Exp(Lanes1 value) => new(Math.Exp(value.all));

    public static double Sum(Lanes1 value) => value.all;

    public static Lanes1 operator +(Lanes1 left, Lanes1 right) => new(left.all + right.all);

    public static Lanes1 operator *(Lanes1 left, Lanes1 right) => new(left.all * right.all);
}
