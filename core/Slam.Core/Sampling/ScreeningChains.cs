using System.Numerics;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The chains of Algorithm 3: one a row, with a row in each vector lane, since all rows visit the same attributes and
/// items in the same order. An iteration works on copies, so a value never changes.
/// </summary>
internal sealed record ScreeningChains
{
    private const int MostBlocks = 16;

    private readonly Responses rows;
    private readonly QMatrix q;
    private readonly bool[] disjunctive;
    private readonly bool variational;
    private readonly Batch[] batches;

    // θ⁻ and θ⁺ of each item, side by side.
    private readonly double[] theta;

    public ScreeningChains(Responses rows, MeasurementModel measurement, bool variational, RandomKey key)
    {
        (this.rows, q, this.variational) = (rows, measurement.Q, variational);
        disjunctive = [.. measurement.Models.Select(model => model.Gate == Gate.Disjunctive)];
        theta = [.. Enumerable.Range(0, 2 * q.ItemCount).Select(slot => slot % 2 == 0 ? 0.2 : 0.8)];
        batches =
        [
            .. Enumerable.Range(0, rows.PersonCount).Chunk(Vector<float>.Count).Select(members => Start(members, key)),
        ];
    }

    private ScreeningChains(ScreeningChains other) =>
        (rows, q, disjunctive, variational, batches, theta) = (
            other.rows,
            other.q,
            other.disjunctive,
            other.variational,
            [.. other.batches.Select(batch => batch.Copy())],
            [.. other.theta]
        );

    /// <summary>The t-th iteration: sweeps, running averages over the last few of them, and the M-step.</summary>
    public ScreeningChains Iterate(int t, int sweeps, int averaged, BlockMap map)
    {
        var next = new ScreeningChains(this);
        next.Update(t, sweeps, averaged, map);
        return next;
    }

    public bool Equals(ScreeningChains? other) =>
        other is not null
        && (rows, q, variational) == (other.rows, other.q, other.variational)
        && disjunctive.SequenceEqual(other.disjunctive)
        && theta.SequenceEqual(other.theta)
        && batches.Zip(other.batches, (one, two) => one.IsAt(two)).All(same => same);

    public override int GetHashCode() => HashCode.Combine(rows, q, theta[0]);

    private void Update(int t, int sweeps, int averaged, BlockMap map)
    {
        // The evidence for being capable is r log(θ⁺/θ⁻) + (1 − r) log((1 − θ⁺)/(1 − θ⁻)).
        var evidence = new float[theta.Length];
        for (var slot = 0; slot < theta.Length; slot += 2)
        {
            evidence[slot] = (float)Math.Log((1 - theta[slot + 1]) / (1 - theta[slot]));
            evidence[slot + 1] = (float)Math.Log(theta[slot + 1] / theta[slot]);
        }

        var blocks = Math.Min(MostBlocks, batches.Length);
        var sums = map.Map(blocks, block =>
        {
            var (counts, own) = (new double[2 * theta.Length], new Vector<float>[q.ItemCount]);
            for (var b = block; b < batches.Length; b += blocks)
            {
                Advance(batches[b], t, sweeps, averaged, evidence, own);
                Count(batches[b], counts);
            }

            return counts;
        });
        foreach (var part in sums.Skip(1))
        {
            System.Numerics.Tensors.TensorPrimitives.Add<double>(sums[0], part, sums[0]);
        }

        for (var slot = 0; slot < theta.Length; slot += 2)
        {
            CombinationRates.Estimate(
                sums[0].AsSpan(slot, 2),
                sums[0].AsSpan(theta.Length + slot, 2),
                Monotonicity.Capable,
                theta.AsSpan(slot, 2)
            );
        }
    }

    /// <summary>The rows of W: the attributes whose running average exceeds one half.</summary>
    public IEnumerable<AttributePattern> Patterns() =>
        batches.SelectMany(batch =>
            Enumerable
                .Range(0, batch.Size)
                .Select(lane =>
                    AttributePattern.FromAttributes(
                        q.AttributeCount,
                        Enumerable.Range(0, q.AttributeCount).Where(k => batch.MeanAttributes[k][lane] > 0.5f)
                    )
                )
        );

    /// <summary>θ⁻ and θ⁺, kept where EM can still move them.</summary>
    public (double Low, double High) Range(int item) =>
        (Math.Clamp(theta[2 * item], 0.01, 0.99), Math.Clamp(theta[(2 * item) + 1], 0.01, 0.99));

    // Chris Wellons's lowbias32 mixer over a counter: a row's draws do not depend on its lane or its neighbours.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Uniform(ref Vector<uint> counter)
    {
        var x = counter += Vector.Create(0x9E3779B9u);
        x = (x ^ (x >>> 16)) * 0x7FEB352Du;
        x = (x ^ (x >>> 15)) * 0x846CA68Bu;
        return Vector.ConvertToSingle(Vector.AsVectorInt32((x ^ (x >>> 16)) >>> 8)) * (1f / (1 << 24));
    }

    private Batch Start(int[] members, RandomKey key)
    {
        var batch = new Batch(members.Length, q);
        Span<uint> seeds = stackalloc uint[Vector<uint>.Count];
        Span<float> weights = stackalloc float[Vector<float>.Count];
        var answers = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector<float>, float>(batch.Answers.AsSpan());
        for (var lane = 0; lane < members.Length; lane++)
        {
            var row = members[lane];
            (seeds[lane], weights[lane]) = (
                (uint)key.Split(row).Seed,
                (float)(rows.Weight(row) * rows.PersonCount / rows.TotalWeight)
            );
            var right = rows.Right(row);
            var answered = rows.Answered(row);
            for (var j = 0; j < q.ItemCount; j++)
            {
                answers[(j * seeds.Length) + lane] =
                    !answered.IsEmpty && Bits.Get(answered, j) == 0 ? 0 : (2 * Bits.Get(right, j)) - 1;
            }
        }

        (batch.Counter, batch.Weights) = (new(seeds), new(weights));
        for (var k = 0; k < q.AttributeCount; k++)
        {
            batch.MeanAttributes[k] = batch.Attributes[k] = Vector.Round(Uniform(ref batch.Counter));
        }

        return batch;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Batch batch, int t, int sweeps, int averaged, float[] evidence, Vector<float>[] own)
    {
        for (var j = 0; j < own.Length; j++)
        {
            own[j] =
                (Vector.MaxNative(batch.Answers[j], default) * evidence[(2 * j) + 1])
                - (Vector.MinNative(batch.Answers[j], default) * evidence[2 * j]);
        }

        // The variational update is already a mean, so it needs no running average.
        var rate = variational ? 1f : 1f / t;
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            Sweep(batch, own);
            if (sweep >= sweeps - averaged)
            {
                var kept = sweep == sweeps - averaged ? 1 - rate : 1;
                for (var k = 0; k < batch.Attributes.Length; k++)
                {
                    batch.MeanAttributes[k] =
                        (batch.MeanAttributes[k] * kept) + (batch.Attributes[k] * (rate / averaged));
                }

                for (var j = 0; j < own.Length; j++)
                {
                    var gate = Others(batch.Attributes, j, -1);
                    batch.MeanCapable[j] =
                        (batch.MeanCapable[j] * kept)
                        + ((disjunctive[j] ? Vector<float>.One - gate : gate) * (rate / averaged));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(Batch batch, Vector<float>[] evidence)
    {
        var attributes = batch.Attributes;
        for (var k = 0; k < attributes.Length; k++)
        {
            var logOdds = Vector<float>.Zero;
            foreach (var j in q.ItemsOfAttribute[k])
            {
                logOdds += Others(attributes, j, k) * evidence[j];
            }

            var chance =
                Vector<float>.One
                / (
                    Vector<float>.One
                    + Vector.Exp(Vector.ClampNative(-logOdds, Vector.Create(-30f), Vector.Create(30f)))
                );
            attributes[k] = variational
                ? chance
                : Vector.ConditionalSelect(
                    Vector.LessThan(Uniform(ref batch.Counter), chance),
                    Vector<float>.One,
                    Vector<float>.Zero
                );
        }
    }

    // The chance that the item's other attributes leave the outcome to this one: all present, or under DINO all absent.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Others(Vector<float>[] attributes, int item, int except)
    {
        var product = Vector<float>.One;
        foreach (var k in q.AttributesOfItem[item])
        {
            if (k != except)
            {
                product *= disjunctive[item] ? Vector<float>.One - attributes[k] : attributes[k];
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Batch batch, double[] counts)
    {
        for (var j = 0; j < batch.Answers.Length; j++)
        {
            var right = Vector.MaxNative(batch.Answers[j], default) * batch.Weights;
            var answered = Vector.Abs(batch.Answers[j]) * batch.Weights;
            var capable = Vector.MinNative(batch.MeanCapable[j], Vector<float>.One);
            counts[2 * j] += Vector.Dot(right, Vector<float>.One - capable);
            counts[(2 * j) + 1] += Vector.Dot(right, capable);
            counts[theta.Length + (2 * j)] += Vector.Dot(answered, Vector<float>.One - capable);
            counts[theta.Length + (2 * j) + 1] += Vector.Dot(answered, capable);
        }
    }

    private sealed class Batch(int size, QMatrix q)
    {
        public Vector<uint> Counter;

        public int Size => size;

        public Vector<float> Weights { get; set; }

        /// <summary>1 right, −1 wrong, 0 missing.</summary>
        public Vector<float>[] Answers { get; } = new Vector<float>[q.ItemCount];

        public Vector<float>[] Attributes { get; private set; } = new Vector<float>[q.AttributeCount];

        public Vector<float>[] MeanAttributes { get; private set; } = new Vector<float>[q.AttributeCount];

        public Vector<float>[] MeanCapable { get; private set; } = new Vector<float>[q.ItemCount];

        public Batch Copy()
        {
            var copy = (Batch)MemberwiseClone();
            (copy.Attributes, copy.MeanAttributes, copy.MeanCapable) = (
                [.. Attributes],
                [.. MeanAttributes],
                [.. MeanCapable]
            );
            return copy;
        }

        public bool IsAt(Batch other) =>
            Counter == other.Counter
            && Attributes.SequenceEqual(other.Attributes)
            && MeanAttributes.SequenceEqual(other.MeanAttributes)
            && MeanCapable.SequenceEqual(other.MeanCapable);
    }
}
