using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The part of a network that one person's answers bear on: the attributes of the answered items, and their ancestors. The
/// others are summed out, so time follows the answers. A working buffer of one thread.
/// </summary>
internal sealed class PersonGraph(ItemCells cells, Network network, bool withAllEdges)
{
    private readonly int[] degrees = new int[network.AttributeCount];
    private readonly int[] ranks = Ranks(network);
    private readonly ulong[] marked = new ulong[Bits.Words(network.AttributeCount)];
    private readonly int[] linked = [.. network.Order.Where(k => withAllEdges && network.Nodes[k].Parents.Count > 0)];
    private int[] items = [];
    private int[] loaded = [];

    /// <summary>Each answer's cell when no attribute is held.</summary>
    public int[] FirstCells { get; private set; } = [];

    public int AnswerCount { get; private set; } = -1;

    /// <summary>The attributes that are sampled, each after its parents.</summary>
    public int[] Attributes { get; } = new int[network.AttributeCount];

    public int AttributeCount { get; private set; }

    /// <summary>The place of each sampled attribute in <see cref="Attributes"/>.</summary>
    public int[] Places { get; } = new int[network.AttributeCount];

    /// <summary>Where the entries of each place in <see cref="Attributes"/> start.</summary>
    public int[] Starts { get; } = new int[network.AttributeCount + 1];

    public Entry[] Entries { get; private set; } = [];

    public int ItemOf(int answer) => loaded[answer];

    public void Load(Responses responses, int person)
    {
        var count = responses.AnswerCount(person);
        if (items.Length < count)
        {
            (items, loaded, FirstCells, AnswerCount) = (new int[2 * count], new int[2 * count], new int[2 * count], -1);
        }

        Read(responses, person);

        // Complete data and booklets repeat their items from person to person.
        if (count != AnswerCount || !items.AsSpan(0, count).SequenceEqual(loaded.AsSpan(0, count)))
        {
            (items, loaded, AnswerCount) = (loaded, items, count);
            Link();
        }
    }

    private static int[] Ranks(Network network)
    {
        var ranks = new int[network.AttributeCount];
        foreach (var (rank, k) in network.Order.Index())
        {
            ranks[k] = rank;
        }

        return ranks;
    }

    private void Read(Responses responses, int person)
    {
        var (firsts, own, read, at) = (cells.FirstCells, FirstCells, items, 0);
        if (responses.IsSparse)
        {
            foreach (var code in responses.Lists.Of(person))
            {
                (read[at], own[at]) = (code >> 1, firsts[code >> 1] + (code & 1));
                at++;
            }

            return;
        }

        var right = responses.Right(person);
        var answered = responses.Answered(person);
        for (var w = 0; w < right.Length; w++)
        {
            var word = right[w];
            for (
                var left = answered.IsEmpty ? Bits.Mask(responses.ItemCount, w) : answered[w];
                left != 0;
                left &= left - 1, at++
            )
            {
                var item = (w << 6) + BitOperations.TrailingZeroCount(left);
                (read[at], own[at]) = (item, firsts[item] + (int)((word >> item) & 1));
            }
        }
    }

    private void Link()
    {
        var total = 0;
        foreach (var item in loaded.AsSpan(0, AnswerCount))
        {
            foreach (var link in cells.LinksOf(item))
            {
                total++;
                if (degrees[link.Attribute]++ == 0)
                {
                    Mark(link.Attribute);
                }
            }
        }

        foreach (var k in linked)
        {
            Mark(k);
        }

        // A counting sort: the degrees become each attribute's next free entry, and end as zeros.
        (AttributeCount, Entries) = (0, Entries.Length < total ? new Entry[2 * total] : Entries);
        for (var w = 0; w < marked.Length; w++)
        {
            for (; marked[w] != 0; marked[w] &= marked[w] - 1)
            {
                var k = Attributes[AttributeCount] = network.Order.Items[
                    (w << 6) + BitOperations.TrailingZeroCount(marked[w])
                ];
                (Starts[AttributeCount + 1], degrees[k]) = (
                    Starts[AttributeCount] + degrees[k],
                    Starts[AttributeCount]
                );
                Places[k] = AttributeCount++;
            }
        }

        for (var answer = 0; answer < AnswerCount; answer++)
        {
            foreach (var link in cells.LinksOf(loaded[answer]))
            {
                Entries[degrees[link.Attribute]++] = new(answer, link.Step);
            }
        }

        foreach (var k in Attributes.AsSpan(0, AttributeCount))
        {
            degrees[k] = 0;
        }
    }

    private void Mark(int k)
    {
        if (Bits.Get(marked, ranks[k]) == 0)
        {
            Bits.Set(marked, ranks[k]);
            foreach (var parent in network.Nodes.Items[k].Parents.Items)
            {
                Mark(parent);
            }
        }
    }

    /// <summary>An answer that an attribute bears on, and by how many cells holding the attribute moves it.</summary>
    internal readonly record struct Entry(int Answer, int Step);
}
