using System.Numerics;

namespace Slam.Core;

/// <summary>A set of distinct patterns with their columns of Γ packed in bits.</summary>
internal sealed class PatternColumns
{
    public PatternColumns(TestStructure test, ValueList<AttributePattern> patterns)
    {
        (Test, Patterns, Width) = (test, patterns, Bits.Words(test.Q.ItemCount));
        Words = new ulong[patterns.Count * Width];
        for (var l = 0; l < patterns.Count; l++)
        {
            test.WriteColumn(patterns[l].Words, Words.AsSpan(l * Width, Width));
        }
    }

    public TestStructure Test { get; }

    public QMatrix Q => Test.Q;

    public ValueList<AttributePattern> Patterns { get; }

    public int Count => Patterns.Count;

    /// <summary>The words in one column.</summary>
    public int Width { get; }

    /// <summary>The columns, one after another.</summary>
    public ulong[] Words { get; }

    /// <summary>The caller's patterns, checked, without repeats and in order.</summary>
    public static ValueList<AttributePattern> Checked(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns
    )
    {
        ArgumentNullException.ThrowIfNull(measurement);
        var all = measurement.Q.CheckedPatterns(patterns, nameof(patterns));
        Require.That(all.Count > 0, nameof(patterns), "Give at least one pattern.");
        var limit = Limits.Candidates(measurement.Q.ItemCount);
        if (all.Count > limit)
        {
            throw new LimitExceededException(
                $"{all.Count} patterns are more than the {limit} that can be checked. Ask about fewer, or about all."
            );
        }

        return all.Zip(all.Skip(1)).All(pair => pair.First < pair.Second) ? all : [.. all.Distinct().Order()];
    }

    public static PatternColumns From(MeasurementModel measurement, IEnumerable<AttributePattern> patterns)
    {
        var set = Checked(measurement, patterns);
        return new(new(measurement), set);
    }

    /// <summary>All 2^K patterns, in order.</summary>
    public static ValueList<AttributePattern> Everything(int attributes) =>
        [
            .. Enumerable
                .Range(0, 1 << attributes)
                .Select(bits => new AttributePattern(attributes, [(ulong)bits]))
                .Order(),
        ];

    public ReadOnlySpan<ulong> Column(int pattern) => Words.AsSpan(pattern * Width, Width);

    public bool IsCapable(int item, int pattern) => ((Words[(pattern * Width) + (item >> 6)] >> item) & 1) == 1;

    /// <summary>The number of items on which two columns differ.</summary>
    public int Distance(int first, int second)
    {
        var distance = 0;
        for (var w = 0; w < Width; w++)
        {
            distance += BitOperations.PopCount(Words[(first * Width) + w] ^ Words[(second * Width) + w]);
        }

        return distance;
    }

    /// <summary>Every pair, neighbours in the order first, because close patterns are the ones that fail.</summary>
    public IEnumerable<(int First, int Second)> Pairs()
    {
        for (var gap = 1; gap < Count; gap++)
        {
            for (var first = 0; first + gap < Count; first++)
            {
                yield return (first, first + gap);
            }
        }
    }

    /// <summary>For each pattern, the index of the first pattern of its equivalence class.</summary>
    public int[] FirstOfClass()
    {
        var seen = new Dictionary<ValueList<ulong>, int>(Count);
        var first = new int[Count];
        for (var l = 0; l < Count; l++)
        {
            var key = Test.ClassOf(Patterns[l].Words, Column(l));
            first[l] = seen.TryAdd(key, l) ? l : seen[key];
        }

        return first;
    }
}
