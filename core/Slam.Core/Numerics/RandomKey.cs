using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// A source of randomness as a value. Splitting it by person, start or replication gives independent keys, so a result
/// never depends on the order in which work is done.
/// </summary>
/// <remarks>
/// Uses the SplitMix64 mixer of Steele, Lea and Flood (OOPSLA 2014). It departs from their <c>split</c> in that a
/// child is addressed by an index, and all streams share one increment.
/// </remarks>
/// <param name="Seed">Any number; equal seeds give equal draws.</param>
public readonly record struct RandomKey(long Seed)
{
    /// <summary>The key of the child with this index.</summary>
    public RandomKey Split(long index) =>
        new((long)RandomStream.Mix(RandomStream.Mix((ulong)Seed) + (((ulong)index + 1) * 0xD1B54A32D192ED03)));

    /// <summary>This key's endless sequence of uniform draws from [0, 1).</summary>
    public IEnumerable<double> Uniforms()
    {
        var stream = Stream();
        while (true)
        {
            yield return stream.NextDouble();
        }
    }

    internal RandomStream Stream() => new(RandomStream.Mix(~(ulong)Seed));
}

/// <summary>A key's draws in order. Mutable: keep it in a local variable and pass it by <c>ref</c>.</summary>
internal struct RandomStream(ulong state)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public ulong NextBits() => Mix(state += 0x9E3779B97F4A7C15);

    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    public int NextInt(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);
}
