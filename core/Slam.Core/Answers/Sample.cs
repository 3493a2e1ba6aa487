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
        var persons = RowOrder.Of(responses, map);
        Refusal.Unless(
            persons.Length > 0,
            nameof(responses),
            "At least one person with a positive weight must have an answer."
        );

        // Merged in place, in arrays that this method has just made.
        var (rows, weights, distinct) = (responses.Gather(persons, null), new double[persons.Length], 0);
        var (right, answered, words) = (rows.RightBits, rows.AnsweredBits, rows.RowWords);
        for (var at = 0; at < persons.Length; at++)
        {
            if (at == 0 || !SameRow(rows, at, distinct - 1))
            {
                rows.Right(at).CopyTo(right.AsSpan(distinct * words));
                rows.Answered(at).CopyTo(answered is null ? [] : answered.AsSpan(distinct * words));
                distinct++;
            }

            weights[distinct - 1] += responses.Weights?[persons[at]] ?? 1;
        }

        return new(new(distinct, rows.ItemCount, right, answered, weights), persons.Length, map);
    }

    /// <inheritdoc/>
    public bool Equals(Sample? other) =>
        ReferenceEquals(this, other) || (Persons == other?.Persons && Rows == other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => Rows.GetHashCode();

    /// <summary>
    /// About this many persons drawn in proportion to weight; this sample itself if it has no more rows.
    /// </summary>
    internal Sample Thin(int persons, RandomKey key)
    {
        if (Rows.PersonCount <= persons)
        {
            return this;
        }

        // One draw from each of as many equal strata of the total weight.
        var random = key.Stream();
        var (rows, weights) = (new List<int>(), new List<double>());
        var (stratum, drawn, passed) = (Size / persons, 0, 0.0);
        var next = random.NextDouble() * stratum;
        for (var i = 0; i < Rows.PersonCount; i++)
        {
            var before = drawn;
            for (passed += Rows.Weight(i); next < passed; next = (drawn + random.NextDouble()) * stratum)
            {
                drawn++;
            }

            if (drawn > before)
            {
                rows.Add(i);
                weights.Add((drawn - before) * Math.Min(1, stratum));
            }
        }

        return new(Rows.Gather([.. rows], [.. weights]), drawn, BlockMap.Sequential);
    }

    private static bool SameRow(Responses responses, int first, int second) =>
        responses.Right(first).SequenceEqual(responses.Right(second))
        && responses.Answered(first).SequenceEqual(responses.Answered(second));
}
