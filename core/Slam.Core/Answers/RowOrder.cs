namespace Slam.Core;

/// <summary>
/// Orders persons by a hash of their answers. That brings equal rows together, yet scatters similar ones, which would
/// stall the E-step's stores.
/// </summary>
internal static class RowOrder
{
    /// <summary>The persons who have an answer and a positive weight, and the starts of runs that share no row.</summary>
    public static (int[] Persons, int[] Starts) Of(Responses responses, BlockMap map) =>
        Ranking.Sorted(
            responses.PersonCount,
            person => responses.IsInformative(person) ? (byte)(Hash(responses, person) >> 56) : -1,
            person => Hash(responses, person),
            map
        );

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
