using System.Globalization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>One of several equal parts of a study, for separate processes or machines.</summary>
public sealed record Shard
{
    private Shard(int index, int count) => (Index, Count) = (index, count);

    /// <summary>The only part of an undivided study.</summary>
    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Which part, from 1.</summary>
    public int Index { get; }

    /// <summary>The number of parts.</summary>
    public int Count { get; }

    /// <summary>Part <paramref name="index"/>, from 1, of <paramref name="count"/>.</summary>
    public static Shard From(int index, int count) =>
        new(Require.InRange(index, 1, Require.InRange(count, 1, int.MaxValue)), count);

    /// <summary>Reads <c>I/N</c>.</summary>
    /// <exception cref="FormatException">The text is not I/N with I from 1 to N.</exception>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out var index)
        && int.TryParse(second, CultureInfo.InvariantCulture, out var count)
        && index >= 1
        && index <= count
            ? new(index, count)
            : throw new FormatException("A shard is I/N with I from 1 to N, as in 3/8.");

    /// <summary>As in <c>3/8</c>.</summary>
    public override string ToString() => $"{Index}/{Count}";

    /// <summary>
    /// The shard's replications. Each cell is dealt round the shards, so that their loads are alike, and the cells take
    /// turns, so that an unfinished study has figures for all of them.
    /// </summary>
    internal IEnumerable<(int Cell, int Number)> Places(Study study) =>
        from number in Enumerable.Range(0, study.Replications)
        from cell in Enumerable.Range(0, study.Cells.Count)
        where (((long)cell * study.Replications) + number) % Count == Index - 1
        select (cell, number);
}
