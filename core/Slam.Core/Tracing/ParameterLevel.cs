using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>
/// The rows of parameters of one level, such as the skills', under a normal prior for each place in a row. It climbs their
/// posterior by Adam, but never by more than a part of the step that the prior alone would allow. A working buffer.
/// </summary>
/// <param name="values">Changed in place.</param>
/// <param name="slopes">The gradient of one batch, which each step uses up.</param>
/// <param name="means">The priors' means.</param>
/// <param name="spreads">Their standard deviations, changed in place; 0 for a place that is held.</param>
/// <param name="answers">For each row, how many answers bear on it.</param>
/// <param name="held">For each row, how many of its first vectors stay.</param>
internal sealed class ParameterLevel(
    float[] values,
    float[] slopes,
    float[] means,
    float[] spreads,
    int[] answers,
    int[] held
)
{
    private const float Rate = 0.1f,
        Inertia = 0.8f;

    // The gradient of a row with fewer answers understates its information, which would widen the prior without end.
    private const int LeastAnswers = 10;

    // The last spread counts as so many rows, which keeps it where the data say nothing.
    private const float Anchor = 3;

    // Keeps the averages of a row that is rarely answered from becoming subnormal, which is slow.
    private const float Trace = 1e-12f;

    private readonly float[] momentum = new float[values.Length];
    private readonly float[] squares = new float[values.Length];
    private float information;

    /// <param name="step">The step's number, from 1.</param>
    /// <param name="batches">How many batches the data make.</param>
    /// <param name="pace">The part of the full rate.</param>
    /// <param name="reach">The part of the prior's step.</param>
    public void Climb(int step, int batches, float pace, float reach)
    {
        var (memory, width) = (1 - (0.5f / batches), spreads.Length / TraceGrid.Count);
        var (first, second) = (1 / (1 - MathF.Pow(Inertia, step)), 1 / (1 - MathF.Pow(memory, step)));
        information = second * batches;
        Span<Eight> precisions = stackalloc Eight[width];
        Span<Eight> paces = stackalloc Eight[width];
        for (var at = 0; at < width; at++)
        {
            var spread = Vectors(spreads)[at];
            var isHeld = Vector256.Equals(spread, default);
            precisions[at] = Vector256.ConditionalSelect(isHeld, Eight.One, Eight.One / (spread * spread * batches));
            paces[at] = Vector256.AndNot(Vector256.Create(pace), isHeld);
        }

        Span<Eight> own = Vectors(values),
            gradient = Vectors(slopes),
            mean = Vectors(means),
            m = Vectors(momentum),
            v = Vectors(squares);
        var bound = Vector256.Create(TraceModel.Bound);
        for (var row = 0; row < answers.Length; row++)
        {
            for (var at = held[row]; at < width && answers[row] > 0; at++)
            {
                var i = (row * width) + at;
                // A slope that has overflowed is no guide.
                var g =
                    Vector256.ConditionalSelect(
                        Vector256.LessThan(Vector256.Abs(gradient[i]), Vector256.Create(1e15f)),
                        gradient[i],
                        default
                    ) + Vector256.Create(Trace);
                gradient[i] = default;
                m[i] = (m[i] * Inertia) + (g * (1 - Inertia));
                v[i] = (v[i] * memory) + (g * g * (1 - memory));
                var pull = (m[i] * first) - (precisions[at] * (own[i] - mean[at]));
                var curvature = (Vector256.Sqrt(v[i] * second) * (1 / Rate)) + (precisions[at] * (1 / reach));
                own[i] = Vector256.ClampNative(own[i] + (paces[at] * pull / curvature), -bound, bound);
            }
        }
    }

    /// <summary>Empirical Bayes: a prior's variance becomes the sum of its values' squares over their effective number.</summary>
    public void LearnSpreads()
    {
        var (freedom, sums) = Totals(LeastAnswers);
        for (var at = 0; at < spreads.Length; at++)
        {
            var variance = (sums[at] + (Anchor * spreads[at] * spreads[at])) / (freedom[at] + Anchor);
            spreads[at] = spreads[at] == 0 ? 0 : Math.Clamp(MathF.Sqrt(variance), 0.005f, 3);
        }
    }

    /// <summary>The effective number of parameters: each counts by the part of its precision that the answers give.</summary>
    public double Freedom() => Totals(1).Freedom.Sum();

    private static Span<Eight> Vectors(float[] all) => MemoryMarshal.Cast<float, Eight>(all.AsSpan());

    private (float[] Freedom, float[] Squares) Totals(int leastAnswers)
    {
        var (freedom, sums) = (new float[spreads.Length], new float[spreads.Length]);
        for (var row = 0; row < answers.Length; row++)
        {
            for (var at = 0; at < spreads.Length && answers[row] >= leastAnswers; at++)
            {
                var i = (row * spreads.Length) + at;
                var ratio = squares[i] * information * spreads[at] * spreads[at];
                freedom[at] += 1 - (1 / (ratio + 1));
                sums[at] += values[i] * values[i];
            }
        }

        return (freedom, sums);
    }
}
