using System.Numerics;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// A binary vector over K attributes: the skills a person has (α), or those an item needs (q). Immutable; equal by
/// content and ordered like its bit string, whose first character is the first attribute.
/// </summary>
public sealed record AttributePattern : IComparable<AttributePattern>, IComparable
{
    internal AttributePattern(int length, ulong[] words) => (Length, Words) = (length, words);

    /// <summary>The number of attributes, K.</summary>
    public int Length { get; }

    /// <summary>How many attributes are present.</summary>
    public int Count => Words.Sum(BitOperations.PopCount);

    /// <summary>The indices of the attributes that are present, ascending.</summary>
    public ValueList<int> Attributes
    {
        get
        {
            var present = new List<int>();
            for (var w = 0; w < Words.Length; w++)
            {
                for (var rest = Words[w]; rest != 0; rest &= rest - 1)
                {
                    present.Add((w << 6) + BitOperations.TrailingZeroCount(rest));
                }
            }

            return ValueList.From(present);
        }
    }

    /// <summary>The bits, shared and not copied: never write to them.</summary>
    internal ulong[] Words { get; }

    /// <summary>The pattern without any attribute.</summary>
    public static AttributePattern None(int length) => FromAttributes(length, []);

    /// <summary>The pattern with every attribute.</summary>
    public static AttributePattern All(int length) => None(length).Complement();

    /// <summary>The pattern with exactly the attributes at these indices.</summary>
    public static AttributePattern FromAttributes(int length, IEnumerable<int> attributes)
    {
        ArgumentNullException.ThrowIfNull(attributes);
        var words = new ulong[Bits.Words(Require.InRange(length, 1, Limits.Attributes))];
        foreach (var attribute in attributes)
        {
            Bits.Set(words, Require.Index(attribute, length));
        }

        return new(length, words);
    }

    /// <summary>The pattern with these zeros and ones.</summary>
    public static AttributePattern FromBits(IEnumerable<int> bits)
    {
        var all = ValueList.From(bits);
        Require.That(all.All(bit => bit is 0 or 1), nameof(bits), "A pattern holds only 0 and 1.");
        return FromAttributes(all.Count, Enumerable.Range(0, all.Count).Where(k => all[k] == 1));
    }

    /// <summary>Reads a bit string such as <c>011</c>.</summary>
    public static AttributePattern Parse(string bits) => FromBits(bits.Select(bit => bit - '0'));

    /// <summary>Whether the attribute at this index is present.</summary>
    public bool Has(int attribute) => Bits.Get(Words, Require.Index(attribute, Length)) == 1;

    /// <summary>This pattern with one attribute set or cleared.</summary>
    public AttributePattern With(int attribute, bool present) => Has(attribute) == present ? this : Flip(attribute);

    /// <summary>This pattern with one attribute reversed.</summary>
    public AttributePattern Flip(int attribute)
    {
        ulong[] words = [.. Words];
        words[Require.Index(attribute, Length) >> 6] ^= 1UL << attribute;
        return new(Length, words);
    }

    /// <summary>The attributes of either pattern, α ∨ α′.</summary>
    public AttributePattern Union(AttributePattern other) => Combine(other, static (a, b) => a | b);

    /// <summary>The attributes of both patterns, α ∧ α′.</summary>
    public AttributePattern Intersect(AttributePattern other) => Combine(other, static (a, b) => a & b);

    /// <summary>The attributes of this pattern that the other lacks.</summary>
    public AttributePattern Except(AttributePattern other) => Combine(other, static (a, b) => a & ~b);

    /// <summary>The attributes that this pattern lacks.</summary>
    public AttributePattern Complement() => new(Length, [.. Words.Select((word, w) => ~word & Bits.Mask(Length, w))]);

    /// <summary>Whether this pattern has every attribute of the other, α ⪰ α′.</summary>
    public bool Covers(AttributePattern other) => CountWhere(other, static (a, b) => b & ~a) == 0;

    /// <summary>Whether the patterns share an attribute.</summary>
    public bool Overlaps(AttributePattern other) => CountWhere(other, static (a, b) => a & b) > 0;

    /// <summary>The number of attributes on which the patterns differ.</summary>
    public int DistanceTo(AttributePattern other) => CountWhere(other, static (a, b) => a ^ b);

    /// <summary>The zeros and ones, as a new array.</summary>
    public int[] ToArray() => [.. Enumerable.Range(0, Length).Select(k => Bits.Get(Words, k))];

    /// <summary>The bit string.</summary>
    public override string ToString() => new([.. ToArray().Select(bit => (char)('0' + bit))]);

    /// <inheritdoc/>
    public bool Equals(AttributePattern? other) => Length == other?.Length && Words.AsSpan().SequenceEqual(other.Words);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(Words.AsSpan()));
        return hash.ToHashCode();
    }

    /// <inheritdoc/>
    public int CompareTo(AttributePattern? other)
    {
        if (other is null || other.Length != Length)
        {
            return Length.CompareTo(other?.Length ?? 0);
        }

        var w = Words.AsSpan().CommonPrefixLength(other.Words);
        return w == Words.Length ? 0
            : ((Words[w] >> BitOperations.TrailingZeroCount(Words[w] ^ other.Words[w])) & 1) == 1 ? 1
            : -1;
    }

    int IComparable.CompareTo(object? obj) => CompareTo((AttributePattern?)obj);

    /// <summary>Compares in bit-string order.</summary>
    public static bool operator <(AttributePattern left, AttributePattern right) => left.CompareTo(right) < 0;

    /// <summary>Compares in bit-string order.</summary>
    public static bool operator >(AttributePattern left, AttributePattern right) => left.CompareTo(right) > 0;

    /// <summary>Compares in bit-string order.</summary>
    public static bool operator <=(AttributePattern left, AttributePattern right) => left.CompareTo(right) <= 0;

    /// <summary>Compares in bit-string order; <see cref="Covers"/> is the paper's ⪰.</summary>
    public static bool operator >=(AttributePattern left, AttributePattern right) => left.CompareTo(right) >= 0;

    private AttributePattern Combine(AttributePattern other, Func<ulong, ulong, ulong> combine)
    {
        var words = new ulong[SharedWords(other)];
        for (var w = 0; w < words.Length; w++)
        {
            words[w] = combine(Words[w], other.Words[w]);
        }

        return new(Length, words);
    }

    private int CountWhere(AttributePattern other, Func<ulong, ulong, ulong> combine)
    {
        var count = 0;
        for (var w = SharedWords(other) - 1; w >= 0; w--)
        {
            count += BitOperations.PopCount(combine(Words[w], other.Words[w]));
        }

        return count;
    }

    private int SharedWords(AttributePattern other) =>
        other.Length == Length
            ? Words.Length
            : throw new ArgumentException($"Must have {Length} attributes, but has {other.Length}.", nameof(other));
}
