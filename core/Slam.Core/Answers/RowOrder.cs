namespace Slam.Core;

/// <summary>
/// Orders persons by a hash of their answers. That brings equal rows together, yet scatters similar ones, which would
/// stall the E-step's stores.
/// </summary>
internal static class RowOrder
{
    private const int GroupBits = 8;

    /// <summary>The persons who have an answer and a positive weight, and the starts of runs that share no row.</summary>
    public static (int[] Persons, int[] Starts) Of(Responses responses, BlockMap map) =>
        Ranking.Sorted(
            responses.PersonCount,
            person => responses.IsInformative(person) ? (byte)(Hash(responses, person) >> 56) : -1,
            person => Hash(responses, person),
            map
        );

    /// <summary>
    /// One person for each different row of each group, with the weight of all who gave it, in an order that depends on the
    /// rows alone. A log is not spread out into bits for this.
    /// </summary>
    public static (int[] Persons, double[] Weights) Distinct(Responses responses)
    {
        var (hashes, groups) = (new ulong[responses.PersonCount], responses.Groups.Members.Items);
        for (var person = 0; person < hashes.Length; person++)
        {
            hashes[person] = HashOfGiven(responses, person) << GroupBits;
        }

        // The low bits keep groups apart, in an order that follows from their answers and not from their names.
        var marks = new double[responses.Groups.Names.Count];
        for (var person = 0; person < groups.Length; person++)
        {
            marks[groups[person]] += responses.Weight(person) * (hashes[person] >> 40);
        }

        double[] ranked = [.. marks.Order()];
        var ranks = marks
            .Select((mark, g) => Array.IndexOf(ranked, mark) + marks.Take(g).Count(other => other == mark))
            .ToArray();
        for (var person = 0; person < groups.Length; person++)
        {
            hashes[person] |= (uint)ranks[groups[person]];
        }

        var (order, _) = Ranking.Sorted(
            hashes.Length,
            person => responses.IsInformative(person) ? (byte)(hashes[person] >> 56) : -1,
            person => hashes[person],
            BlockMap.Sequential
        );
        var (count, weights) = (0, new double[order.Length]);
        foreach (var person in order)
        {
            if (count == 0 || hashes[person] != hashes[order[count - 1]] || !Same(responses, person, order[count - 1]))
            {
                order[count++] = person;
            }

            weights[count - 1] += responses.Weights?[person] ?? 1;
        }

        return (order[..count], weights[..count]);
    }

    /// <summary>Whether two persons gave the same answers.</summary>
    public static bool Same(Responses responses, int first, int second) =>
        responses.IsSparse
            ? responses.Lists.Of(first).SequenceEqual(responses.Lists.Of(second))
            : responses.Right(first).SequenceEqual(responses.Right(second))
                && responses.Answered(first).SequenceEqual(responses.Answered(second));

    // Words without an answer add nothing, so lists and bits give the same value.
    private static ulong HashOfGiven(Responses responses, int person)
    {
        static ulong Of(int word, ulong right, ulong answered) =>
            answered == 0 ? 0 : RandomStream.Mix(RandomStream.Mix(answered + RandomStream.Mix((ulong)word)) + right);
        var hash = 0UL;
        if (responses.IsSparse)
        {
            var (word, rights, given) = (0, 0UL, 0UL);
            foreach (var code in responses.Lists.Of(person))
            {
                if (code >> 7 != word)
                {
                    (hash, word, rights, given) = (hash + Of(word, rights, given), code >> 7, 0, 0);
                }

                (rights, given) = (rights | ((ulong)(code & 1) << (code >> 1)), given | (1UL << (code >> 1)));
            }

            return hash + Of(word, rights, given);
        }

        var right = responses.Right(person);
        var answered = responses.Answered(person);
        for (var w = 0; w < right.Length; w++)
        {
            hash += Of(w, right[w], answered.IsEmpty ? Bits.Mask(responses.ItemCount, w) : answered[w]);
        }

        return hash;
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
}
