using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>
/// A stream of draws for each of 32 persons: a counter with an increment of its own, as in SplitMix, but of 32 bits and
/// under the finaliser of MurmurHash3. Mutable, like <see cref="RandomStream"/>.
/// </summary>
internal struct RandomLanes
{
    private const float Range = 1 << 24;

    // Both hold the bits of whole numbers.
    private PersonLanes counters;
    private PersonLanes increments;

    public void Seed(int lane, RandomKey key)
    {
        MemoryMarshal.Cast<float, int>(PersonLanes.Each(ref counters))[lane] = (int)key.Seed;
        MemoryMarshal.Cast<float, int>(PersonLanes.Each(ref increments))[lane] = (int)(key.Seed >> 32) | 1;
    }

    /// <summary>Uniform draws, strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PersonLanes NextUniform() => NextOdd() * PersonLanes.Fill(1 / Range);

    /// <summary>Logistic draws. Log-odds exceed one with the chance that they stand for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PersonLanes NextLogistic()
    {
        var odd = NextOdd();
        return PersonLanes.LogRatio(odd, PersonLanes.Fill(Range) - odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Add(Vector256<float> x, Vector256<float> y) =>
        (x.AsUInt32() + y.AsUInt32()).AsSingle();

    // The finaliser's last shift changes only bits that matter little in a uniform draw, and is left out.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Mix(Vector256<float> counter)
    {
        var z = counter.AsUInt32();
        z = (z ^ (z >> 16)) * 0x85EBCA6B;
        z = (z ^ (z >> 13)) * 0xC2B2AE35;
        return Vector256.ConvertToSingle(((z >> 8) | Vector256<uint>.One).AsInt32());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PersonLanes NextOdd()
    {
        var next = counters = new(
            Add(counters.A, increments.A),
            Add(counters.B, increments.B),
            Add(counters.C, increments.C),
            Add(counters.D, increments.D)
        );
        return new(Mix(next.A), Mix(next.B), Mix(next.C), Mix(next.D));
    }
}
