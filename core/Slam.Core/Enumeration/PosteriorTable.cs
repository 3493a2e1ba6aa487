using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>Gives whole posteriors, person by person, from the E-step's own kernel.</summary>
internal sealed class PosteriorTable
{
    // A pattern this far behind the best gets zero: that keeps slow denormal numbers out of later sums.
    private const double Negligible = 1e-87;
    private const double TieTolerance = 1e-9;

    private readonly PatternLayout layout;
    private readonly Factors factors;

    public PosteriorTable(SlamModel model)
    {
        (Model, layout) = (model, new(model.Measurement, model.Patterns));
        factors = new(layout, model.Items.Flat.Items, model.Proportions.Items, 1);
    }

    public SlamModel Model { get; }

    /// <summary>The length of a posterior: the number of patterns, padded with zeros to whole tiles.</summary>
    public int Width => layout.TileCount * layout.TileWidth;

    /// <summary>How many persons make a block of work that is long enough to share out and short enough to cancel.</summary>
    public int BlockSize =>
        (int)Math.Clamp((1L << 22) / ((long)Width * (Model.Q.ItemCount + Model.Q.AttributeCount)), 8, 4096);

    // Finding the members of classes is dear, and a posterior alone does not need them.
    private double[] Holders => field ??= HoldersOf(Model, Width);

    /// <summary>For each pattern and item, its slot in the flat item parameters.</summary>
    public int[][] Slots =>
        field ??= [
            .. Model.Patterns.Select(pattern =>
                Model.Q.Rows.Select((_, j) => Model.Measurement.SlotOf(j, pattern.Words)).ToArray()
            ),
        ];

    public Dictionary<AttributePattern, int> Places =>
        field ??= Model.Patterns.Index().ToDictionary(l => l.Item, l => l.Index);

    /// <summary>For each pattern, those that answer as it does. A fit's list has one of each class.</summary>
    public int[][] Alike => field ??= Classes();

    /// <summary>A reader for one thread, of persons before <paramref name="end"/>. It is quickest in rising order.</summary>
    public Reader Open(Responses responses, int end, int longestRun = 512) => new(this, responses, end, longestRun);

    /// <summary>Each attribute's share of a posterior, with a class spread evenly over its members.</summary>
    public void Mastery(ReadOnlySpan<double> posterior, Span<double> mastery)
    {
        var shares = MemoryMarshal.Cast<double, Vector<double>>(posterior);
        var held = MemoryMarshal.Cast<double, Vector<double>>(Holders.AsSpan());

        // Four sums at once do not wait for each other. The last attribute stands in for those beyond it.
        for (int k = 0, last = mastery.Length - 1; k <= last; k += 4)
        {
            var (second, third, fourth) = (Math.Min(k + 1, last), Math.Min(k + 2, last), Math.Min(k + 3, last));
            var a = held.Slice(k * shares.Length, shares.Length);
            var b = held.Slice(second * shares.Length, shares.Length);
            var c = held.Slice(third * shares.Length, shares.Length);
            var d = held.Slice(fourth * shares.Length, shares.Length);
            Vector<double> ofA = default,
                ofB = default,
                ofC = default,
                ofD = default;
            for (var v = 0; v < shares.Length; v++)
            {
                ofA += shares[v] * a[v];
                ofB += shares[v] * b[v];
                ofC += shares[v] * c[v];
                ofD += shares[v] * d[v];
            }

            mastery[k] = double.MinNative(Vector.Sum(ofA), 1);
            mastery[second] = double.MinNative(Vector.Sum(ofB), 1);
            mastery[third] = double.MinNative(Vector.Sum(ofC), 1);
            mastery[fourth] = double.MinNative(Vector.Sum(ofD), 1);
        }
    }

    private int[][] Classes()
    {
        var all = Enumerable.Range(0, Model.Patterns.Count);
        if (Model.Spread is not null || Model.Measurement.HiddenAttributes().Count == 0)
        {
            return [.. all.Select(int[] (l) => [l])];
        }

        var classes = all.GroupBy(l => ValueList.Own(Slots[l]))
            .ToDictionary(members => members.Key, members => members.ToArray());
        return [.. Slots.Select(slots => classes[ValueList.Own(slots)])];
    }

    private static double[] HoldersOf(SlamModel model, int width)
    {
        var holders = new double[checked(model.Q.AttributeCount * width)];
        for (var l = 0; l < model.Patterns.Count; l++)
        {
            foreach (var k in model.Patterns[l].Attributes)
            {
                holders[(k * width) + l] = 1;
            }

            foreach (var (k, share) in model.MembersOf(l).Open)
            {
                holders[(k * width) + l] = share;
            }
        }

        return holders;
    }

    /// <summary>Keeps the terms of one batch of persons. A person's result does not depend on the batch.</summary>
    internal sealed class Reader(PosteriorTable table, Responses responses, int end, int longestRun) : IPosteriorSink
    {
        private readonly int capacity = Math.Min(512, Math.Max(table.BlockSize, (1 << 17) / table.Width));
        private double[] batch = [];
        private double[] logLikelihoods = [];
        private int start;
        private int count;

        public Responses Responses => responses;

        /// <summary>Writes a person's posterior. The mode is the first of the most probable patterns.</summary>
        public (int Mode, int Ties, double LogLikelihood) Fill(int person, Span<double> posterior)
        {
            if (person < start || person >= start + count)
            {
                Load(person);
            }

            var terms = MemoryMarshal.Cast<double, Vector<double>>(
                batch.AsSpan((person - start) * table.Width, table.Width)
            );
            var tops = terms[0];
            foreach (var part in terms)
            {
                tops = Vector.MaxNative(tops, part);
            }

            var top = tops[0];
            for (var lane = 1; lane < Vector<double>.Count; lane++)
            {
                top = double.MaxNative(top, tops[lane]);
            }

            var row = MemoryMarshal.Cast<double, Vector<double>>(posterior[..table.Width]);
            var (sums, tied, mode) = (Vector<double>.Zero, 0, -1);
            for (var v = 0; v < row.Length; v++)
            {
                var ratio = terms[v] / top;
                var level = Vector.GreaterThanOrEqual(ratio, new Vector<double>(1 - TieTolerance));
                if (level != Vector<long>.Zero)
                {
                    tied += Vector.CountWhereAllBitsSet(level);
                    mode = mode < 0 ? (v * Vector<double>.Count) + Vector.IndexOfWhereAllBitsSet(level) : mode;
                }

                sums += row[v] = Vector.ConditionalSelect(
                    Vector.GreaterThan(ratio, new Vector<double>(Negligible)),
                    ratio,
                    Vector<double>.Zero
                );
            }

            var share = new Vector<double>(1 / Vector.Sum(sums));
            foreach (ref var part in row)
            {
                part *= share;
            }

            return (mode, tied - 1, logLikelihoods[person - start]);
        }

        public void AddTile(int block, int tile, int first, ReadOnlySpan<double> terms, ReadOnlySpan<double> scales)
        {
            var (width, stride) = (table.layout.TileWidth, table.Width);
            var from = MemoryMarshal.Cast<double, Vector<double>>(terms);
            var to = MemoryMarshal.Cast<double, Vector<double>>(batch.AsSpan((first * stride) + (tile * width)));
            (width, stride) = (width / Vector<double>.Count, stride / Vector<double>.Count);
            for (var i = 0; i < scales.Length; i++)
            {
                for (var v = 0; v < width; v++)
                {
                    to[(i * stride) + v] = from[(i * width) + v];
                }
            }
        }

        /// <summary>Hands the batch's room on to the next reader. That spares the collector where many come and go.</summary>
        public void Release()
        {
            ArrayPool<double>.Shared.Return(batch);
            (batch, logLikelihoods, count) = ([], [], 0);
        }

        private void Load(int person)
        {
            (start, count) = (person, Math.Min(Math.Min(capacity, longestRun), end - person));
            if (logLikelihoods.Length < count)
            {
                (batch, logLikelihoods) = (ArrayPool<double>.Shared.Rent(count * table.Width), new double[count]);
            }

            // Each batch builds the tables anew, so small batches take small ones.
            var codes = new AnswerCodes(responses, start, count, capacity < 64 ? 2 : 4);
            BlockSum.Add(
                codes,
                null,
                table.layout,
                table.factors,
                0,
                stackalloc double[1],
                new(null, logLikelihoods, this)
            );
        }
    }
}
