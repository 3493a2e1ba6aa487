using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>One number, or one mask of all ones or all zeros, for each of 32 persons, in four hardware vectors.</summary>
internal readonly record struct PersonLanes(
    Vector256<float> A,
    Vector256<float> B,
    Vector256<float> C,
    Vector256<float> D
)
{
    public const int Count = 32;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static PersonLanes All
    {
        [MethodImpl(Inline)]
        get => Fill(Vector256<float>.AllBitsSet);
    }

    /// <summary>A mask as one bit a person.</summary>
    public uint Persons
    {
        [MethodImpl(Inline)]
        get =>
            A.ExtractMostSignificantBits()
            | (B.ExtractMostSignificantBits() << 8)
            | (C.ExtractMostSignificantBits() << 16)
            | (D.ExtractMostSignificantBits() << 24);
    }

    [MethodImpl(Inline)]
    public static PersonLanes Fill(float value) => Fill(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static PersonLanes Mask(uint bits)
    {
        var (all, own) = (Vector256.Create(bits), Vector256.Create(1u, 2, 4, 8, 16, 32, 64, 128));
        return new(Has(all, own), Has(all >> 8, own), Has(all >> 16, own), Has(all >> 24, own));
    }

    /// <summary>The lanes of a variable, one by one.</summary>
    [MethodImpl(Inline)]
    public static Span<float> Each(ref PersonLanes lanes) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<PersonLanes, float>(ref lanes), Count);

    [MethodImpl(Inline)]
    public static PersonLanes operator +(in PersonLanes x, in PersonLanes y) =>
        new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator -(in PersonLanes x, in PersonLanes y) =>
        new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator *(in PersonLanes x, in PersonLanes y) =>
        new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator /(in PersonLanes x, in PersonLanes y) =>
        new(x.A / y.A, x.B / y.B, x.C / y.C, x.D / y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator &(in PersonLanes x, in PersonLanes y) =>
        new(x.A & y.A, x.B & y.B, x.C & y.C, x.D & y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator |(in PersonLanes x, in PersonLanes y) =>
        new(x.A | y.A, x.B | y.B, x.C | y.C, x.D | y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator ^(in PersonLanes x, in PersonLanes y) =>
        new(x.A ^ y.A, x.B ^ y.B, x.C ^ y.C, x.D ^ y.D);

    [MethodImpl(Inline)]
    public static PersonLanes operator ~(in PersonLanes x) => new(~x.A, ~x.B, ~x.C, ~x.D);

    /// <summary>The mask of the persons for whom the first is greater.</summary>
    [MethodImpl(Inline)]
    public static PersonLanes Exceeds(in PersonLanes x, in PersonLanes y) =>
        new(
            Vector256.GreaterThan(x.A, y.A),
            Vector256.GreaterThan(x.B, y.B),
            Vector256.GreaterThan(x.C, y.C),
            Vector256.GreaterThan(x.D, y.D)
        );

    [MethodImpl(Inline)]
    public static PersonLanes Max(in PersonLanes x, in PersonLanes y) =>
        new(
            Vector256.MaxNative(x.A, y.A),
            Vector256.MaxNative(x.B, y.B),
            Vector256.MaxNative(x.C, y.C),
            Vector256.MaxNative(x.D, y.D)
        );

    [MethodImpl(Inline)]
    public static PersonLanes Select(in PersonLanes mask, in PersonLanes set, in PersonLanes clear) =>
        clear ^ (mask & (set ^ clear));

    /// <summary>x × factor + addend.</summary>
    [MethodImpl(Inline)]
    public static PersonLanes MultiplyAdd(in PersonLanes x, float factor, in PersonLanes addend)
    {
        var by = Vector256.Create(factor);
        return new(
            Vector256.MultiplyAddEstimate(x.A, by, addend.A),
            Vector256.MultiplyAddEstimate(x.B, by, addend.B),
            Vector256.MultiplyAddEstimate(x.C, by, addend.C),
            Vector256.MultiplyAddEstimate(x.D, by, addend.D)
        );
    }

    /// <inheritdoc cref="FloatMath.Exp"/>
    [MethodImpl(Inline)]
    public static PersonLanes Exp(in PersonLanes x) =>
        new(FloatMath.Exp(x.A), FloatMath.Exp(x.B), FloatMath.Exp(x.C), FloatMath.Exp(x.D));

    /// <inheritdoc cref="FloatMath.LogLogistic"/>
    [MethodImpl(Inline)]
    public static PersonLanes LogLogistic(in PersonLanes x) =>
        new(
            FloatMath.LogLogistic(x.A),
            FloatMath.LogLogistic(x.B),
            FloatMath.LogLogistic(x.C),
            FloatMath.LogLogistic(x.D)
        );

    /// <inheritdoc cref="FloatMath.LogRatio"/>
    [MethodImpl(Inline)]
    public static PersonLanes LogRatio(in PersonLanes x, in PersonLanes y) =>
        new(
            FloatMath.LogRatio(x.A, y.A),
            FloatMath.LogRatio(x.B, y.B),
            FloatMath.LogRatio(x.C, y.C),
            FloatMath.LogRatio(x.D, y.D)
        );

    /// <summary>Each person's value of a table, at that person's level.</summary>
    [MethodImpl(Inline)]
    public static PersonLanes At(in AbilityLanes table, in PersonLanes levels) =>
        new(At(table, levels.A), At(table, levels.B), At(table, levels.C), At(table, levels.D));

    [MethodImpl(Inline)]
    private static PersonLanes Fill(Vector256<float> all) => new(all, all, all, all);

    [MethodImpl(Inline)]
    private static Vector256<float> Has(Vector256<uint> bits, Vector256<uint> own) =>
        Vector256.Equals(bits & own, own).AsSingle();

    [MethodImpl(Inline)]
    private static Vector256<float> At(in AbilityLanes table, Vector256<float> levels)
    {
        var place = Vector256.ConvertToInt32Native(levels) & Vector256.Create(7);
        return Vector256.ConditionalSelect(
            Vector256.GreaterThan(levels, Vector256.Create(7.5f)),
            Vector256.ShuffleNative(table.High, place),
            Vector256.ShuffleNative(table.Low, place)
        );
    }
}
