namespace Slam.Core;

/// <summary>
/// The rows that a sampler runs a chain for. A row of great weight, or one of a small sample, gets several chains that
/// share its weight, so that the sampler's noise stays below the sample's own.
/// </summary>
/// <param name="Responses">All answers.</param>
/// <param name="Rows">Each chain's row.</param>
/// <param name="Weights">Each chain's weight.</param>
internal sealed record ChainRows(Responses Responses, ValueList<int> Rows, ValueList<float> Weights)
{
    // Beyond this many, the persons who share a few rows also share chains.
    private const int MostCopies = 1 << 18;

    private Derived<AnswerBatches?> batches;

    public int Count => Rows.Count;

    /// <summary>The sum of the weights.</summary>
    public double Size { get; } =
        Weights.Items.AsSpan().ContainsAnyExcept(1) ? Weights.Sum(weight => (double)weight) : Weights.Count;

    public long AnswerCount { get; } =
        Responses.HasMissing
            ? Rows.Sum(row => (long)Responses.AnswerCount(row))
            : (long)Rows.Count * Responses.ItemCount;

    /// <summary>
    /// A chain for everybody with an answer and a positive weight, and about as many as given if the persons are fewer.
    /// Neither the order of the rows leaves a trace, nor whether equal ones came repeated or weighted.
    /// </summary>
    public static ChainRows Of(Responses responses, int atLeast = 1000)
    {
        var (persons, totals) = RowOrder.Distinct(responses);
        Require.That(
            persons.Length > 0,
            nameof(responses),
            "At least one person with a positive weight must have an answer."
        );
        var size = totals.Sum();
        var count = Math.Max(
            Math.Max(persons.Length, atLeast),
            Math.Min(size, Math.Max(4.0 * persons.Length, MostCopies))
        );
        var (unit, rows, weights) = (size / count, new List<int>((int)count), new List<float>((int)count));
        for (var at = 0; at < persons.Length; at++)
        {
            var copies = (int)Math.Max(1, Math.Round(totals[at] / unit));
            for (var copy = 0; copy < copies; copy++)
            {
                rows.Add(persons[at]);
                weights.Add((float)(totals[at] / copies));
            }
        }

        return new(responses, ValueList.Own(rows.ToArray()), ValueList.Own(weights.ToArray()));
    }

    /// <summary>Some of the chains.</summary>
    public ChainRows Select(int[] chains) =>
        new(Responses, [.. chains.Select(chain => Rows[chain])], [.. chains.Select(chain => Weights[chain])]);

    /// <summary>One chain from each of this many runs of chains; all of them if they are no more.</summary>
    public ChainRows Thin(int count, RandomKey key)
    {
        if (Count <= count)
        {
            return this;
        }

        var (random, chosen) = (key.Stream(), new int[count]);
        for (var run = 0; run < count; run++)
        {
            var (first, end) = ((int)((long)Count * run / count), (int)((long)Count * (run + 1) / count));
            chosen[run] = first + random.NextInt(end - first);
        }

        // A random part holds no more evidence than as many persons would.
        var (some, unit) = (Select(chosen), (float)Math.Max(1, Size / Count));
        return unit > 1 ? new(Responses, some.Rows, [.. some.Weights.Select(weight => weight / unit)]) : some;
    }

    /// <summary>As many chains as there are, or at most this many, drawn systematically in proportion to their weights.</summary>
    public int[] Evenly(int most, RandomKey key)
    {
        var (chosen, stratum) = (new List<int>(Math.Min(Count, most)), Size / Math.Min(Count, most));
        var (next, passed) = (key.Stream().NextDouble() * stratum, 0.0);
        for (var c = 0; c < Count; c++)
        {
            for (passed += Weights.Items[c]; next < passed; next += stratum)
            {
                chosen.Add(c);
            }
        }

        return [.. chosen];
    }

    /// <summary>The chains' answers in batches, which are made once.</summary>
    public AnswerBatches Batches(BlockMap map) =>
        batches.Value ?? (batches = new(new(Responses, Rows.Items, map))).Value!;

    /// <summary>The chains' rows as responses of their own.</summary>
    public Responses Gather() => Responses.Gather(Rows.Items, [.. Weights.Select(weight => (double)weight)]);
}
