using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// What one profile would add to the fit of each combination of each item, with θ estimated anew from the combination's pooled answers
/// and the profile's. They are found for a run of items when one of them is first asked for.
/// </summary>
internal sealed class CombinationGains : IDisposable
{
    private const int Logs = 5;

    // Combinations whose logarithms are taken together.
    private const int Run = 64;

    private readonly SearchContext context;
    private readonly double[] successes;
    private readonly double[] trials;
    private readonly Profile profile;
    private readonly AttributePattern? pooledAt;

    // The gains, NaN where not yet known, and then room for the caller.
    private readonly double[] gains;

    /// <summary>If the pooled answers already hold the profile's, its pattern says where.</summary>
    public CombinationGains(
        SearchContext context,
        double[] successes,
        double[] trials,
        Profile profile,
        AttributePattern? pooledAt
    )
    {
        (this.context, this.successes, this.trials, this.profile, this.pooledAt) = (
            context,
            successes,
            trials,
            profile,
            pooledAt
        );
        gains = ArrayPool<double>.Shared.Rent(trials.Length + profile.Trials.Length);
        gains.AsSpan(0, trials.Length).Fill(double.NaN);
    }

    /// <summary>Room for one gain an item.</summary>
    public Span<double> Held => gains.AsSpan(trials.Length, profile.Trials.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(int item, int slot) => double.IsNaN(gains[slot]) ? Find(item, slot) : gains[slot];

    public void Dispose() => ArrayPool<double>.Shared.Return(gains);

    // An item of many attributes has thousands of combinations, of which a climb visits few, so it gets one at a time.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private double Find(int item, int first)
    {
        var (offsets, means, weights) = (context.Measurement.Offsets.Items, context.Prior.Means, context.Prior.Weights);
        bool IsSmall(int j) => offsets[j + 1] - offsets[j] <= 8;
        Span<double> logs = stackalloc double[Logs * Run],
            factors = stackalloc double[Logs * Run];
        var (wanted, count) = (first, 0);
        first = IsSmall(item) ? offsets[item] : first;
        for (
            var j = item;
            j == item || (j < profile.Trials.Length && IsSmall(j - 1) && IsSmall(j) && count + 8 <= Run);
            j++
        )
        {
            var own = pooledAt is null ? -1 : context.Measurement.SlotOf(j, pooledAt.Words);
            var (moreRight, more) = (profile.Successes[j], profile.Trials[j]);
            for (int slot = first + count, end = IsSmall(j) ? offsets[j + 1] : first + 1; slot < end; slot++, count++)
            {
                var all = double.MaxNative(0, trials[slot] - (slot == own ? more : 0));
                var right = double.ClampNative(successes[slot] - (slot == own ? moreRight : 0), 0, all);
                (right, all) = (right + (weights[slot] * means[slot]), all + weights[slot]);
                var (before, after) = (right / all, (right + moreRight) / (all + more));
                Span<double> of = logs.Slice(Logs * count, Logs),
                    times = factors.Slice(Logs * count, Logs);
                (of[0], times[0]) = (after, right + moreRight);
                (of[1], times[1]) = (1 - after, all + more - (right + moreRight));
                (of[2], times[2]) = (before, -right);
                (of[3], times[3]) = (1 - before, right - all);

                // Laplace's term: a combination that the profile would have to itself fits well only by having a free θ.
                (of[4], times[4]) = (1 + (more / all), -0.5);
            }
        }

        logs = logs[..(Logs * count)];
        TensorPrimitives.Log(logs, logs);
        TensorPrimitives.Multiply(logs, factors[..logs.Length], logs);
        for (var at = 0; at < count; at++)
        {
            var terms = logs.Slice(Logs * at, Logs);
            gains[first + at] = terms[0] + terms[1] + (terms[2] + terms[3]) + terms[4];
        }

        return gains[wanted];
    }
}
