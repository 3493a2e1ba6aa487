using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Tells data sets apart; it is no guard against forgery. Saved fits hold these hashes, so the bytes hashed must never
/// change. XXH128 is used because SHA-256 would load the system's cryptography library on every run.
/// </summary>
internal static class ContentHash
{
    public static string Of(Responses responses, QMatrix q)
    {
        var hash = Start(responses);
        var words = responses.PersonCount * responses.RowWords;
        Append<ulong>(hash, responses.RightBits.AsSpan(0, words));
        Append<ulong>(hash, responses.AnsweredBits is { } answered ? answered.AsSpan(0, words) : []);
        foreach (var row in q.Rows)
        {
            Append<ulong>(hash, row.Words);
        }

        foreach (var name in q.ItemNames.Concat(q.AttributeNames))
        {
            Append<byte>(hash, Encoding.UTF8.GetBytes(name));
        }

        return Text(hash);
    }

    /// <summary>Hashes each item's column on its own, then the sorted results.</summary>
    public static string InAnyItemOrder(Responses responses)
    {
        var (persons, words) = (responses.PersonCount, responses.RowWords);
        var columns = new long[words * 64];
        Span<ulong> square = stackalloc ulong[64];
        foreach (var bits in new[] { responses.RightBits, responses.AnsweredBits }.OfType<ulong[]>())
        {
            for (var tile = 0; tile < Bits.Words(persons) * words; tile++)
            {
                var (first, w) = (tile / words * 64, tile % words);
                for (var i = 0; i < 64; i++)
                {
                    square[i] = first + i < persons ? bits[((first + i) * words) + w] : 0;
                }

                Transpose(square);
                for (var j = 0; j < 64; j++)
                {
                    ref var column = ref columns[(w * 64) + j];
                    column = (long)XxHash64.HashToUInt64(MemoryMarshal.AsBytes(square.Slice(j, 1)), column);
                }
            }
        }

        var hash = Start(responses);
        Array.Sort(columns, 0, responses.ItemCount);
        Append<long>(hash, columns.AsSpan(0, responses.ItemCount));
        return Text(hash);
    }

    /// <summary>Transposes 64 x 64 bits by exchanging ever smaller off-diagonal blocks.</summary>
    private static void Transpose(Span<ulong> rows)
    {
        for (var (size, mask) = (32, 0xFFFF_FFFFUL); size > 0; size >>= 1, mask ^= mask << size)
        {
            for (var row = 0; row < 64; row = (row + size + 1) & ~size)
            {
                var differing = ((rows[row] >> size) ^ rows[row + size]) & mask;
                rows[row] ^= differing << size;
                rows[row + size] ^= differing;
            }
        }
    }

    private static XxHash128 Start(Responses responses)
    {
        var hash = new XxHash128();
        Append<int>(hash, [responses.PersonCount, responses.ItemCount]);
        if (responses.Survey is { Design: var design })
        {
            // The scaled weights can differ in their last digits between machines, and the given ones in their scale.
            var top = design.Weights.DefaultIfEmpty().Max();
            Append<float>(hash, [.. design.Weights.Select(weight => (float)(weight / top))]);
            Append<int>(hash, design.Clusters.Items);
            Append<int>(hash, design.Strata.Items);
            return hash;
        }

        Append<double>(hash, responses.Weights is { } weights ? weights.AsSpan(0, responses.PersonCount) : []);
        return hash;
    }

    private static string Text(XxHash128 hash) => "xxh128:" + Convert.ToHexStringLower(hash.GetCurrentHash());

    private static void Append<T>(XxHash128 hash, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        hash.Append(BitConverter.GetBytes(values.Length));
        hash.Append(MemoryMarshal.AsBytes(values));
    }
}
