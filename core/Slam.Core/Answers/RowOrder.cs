using System.Buffers;

namespace Slam.Core;

/// <summary>
/// Orders persons by a hash of their answers. That brings equal rows together, yet scatters similar ones, which would
/// stall the E-step's stores.
/// </summary>
internal static class RowOrder
{
    // Persons are dealt into buckets by the hash's first bits, and each bucket is then sorted within the cache.
    private const int BucketBits = 8;

    /// <summary>The persons who have an answer and a positive weight.</summary>
    public static int[] Of(Responses responses, BlockMap map)
    {
        var (buckets, starts) = (new byte[responses.PersonCount], new int[(1 << BucketBits) + 1]);
        for (var i = 0; i < buckets.Length; i++)
        {
            buckets[i] = (byte)(Hash(responses, i) >> (64 - BucketBits));
            starts[buckets[i] + 1] += responses.IsInformative(i) ? 1 : 0;
        }

        for (var bucket = 1; bucket < starts.Length; bucket++)
        {
            starts[bucket] += starts[bucket - 1];
        }

        var (persons, next) = (new int[starts[^1]], starts.ToArray());
        for (var i = 0; i < buckets.Length; i++)
        {
            if (responses.IsInformative(i))
            {
                persons[next[buckets[i]]++] = i;
            }
        }

        map.Run(1 << BucketBits, bucket =>
        {
            var members = persons.AsSpan(starts[bucket]..starts[bucket + 1]);
            var hashes = ArrayPool<ulong>.Shared.Rent(members.Length);
            for (var at = 0; at < members.Length; at++)
            {
                hashes[at] = Hash(responses, members[at]);
            }

            hashes.AsSpan(0, members.Length).Sort(members);
            ArrayPool<ulong>.Shared.Return(hashes);
        });
        return persons;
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
