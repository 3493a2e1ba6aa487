using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The part of a network that one person's answers bear on: the attributes of the answered items, and their ancestors. The
/// others are summed out, so time follows the answers. Answers to items with the same requirements form one bundle, and the
/// states of all bundles are numbered in a row. A working buffer of one thread.
/// </summary>
internal sealed class PersonGraph(ItemCells cells, Network network, bool withAllEdges)
{
    private readonly int[] degrees = new int[network.AttributeCount];
    private readonly int[] ranks = Ranks(network);
    private readonly ulong[] marked = new ulong[Bits.Words(network.AttributeCount)];
    private readonly int[] linked = [.. network.Order.Where(k => withAllEdges && network.Nodes[k].Parents.Count > 0)];
    private readonly int[] twins = cells.Twins;
    private int[] items = [];
    private int[] loaded = [];

    // An open hash table from a twin to its bundle + 1, since a log has too many items for a table of them all.
    private int[] found = [];

    /// <summary>Each answer's cell when no attribute is held.</summary>
    public int[] FirstCells { get; private set; } = [];

    public int AnswerCount { get; private set; } = -1;

    /// <summary>Each answer's bundle.</summary>
    public int[] BundleOf { get; private set; } = [];

    public Bundle[] Bundles { get; private set; } = [];

    public int BundleCount { get; private set; }

    /// <summary>The states of all bundles together.</summary>
    public int StateCount { get; private set; }

    /// <summary>The attributes that are sampled, each after its parents.</summary>
    public int[] Attributes { get; private set; } = new int[network.AttributeCount];

    public int AttributeCount { get; private set; }

    /// <summary>Where the entries of each place in <see cref="Attributes"/> start.</summary>
    public int[] Starts { get; private set; } = new int[network.AttributeCount + 1];

    public Entry[] Entries { get; private set; } = [];

    public int ItemOf(int answer) => loaded[answer];

    public PersonGraph Load(Responses responses, int person)
    {
        var count = responses.AnswerCount(person);
        if (items.Length < count)
        {
            (items, loaded, FirstCells, AnswerCount) = (new int[2 * count], new int[2 * count], new int[2 * count], -1);
            (BundleOf, Bundles, found) = (new int[2 * count], new Bundle[2 * count], new int[16 * count]);
        }

        Read(responses, person);

        // Complete data and booklets repeat their items from person to person.
        if (count != AnswerCount || !items.AsSpan(0, count).SequenceEqual(loaded.AsSpan(0, count)))
        {
            (items, loaded, AnswerCount) = (loaded, items, count);
            Gather();
            Link();
        }

        return this;
    }

    /// <summary>A copy of the present person's graph, into which nobody may be loaded.</summary>
    public PersonGraph Kept()
    {
        var copy = (PersonGraph)MemberwiseClone();
        (copy.loaded, copy.FirstCells, copy.BundleOf) = (
            loaded[..AnswerCount],
            FirstCells[..AnswerCount],
            BundleOf[..AnswerCount]
        );
        (copy.Bundles, copy.Entries) = (Bundles[..BundleCount], Entries[..Starts[AttributeCount]]);
        (copy.Attributes, copy.Starts) = (Attributes[..AttributeCount], Starts[..(AttributeCount + 1)]);
        return copy;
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

    private void Gather()
    {
        var table = found.AsSpan(0, (int)BitOperations.RoundUpToPowerOf2(4 * (uint)AnswerCount));
        var (bundles, bundleOf, count, states) = (Bundles, BundleOf, 0, 0);
        table.Clear();
        for (var answer = 0; answer < AnswerCount; answer++)
        {
            var twin = twins[loaded[answer]];
            var at = (int)(((uint)twin * 0x9E3779B9 * (ulong)table.Length) >> 32);
            while (table[at] > 0 && bundles[table[at] - 1].Item != twin)
            {
                at = (at + 1) & (table.Length - 1);
            }

            if (table[at] == 0)
            {
                bundles[count] = new(twin, states, cells.StateCount(twin));
                (table[at], states) = (++count, states + cells.StateCount(twin));
            }

            bundleOf[answer] = table[at] - 1;
        }

        (BundleCount, StateCount) = (count, states);
    }

    private void Link()
    {
        var total = 0;
        foreach (var bundle in Bundles.AsSpan(0, BundleCount))
        {
            foreach (var link in cells.LinksOf(bundle.Item))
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
                AttributeCount++;
            }
        }

        for (var b = 0; b < BundleCount; b++)
        {
            foreach (var link in cells.LinksOf(Bundles[b].Item))
            {
                Entries[degrees[link.Attribute]++] = new(b, link.Stride >> 1);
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

    /// <summary>An item that stands for some answers, and their states.</summary>
    internal readonly record struct Bundle(int Item, int FirstState, int StateCount);

    /// <summary>A bundle that an attribute bears on, and by how many states holding the attribute moves it.</summary>
    internal readonly record struct Entry(int Bundle, int Stride);
}
