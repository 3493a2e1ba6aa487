using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// A Gibbs sampler for one person under <see cref="AttributeTransitions"/>. It draws an attribute at all occasions at once, by a
/// backward and a forward pass, so it moves freely even where nobody changes. A working buffer of one thread.
/// </summary>
internal sealed class SeriesChain(SeriesTables tables)
{
    private readonly int attributes = tables.Graph.AttributeCount;
    private readonly int items = tables.Items.Cells.Measurement.Q.ItemCount;
    private readonly int occasions = tables.Occasions;

    // By occasion and item, the answer's cell or −1; by occasion and attribute, the parents that are lacking.
    private readonly int[] cells = new int[tables.Occasions * tables.Items.Cells.Measurement.Q.ItemCount];
    private readonly int[] lacking = new int[tables.Occasions * tables.Graph.AttributeCount];

    // For the attribute at hand, the probability of holding it at each occasion after lacking it, and after holding it.
    private readonly (double Gain, double Keep)[] odds = new (double, double)[tables.Occasions];

    /// <summary>By occasion and attribute, 1 if it is held.</summary>
    public byte[] Held { get; } = new byte[tables.Occasions * tables.Graph.AttributeCount];

    /// <summary>The point of the ability.</summary>
    public int Point { get; private set; }

    public SeriesTables Tables => tables;

    /// <summary>Takes up a person in a state. With every attribute held, each answer bears on all that its item requires.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(AnswerSeries series, ReadOnlySpan<byte> held, int point)
    {
        (Point, var layout) = (point, tables.Items.Cells);
        held.CopyTo(Held);
        Array.Fill(cells, -1);
        for (var t = 0; t < occasions; t++)
        {
            var own = Held.AsSpan(t * attributes, attributes);
            foreach (var code in series.Codes[t])
            {
                var cell = layout.FirstCells[code >> 1] + (code & 1);
                foreach (var link in layout.LinksOf(code >> 1))
                {
                    cell += link.Stride * own[link.Attribute];
                }

                cells[(t * items) + (code >> 1)] = cell;
            }

            for (var k = 0; k < attributes; k++)
            {
                lacking[(t * attributes) + k] = 0;
                foreach (var parent in tables.Graph.Nodes.Items[k].Parents.Items)
                {
                    lacking[(t * attributes) + k] += 1 - own[parent];
                }
            }
        }
    }

    /// <summary>Draws every attribute, and then the ability.</summary>
    /// <param name="random">The randomness.</param>
    /// <param name="sums">Empty, or by occasion and attribute the sums of the probabilities of holding, gaining and losing it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(ref RandomStream random, Span<(double Holds, double Gains, double Loses)> sums)
    {
        for (var k = 0; k < attributes; k++)
        {
            Weigh(k);
            for (var (t, held, before) = (0, 0, 0.0); t < occasions; t++)
            {
                Set(t, k, held = random.NextDouble() < (held == 1 ? odds[t].Keep : odds[t].Gain) ? 1 : 0);
                if (!sums.IsEmpty)
                {
                    var (gains, loses) = ((1 - before) * odds[t].Gain, before * (1 - odds[t].Keep));
                    ref var sum = ref sums[(t * attributes) + k];
                    sum = (sum.Holds + (before += gains - loses), sum.Gains + gains, sum.Loses + loses);
                }
            }
        }

        var logs = LogPriors();
        Point = (logs + -logs.Max()).Exp().Pick(random.NextDouble());
    }

    /// <summary>Sweeps to a given state, and returns the logarithm of the probability that a sweep would have ended there.</summary>
    public double Force(ReadOnlySpan<byte> target)
    {
        var log = 0.0;
        for (var k = 0; k < attributes; k++)
        {
            Weigh(k);
            for (var (t, held, chance) = (0, 0, 1.0); t < occasions; t++)
            {
                var up = held == 1 ? odds[t].Keep : odds[t].Gain;
                Set(t, k, held = target[(t * attributes) + k]);
                chance *= held == 1 ? up : 1 - up;
                log += t == occasions - 1 ? Math.Log(Math.Max(chance, 1e-300)) : 0;
            }
        }

        return log;
    }

    /// <summary>The logarithm of the probability of the present patterns with the answers.</summary>
    public double LogJoint()
    {
        var logs = LogPriors();
        return logs.Max()
            + Math.Log((logs + -logs.Max()).Exp().Sum())
            + cells.Sum(cell => cell < 0 ? 0.0 : tables.Items.Logs[cell]);
    }

    /// <summary>The cell of the answer to an item; −1 without one.</summary>
    public int CellOf(int occasion, int item) => cells[(occasion * items) + item];

    /// <summary>An attribute's state among the <see cref="SeriesTables.Logs"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StateOf(int occasion, int attribute) =>
        NodeOf(occasion, attribute)
        + (lacking[(occasion * attributes) + attribute] == 0 ? 2 : 0)
        + Held[(occasion * attributes) + attribute];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NodeOf(int t, int k) =>
        4 * ((AttributeTransitions.PlaceOf(t, t == 0 ? 0 : Held[((t - 1) * attributes) + k]) * attributes) + k);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AbilityLanes LogPriors()
    {
        var (logs, states) = (AbilityDistribution.Standard.LogWeights, tables.Logs);
        for (var t = 0; t < occasions; t++)
        {
            for (var k = 0; k < attributes; k++)
            {
                logs += states[StateOf(t, k)];
            }
        }

        return logs;
    }

    // The backward pass. The ratio is what the later occasions make of holding the attribute, against lacking it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int k)
    {
        var (chances, logs, uses, ratio) = (tables.Chances[Point], tables.Items.Logs, tables.Items.Uses[k], 1.0);
        for (var t = occasions - 1; t >= 0; t--)
        {
            var (held, rise, first) = (Held[(t * attributes) + k], 0f, t * attributes);
            foreach (var (item, stride) in uses)
            {
                var cell = cells[(t * items) + item];
                rise += cell < 0 ? 0 : logs[cell + (stride * (1 - held))] - logs[cell - (stride * held)];
            }

            ratio *= MathF.Exp(Math.Clamp(rise, -60, 60));
            foreach (var child in tables.Graph.Children.Items[k].Items)
            {
                var closed = NodeOf(t, child) + Held[first + child];
                ratio = Math.Clamp(
                    ratio * (lacking[first + child] == 1 - held ? chances[closed + 2] / chances[closed] : 1),
                    1e-100,
                    1e100
                );
            }

            var gain =
                (4 * ((AttributeTransitions.PlaceOf(t, 0) * attributes) + k)) + (lacking[first + k] == 0 ? 2 : 0);
            var keep = t == 0 ? gain : gain + (4 * attributes);
            var (without, with) = (
                chances[gain] + (chances[gain + 1] * ratio),
                chances[keep] + (chances[keep + 1] * ratio)
            );
            (odds[t], ratio) = (
                (chances[gain + 1] * ratio / without, chances[keep + 1] * ratio / with),
                with / without
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int t, int k, int held)
    {
        var move = held - Held[(t * attributes) + k];
        if (move != 0)
        {
            Held[(t * attributes) + k] = (byte)held;
            foreach (var (item, stride) in tables.Items.Uses[k])
            {
                ref var cell = ref cells[(t * items) + item];
                cell += cell < 0 ? 0 : move * stride;
            }

            foreach (var child in tables.Graph.Children.Items[k].Items)
            {
                lacking[(t * attributes) + child] -= move;
            }
        }
    }
}
