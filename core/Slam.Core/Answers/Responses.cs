namespace Slam.Core;

/// <summary>
/// Right, wrong and missing answers: one row a person, one column for each row of Q. Immutable; equal by content.
/// A weight is a frequency: weight 2 equals a repeated row, and the sample size N is the sum of the weights.
/// </summary>
public sealed record Responses
{
    /// <summary>
    /// Takes over the arrays, which may be longer than needed. A right answer must count as answered.
    /// </summary>
    internal Responses(int personCount, int itemCount, ulong[] right, ulong[]? answered, double[]? weights)
    {
        (PersonCount, ItemCount, RowWords) = (personCount, itemCount, Bits.Words(itemCount));
        RightBits = right;
        AnsweredBits = answered is not null && AnyMissing(answered) ? answered : null;
        Weights = weights is not null && weights.AsSpan(0, personCount).ContainsAnyExcept(1.0) ? weights : null;
        TotalWeight = Weights?.Take(personCount).Sum() ?? personCount;
    }

    /// <summary>The code of a missing answer in rows of numbers, -1.</summary>
    public static int Missing => -1;

    /// <summary>The number of rows.</summary>
    public int PersonCount { get; }

    /// <summary>The number of items, J.</summary>
    public int ItemCount { get; }

    /// <summary>The sum of the weights.</summary>
    public double TotalWeight { get; }

    /// <summary>Whether any answer is missing.</summary>
    public bool HasMissing => AnsweredBits is not null;

    internal int RowWords { get; }

    internal ulong[] RightBits { get; }

    /// <summary>Null when nothing is missing.</summary>
    internal ulong[]? AnsweredBits { get; }

    /// <summary>Null when every weight is 1.</summary>
    internal double[]? Weights { get; }

    /// <summary>The responses with these rows of 0, 1 and <see cref="Missing"/>.</summary>
    public static Responses FromRows(IEnumerable<int[]> rows)
    {
        var all = ValueList.From(rows);
        Require.That(all.Count > 0, nameof(rows), "Give at least one row.");
        var items = Require.InRange(all[0].Length, 1, Limits.Items, "The length of a row");
        var words = Bits.Words(items);
        var (right, answered) = (new ulong[all.Count * words], new ulong[all.Count * words]);
        for (var i = 0; i < all.Count; i++)
        {
            if (all[i].Length != items || all[i].AsSpan().ContainsAnyExceptInRange(Missing, 1))
            {
                throw new ArgumentException($"Row {i} must hold {items} values, each 0, 1 or -1.", nameof(rows));
            }

            for (var j = 0; j < items; j++)
            {
                right[(i * words) + (j >> 6)] |= (all[i][j] == 1 ? 1UL : 0) << j;
                answered[(i * words) + (j >> 6)] |= (all[i][j] != Missing ? 1UL : 0) << j;
            }
        }

        return new(all.Count, items, right, answered, null);
    }

    /// <summary>These responses with one non-negative weight a person.</summary>
    public Responses WithWeights(IEnumerable<double> weights)
    {
        double[] all = [.. weights];
        Require.That(
            all.Length == PersonCount
                && all.All(weight => weight >= 0)
                && all.Sum() is > 0 and < double.PositiveInfinity,
            nameof(weights),
            $"Give {PersonCount} finite weights, none negative and not all zero."
        );
        return new(PersonCount, ItemCount, RightBits, AnsweredBits, all);
    }

    /// <summary>The rows at these indices, which may repeat, with their weights.</summary>
    public Responses SelectPersons(IEnumerable<int> persons)
    {
        int[] chosen = [.. persons.Select(person => Require.Index(person, PersonCount))];
        Require.That(chosen.Length > 0, nameof(persons), "Choose at least one person.");
        return Gather(chosen, Weights is null ? null : [.. chosen.Select(Weight)]);
    }

    /// <summary>1, 0 or <see cref="Missing"/>.</summary>
    public int Answer(int person, int item)
    {
        Require.Index(person, PersonCount);
        Require.Index(item, ItemCount);
        return HasMissing && Bits.Get(Answered(person), item) == 0 ? Missing : Bits.Get(Right(person), item);
    }

    /// <summary>A person's answers, as a new array.</summary>
    public int[] Row(int person) => [.. Enumerable.Range(0, ItemCount).Select(item => Answer(person, item))];

    /// <summary>A person's weight.</summary>
    public double Weight(int person) => Weights?[Require.Index(person, PersonCount)] ?? 1;

    /// <inheritdoc/>
    public bool Equals(Responses? other) =>
        other is not null
        && (PersonCount, ItemCount) == (other.PersonCount, other.ItemCount)
        && Enumerable
            .Range(0, PersonCount)
            .All(i =>
                Right(i).SequenceEqual(other.Right(i))
                && Answered(i).SequenceEqual(other.Answered(i))
                && Weight(i) == other.Weight(i)
            );

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(PersonCount, ItemCount, TotalWeight);

    internal ReadOnlySpan<ulong> Right(int person) => RightBits.AsSpan(person * RowWords, RowWords);

    /// <summary>Empty when nothing is missing anywhere.</summary>
    internal ReadOnlySpan<ulong> Answered(int person) =>
        AnsweredBits is null ? [] : AnsweredBits.AsSpan(person * RowWords, RowWords);

    /// <summary>Whether a person has a positive weight and at least one answer.</summary>
    internal bool IsInformative(int person) =>
        Weight(person) > 0 && (!HasMissing || Answered(person).ContainsAnyExcept(0UL));

    internal Responses Gather(ReadOnlySpan<int> persons, double[]? weights)
    {
        var right = new ulong[persons.Length * RowWords];
        var answered = HasMissing ? new ulong[right.Length] : null;
        for (var i = 0; i < persons.Length; i++)
        {
            Right(persons[i]).CopyTo(right.AsSpan(i * RowWords));
            Answered(persons[i]).CopyTo(answered is null ? [] : answered.AsSpan(i * RowWords));
        }

        return new(persons.Length, ItemCount, right, answered, weights);
    }

    private bool AnyMissing(ulong[] answered)
    {
        for (var w = 0; w < RowWords; w++)
        {
            var full = Bits.Mask(ItemCount, w);
            for (var i = 0; i < PersonCount; i++)
            {
                if (answered[(i * RowWords) + w] != full)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
