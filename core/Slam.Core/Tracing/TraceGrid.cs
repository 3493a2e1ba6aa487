using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>The eight points of a learner's ability, one to a lane of a vector, and the drift between them.</summary>
internal static class TraceGrid
{
    public const int Count = 8;

    /// <summary>The points, 0.7 standard deviations apart.</summary>
    public static readonly Eight Points = Vector256.Create(-2.45f, -1.75f, -1.05f, -0.35f, 0.35f, 1.05f, 1.75f, 2.45f);

    /// <summary>The standard normal distribution on them.</summary>
    public static readonly Eight Prior = Normal();

    // What flows between neighbours in Metropolis's chain, which leaves the prior as it is.
    private static readonly Eight Upward = Vector256.Min(Prior, Above(Prior)) / 2;
    private static readonly Eight Downward = Vector256.Min(Prior, Below(Prior)) / 2;
    private static readonly Eight Inverse = Eight.One / Prior;

    /// <summary>How weights change if the ability proposes a move to a neighbouring point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Drift(Eight weights) => Flow(weights * Inverse);

    /// <summary>The transpose of <see cref="Drift"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight DriftBack(Eight slopes) => Flow(slopes) * Inverse;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Chance(Eight logOdds) => Eight.One / (Eight.One + FloatMath.Exp(-logOdds));

    /// <summary>At each point, the chance whose log-odds are linear in the ability.</summary>
    public static Eight Chance(float intercept, float slope) => Chance(Vector256.Create(intercept) + (Points * slope));

    /// <summary>The weighted mean of some chances, which rounding must not take beyond 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Mean(Eight weights, Eight chances) => float.MinNative(Vector256.Sum(weights * chances), 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Eight Flow(Eight x) => (Upward * (Above(x) - x)) + (Downward * (Below(x) - x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Eight Above(Eight x) => Vector256.Shuffle(x, Vector256.Create(1, 2, 3, 4, 5, 6, 7, 7));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Eight Below(Eight x) => Vector256.Shuffle(x, Vector256.Create(0, 0, 1, 2, 3, 4, 5, 6));

    private static Eight Normal()
    {
        var density = FloatMath.Exp(-Points * Points / 2);
        return density / Vector256.Sum(density);
    }
}
