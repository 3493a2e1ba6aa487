namespace Slam.Core;

/// <summary>
/// Responses made ready for estimation: persons without an answer or a weight are left out, and equal rows are merged
/// into one weighted row. The order of the persons leaves no trace. Immutable; equal by content.
/// </summary>
public sealed record Sample
{
    internal Sample(Responses rows, int persons, BlockMap map)
    {
        (Rows, Persons) = (rows, persons);
        Codes = new(rows, map);
    }

    /// <summary>The distinct rows, each with the total weight of the persons who gave it.</summary>
    public Responses Rows { get; }

    /// <summary>The number of persons used.</summary>
    public int Persons { get; }

    /// <summary>N: the sum of their weights.</summary>
    public double Size => Rows.TotalWeight;

    internal AnswerCodes Codes { get; }

    /// <summary>The sample of these responses, in which somebody with a positive weight must have an answer.</summary>
    public static Sample From(Responses responses, BlockMap? map = null)
    {
        ArgumentNullException.ThrowIfNull(responses);
        map ??= BlockMap.Sequential;
        var (persons, starts) = RowOrder.Of(responses, map);
        Refusal.Unless(
            persons.Length > 0,
            nameof(responses),
            "At least one person with a positive weight must have an answer."
        );

        // Each run's distinct rows are counted first, so that the runs can then write side by side.
        var (runs, isLarge, firsts) = (starts.Length - 1, persons.Length > 10_000, new int[starts.Length]);
        var isNew = new bool[persons.Length];
        map.Run(runs, isLarge, run =>
        {
            var count = 0;
            for (var at = starts[run]; at < starts[run + 1]; at++)
            {
                isNew[at] = at == starts[run] || !RowOrder.Same(responses, persons[at], persons[at - 1]);
                count += isNew[at] ? 1 : 0;
            }

            firsts[run + 1] = count;
        });
        for (var run = 0; run < runs; run++)
        {
            firsts[run + 1] += firsts[run];
        }

        var (distinct, words) = (firsts[^1], responses.RowWords);
        var (right, weights) = (
            GC.AllocateUninitializedArray<ulong>(distinct * words),
            GC.AllocateUninitializedArray<double>(distinct)
        );
        var answered = responses.HasMissing ? GC.AllocateUninitializedArray<ulong>(right.Length) : null;
        map.Run(runs, isLarge, run =>
        {
            for (int at = starts[run], row = firsts[run] - 1; at < starts[run + 1]; at++)
            {
                if (isNew[at])
                {
                    weights[++row] = 0;
                    responses.Right(persons[at]).CopyTo(right.AsSpan(row * words));
                    responses.Answered(persons[at]).CopyTo(answered is null ? [] : answered.AsSpan(row * words));
                }

                weights[row] += responses.Weights?[persons[at]] ?? 1;
            }
        });
        return new(new(distinct, responses.ItemCount, right, answered, weights), persons.Length, map);
    }

    /// <inheritdoc/>
    public bool Equals(Sample? other) =>
        ReferenceEquals(this, other) || (Persons == other?.Persons && Rows == other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => Rows.GetHashCode();

    /// <summary>
    /// About this many persons drawn in proportion to weight; this sample itself if it has no more rows.
    /// </summary>
    internal Sample Thin(int persons, RandomKey key, BlockMap? map = null)
    {
        if (Rows.PersonCount <= persons)
        {
            return this;
        }

        // One draw from each of as many equal strata of the total weight.
        var random = key.Stream();
        var (own, rows, weights) = (Rows.Weights, new List<int>(persons), new List<double>(persons));
        var (stratum, drawn, passed) = (Size / persons, 0, 0.0);
        var next = random.NextDouble() * stratum;
        for (var i = 0; i < Rows.PersonCount; i++)
        {
            var before = drawn;
            for (passed += own?[i] ?? 1; next < passed; next = (drawn + random.NextDouble()) * stratum)
            {
                drawn++;
            }

            if (drawn > before)
            {
                rows.Add(i);
                weights.Add((drawn - before) * Math.Min(1, stratum));
            }
        }

        return new(Rows.Gather([.. rows], [.. weights]), drawn, map ?? BlockMap.Sequential);
    }
}
