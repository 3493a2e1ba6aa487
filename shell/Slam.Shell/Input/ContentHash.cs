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
        if (responses.Log?.Answered() is { } log)
        {
            Append<int>(hash, log.Starts.Items);
            Append<int>(hash, log.Codes.Items);
            Append<double>(hash, log.Times.Items);
        }
        else if (IsBeyondTables(responses))
        {
            Append<int>(hash, responses.Lists.Starts);
            Append<int>(hash, responses.Lists.Codes.AsSpan(0, responses.Lists.Count));
        }
        else
        {
            foreach (var answered in new[] { false, true })
            {
                hash.Append(
                    BitConverter.GetBytes(
                        answered && !responses.HasMissing ? 0 : responses.PersonCount * responses.RowWords
                    )
                );
                foreach (var band in Bands(responses, answered))
                {
                    hash.Append(MemoryMarshal.AsBytes(band.Span));
                }
            }
        }

        foreach (var row in q.Rows)
        {
            Append<ulong>(hash, row.Words);
        }

        foreach (var name in q.ItemNames.Concat(q.AttributeNames).Concat(responses.Groups.Names))
        {
            Append<byte>(hash, Encoding.UTF8.GetBytes(name));
        }

        hash.Append(MemoryMarshal.AsBytes<int>(responses.Groups.Members.Items));
        if (responses.Occasions is { AreSeveral: true } occasions)
        {
            Append<int>(hash, [.. occasions.Members, .. occasions.Persons]);
        }
        return Text(hash);
    }

    /// <summary>Hashes each item's column on its own, then the sorted results.</summary>
    public static string InAnyItemOrder(Responses responses)
    {
        var columns =
            responses.Log is { } log ? ColumnsOfLog(log.Answered(), responses.ItemCount)
            : IsBeyondTables(responses) ? ColumnsOfLists(responses)
            : ColumnsOfBits(responses);
        var hash = Start(responses);
        Array.Sort(columns, 0, responses.ItemCount);
        Append<long>(hash, columns.AsSpan(0, responses.ItemCount));
        return Text(hash);
    }

    /// <summary>Logs too large for a table of bits are hashed by their answers, and all other data as that table.</summary>
    private static bool IsBeyondTables(Responses responses) =>
        (long)responses.PersonCount * responses.RowWords > 1 << 27;

    private static long[] ColumnsOfLog(AnswerLog log, int items)
    {
        var columns = new long[items];
        foreach (var (at, code) in log.Codes.Index())
        {
            columns[code >> 1] = Chain(columns[code >> 1], (2UL * (uint)at) + (uint)(code & 1));
        }

        return columns;
    }

    private static long[] ColumnsOfLists(Responses responses)
    {
        var columns = new long[responses.ItemCount];
        for (var i = 0; i < responses.PersonCount; i++)
        {
            foreach (var code in responses.Lists.Of(i))
            {
                columns[code >> 1] = Chain(columns[code >> 1], (2UL * (uint)i) + (uint)(code & 1));
            }
        }

        return columns;
    }

    private static long[] ColumnsOfBits(Responses responses)
    {
        var words = responses.RowWords;
        var columns = new long[words * 64];
        Span<ulong> square = stackalloc ulong[64];
        foreach (var band in Bands(responses, answered: false).Concat(Bands(responses, answered: true)))
        {
            var bits = band.Span;
            for (var w = 0; w < words; w++)
            {
                for (var i = 0; i < 64; i++)
                {
                    square[i] = i * words < bits.Length ? bits[(i * words) + w] : 0;
                }

                Transpose(square);
                for (var j = 0; j < 64; j++)
                {
                    columns[(w * 64) + j] = Chain(columns[(w * 64) + j], square[j]);
                }
            }
        }

        return columns;
    }

    private static long Chain(long column, ulong word) =>
        (long)XxHash64.HashToUInt64(MemoryMarshal.AsBytes(new ReadOnlySpan<ulong>(in word)), column);

    /// <summary>
    /// The bits of the right or of the given answers, 64 persons at a time; none of the latter if all were given. Lists
    /// are spread into one buffer, so that the whole table never exists.
    /// </summary>
    private static IEnumerable<ReadOnlyMemory<ulong>> Bands(Responses responses, bool answered)
    {
        var words = responses.RowWords;
        var buffer = new ulong[responses.IsSparse ? 64 * words : 0];
        for (var first = 0; first < responses.PersonCount && (responses.HasMissing || !answered); first += 64)
        {
            var count = Math.Min(64, responses.PersonCount - first);
            Array.Clear(buffer);
            for (var i = 0; i < count && responses.IsSparse; i++)
            {
                foreach (var code in responses.Lists.Of(first + i))
                {
                    buffer[(i * words) + (code >> 7)] |= (answered ? 1 : (ulong)(code & 1)) << (code >> 1);
                }
            }

            yield return responses.IsSparse
                ? buffer.AsMemory(0, count * words)
                : (answered ? responses.AnsweredBits! : responses.RightBits).AsMemory(first * words, count * words);
        }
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
