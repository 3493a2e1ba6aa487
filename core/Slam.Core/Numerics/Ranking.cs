using System.Buffers;

namespace Slam.Core;

/// <summary>Sorts many indices by dealing them into buckets, each of which is then sorted within the cache.</summary>
internal static class Ranking
{
    /// <summary>The number of buckets.</summary>
    public const int Buckets = 256;

    private const int BlockSize = 1 << 14;

    // Up to this many are sorted before another thread could help.
    private const int Few = 4096;

    /// <summary>The indices below a count, by rising key.</summary>
    public static int[] Rising(int count, Func<int, double> keyOf, BlockMap map)
    {
        // Evenly spaced keys mark off buckets of about equal size.
        const int Marks = 31;
        var marks =
            count > Few
                ? Enumerable.Range(1, Marks).Select(m => keyOf((int)((long)count * m / (Marks + 1)))).Order().ToArray()
                : [];
        int BucketOf(int index)
        {
            var (key, below) = (keyOf(index), 0);
            foreach (var mark in marks)
            {
                below += mark < key ? 1 : 0;
            }

            return below;
        }

        return Sorted(count, BucketOf, keyOf, map).Order;
    }

    /// <summary>The indices by bucket and then by key, and where each bucket starts. Those of bucket −1 are left out.</summary>
    public static (int[] Order, int[] Starts) Sorted<TKey>(
        int count,
        Func<int, int> bucketOf,
        Func<int, TKey> keyOf,
        BlockMap map
    )
    {
        var (buckets, blocks) = (GC.AllocateUninitializedArray<short>(count), (count + BlockSize - 1) / BlockSize);
        int End(int block) => (int)Math.Min(count, (block + 1L) * BlockSize);
        var places = map.Map(blocks, block =>
        {
            var sizes = new int[Buckets + 1];
            for (int i = block * BlockSize, end = End(block); i < end; i++)
            {
                sizes[(buckets[i] = (short)bucketOf(i)) + 1]++;
            }

            return sizes;
        });
        var (starts, total) = (new int[Buckets + 1], 0);
        for (var bucket = 1; bucket <= Buckets; starts[bucket++] = total)
        {
            foreach (var own in places)
            {
                (own[bucket], total) = (total, total + own[bucket]);
            }
        }

        var order = GC.AllocateUninitializedArray<int>(total);
        map.Run(blocks, block =>
        {
            var next = places[block];
            for (int i = block * BlockSize, end = End(block); i < end; i++)
            {
                if (buckets[i] >= 0)
                {
                    order[next[buckets[i] + 1]++] = i;
                }
            }
        });
        map.Run(Buckets, worthSharing: count > Few, bucket =>
        {
            var members = order.AsSpan(starts[bucket]..starts[bucket + 1]);
            var keys = ArrayPool<TKey>.Shared.Rent(members.Length);
            for (var at = 0; at < members.Length; at++)
            {
                keys[at] = keyOf(members[at]);
            }

            keys.AsSpan(0, members.Length).Sort(members);
            ArrayPool<TKey>.Shared.Return(keys);
        });
        return (order, starts);
    }
}
