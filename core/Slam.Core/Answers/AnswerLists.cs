using System.Numerics;

namespace Slam.Core;

/// <summary>Only the answers that were given, person by person, so that memory follows their number.</summary>
/// <param name="Starts">Where each person's answers start in <paramref name="Codes"/>, and last where they all end.</param>
/// <param name="Codes">Twice the item, plus 1 if right. Within a person the items rise strictly.</param>
internal sealed record AnswerLists(int[] Starts, int[] Codes)
{
    public int PersonCount => Starts.Length - 1;

    public int Count => Starts[^1];

    public static AnswerLists From(Responses rows)
    {
        var starts = new int[rows.PersonCount + 1];
        for (var i = 0; i < rows.PersonCount; i++)
        {
            starts[i + 1] = checked(starts[i] + rows.AnswerCount(i));
        }

        var (codes, at) = (new int[starts[^1]], 0);
        for (var i = 0; i < rows.PersonCount; i++)
        {
            var right = rows.Right(i);
            var answered = rows.Answered(i);
            for (var w = 0; w < right.Length; w++)
            {
                for (
                    var left = answered.IsEmpty ? Bits.Mask(rows.ItemCount, w) : answered[w];
                    left != 0;
                    left &= left - 1
                )
                {
                    var item = (w << 6) + BitOperations.TrailingZeroCount(left);
                    codes[at++] = (2 * item) + Bits.Get(right, item);
                }
            }
        }

        return new(starts, codes);
    }

    public ReadOnlySpan<int> Of(int person) => Codes.AsSpan(Starts[person], Starts[person + 1] - Starts[person]);

    /// <summary>The items that a person answered, in rising order.</summary>
    public int[] ItemsOf(int person) => Array.ConvertAll(Of(person).ToArray(), code => code >> 1);

    /// <summary>1, 0 or <see cref="Responses.Missing"/>.</summary>
    public int Answer(int person, int item)
    {
        var codes = Of(person);
        var at = codes.BinarySearch(2 * item);
        return at >= 0 ? 0
            : ~at < codes.Length && codes[~at] == (2 * item) + 1 ? 1
            : Responses.Missing;
    }

    public AnswerLists Gather(ReadOnlySpan<int> persons)
    {
        var starts = new int[persons.Length + 1];
        for (var i = 0; i < persons.Length; i++)
        {
            starts[i + 1] = checked(starts[i] + Of(persons[i]).Length);
        }

        var codes = new int[starts[^1]];
        for (var i = 0; i < persons.Length; i++)
        {
            Of(persons[i]).CopyTo(codes.AsSpan(starts[i]));
        }

        return new(starts, codes);
    }

    /// <summary>A row of bits a person: the right answers, and the given ones unless all were.</summary>
    public (ulong[] Right, ulong[]? Answered) ToBits(int items)
    {
        var words = Bits.Words(items);
        if ((long)PersonCount * words > 1 << 28)
        {
            throw new LimitExceededException(
                $"{PersonCount} persons by {items} items are too many to hold as a table, which a list of patterns needs."
            );
        }

        var (right, answered) = (new ulong[PersonCount * words], new ulong[PersonCount * words]);
        for (var i = 0; i < PersonCount; i++)
        {
            foreach (var code in Of(i))
            {
                right[(i * words) + (code >> 7)] |= (ulong)(code & 1) << (code >> 1);
                answered[(i * words) + (code >> 7)] |= 1UL << (code >> 1);
            }
        }

        return (right, Count < (long)PersonCount * items ? answered : null);
    }
}
