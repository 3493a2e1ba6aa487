namespace Slam.Core;

/// <summary>
/// Responses made ready for estimation: persons without an answer or a weight are left out, and equal rows are merged
/// into one weighted row. The order of the persons leaves no trace. Immutable; equal by content.
/// </summary>
public sealed record Sample
{
    internal Sample(Responses rows, int persons)
    {
        (Rows, Persons) = (rows, persons);
        Codes = new(rows);
    }

    /// <summary>The distinct rows, each with the total weight of the persons who gave it.</summary>
    public Responses Rows { get; }

    /// <summary>The number of persons used.</summary>
    public int Persons { get; }

    /// <summary>N: the sum of their weights.</summary>
    public double Size => Rows.TotalWeight;

    internal AnswerCodes Codes { get; }

    /// <summary>The sample of these responses, in which somebody with a positive weight must have an answer.</summary>
    public static Sample From(Responses responses)
    {
        ArgumentNullException.ThrowIfNull(responses);
        var (persons, hashes, used) = (new int[responses.PersonCount], new ulong[responses.PersonCount], 0);
        for (var i = 0; i < persons.Length; i++)
        {
            if (responses.IsInformative(i))
            {
                (persons[used], hashes[used]) = (i, Hash(responses, i));
                used++;
            }
        }

        Require.That(used > 0, nameof(responses), "At least one person with a positive weight must have an answer.");

        // Hash order brings equal rows together, yet scatters similar ones, which would stall the kernel's stores.
        hashes.AsSpan(0, used).Sort(persons.AsSpan(0, used));
        var (weights, distinct) = (new double[used], 0);
        for (var at = 0; at < used; at++)
        {
            var person = persons[at];
            if (at == 0 || hashes[at] != hashes[at - 1] || !SameRow(responses, person, persons[distinct - 1]))
            {
                persons[distinct++] = person;
            }

            weights[distinct - 1] += responses.Weight(person);
        }

        return new(
            responses.Gather(persons.AsSpan(0, distinct), distinct < used / 2 ? weights[..distinct] : weights),
            used
        );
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

        return new(Rows.Gather([.. rows], [.. weights]), drawn);
    }

    private static ulong Hash(Responses responses, int person)
    {
        var hash = 0UL;
        var right = responses.Right(person);
        var answered = responses.Answered(person);
        for (var w = 0; w < right.Length; w++)
        {
            var missing = answered.IsEmpty ? 0 : ~answered[w] & Bits.Mask(responses.ItemCount, w);
            hash = RandomStream.Mix(RandomStream.Mix(hash + right[w] + 1) + missing);
        }

        return hash;
    }

    private static bool SameRow(Responses responses, int first, int second) =>
        responses.Right(first).SequenceEqual(responses.Right(second))
        && responses.Answered(first).SequenceEqual(responses.Answered(second));
}
