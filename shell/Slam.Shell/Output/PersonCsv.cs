using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Persons as CSV: the id, the pattern in one column an attribute, its posterior, and each attribute's mastery.
/// With orders, also what the person is ready to learn.
/// </summary>
internal sealed class PersonCsv(
    SlamModel model,
    SupportedOrders? orders,
    bool hasPersonFit = false,
    bool hasCareless = false
) : IPersonFormat
{
    private const int Decimals = 6;
    private const int ShareLength = Decimals + 3;

    private static readonly SearchValues<byte> Plain = SearchValues.Create(
        "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.-"u8
    );

    public PersonExtras Extras { get; init; } = PersonExtras.None;

    /// <summary>Whether each row has its occasion, and the probabilities of gain and loss since the one before.</summary>
    public bool HasOccasions { get; init; }

    public byte[] Opening()
    {
        var names = model.Q.AttributeNames;
        string[] headers = ["id", .. names, "posterior", "ties", "answered", .. names.Select(name => $"P({name})")];
        headers = HasOccasions
            ?
            [
                .. headers,
                "occasion",
                .. names.Select(name => $"gain({name})"),
                .. names.Select(name => $"loss({name})"),
            ]
            : headers;
        return Encoding.UTF8.GetBytes(
            string.Join(',', headers.Select(CsvRows.Cell))
                + (hasCareless ? ",careless" : "")
                + (orders is null ? "" : ",readyToLearn")
                + (hasPersonFit ? ",fitP" : "")
                + string.Concat(Extras.Columns.Select(column => "," + column.Name))
                + "\n"
        );
    }

    public void Append(
        ArrayBufferWriter<byte> text,
        ReadOnlySpan<byte> id,
        AttributePattern pattern,
        Classification.Verdict verdict,
        ReadOnlySpan<double> mastery,
        bool isFirst,
        Reported<double>? personFit
    )
    {
        text.Write(
            id is [(byte)'-', ..] || id.ContainsAnyExcept(Plain)
                ? Encoding.UTF8.GetBytes(CsvRows.Cell(Encoding.UTF8.GetString(id)))
                : id
        );
        var row = text.GetSpan(((mastery.Length + 1) * (ShareLength + 2)) + 32);
        var words = pattern.Words;
        for (var k = 0; k < mastery.Length; k++)
        {
            (row[2 * k], row[(2 * k) + 1]) = ((byte)',', (byte)('0' + Bits.Get(words, k)));
        }

        var length = 2 * mastery.Length;
        length += Share(verdict.Mode.Posterior, row[length..]);
        length += Count(verdict.Mode.Ties, row[length..]);
        length += Count(verdict.Answered, row[length..]);
        foreach (var share in mastery)
        {
            length += Share(share, row[length..]);
        }

        text.Advance(length);
        if (HasOccasions)
        {
            var change = verdict.Change ?? new("", [], []);
            Encoding.UTF8.GetBytes(
                "," + CsvRows.Cell(change.Occasion) + new string(',', 2 * (mastery.Length - change.Gained.Count)),
                text
            );
            foreach (var share in change.Gained.Concat(change.Lost))
            {
                if (share.IsAvailable)
                {
                    text.Advance(Share(share.Value, text.GetSpan(ShareLength)));
                }

                text.Write(share.IsAvailable ? [] : ","u8);
            }
        }

        if (verdict.Careless is { } careless)
        {
            text.Advance(Share(careless, text.GetSpan(ShareLength)));
        }

        if (orders is not null)
        {
            var names = orders.ReadyToLearn(pattern).Select(k => model.Q.AttributeNames[k]);
            Encoding.UTF8.GetBytes("," + CsvRows.Cell(string.Join("; ", names)), text);
        }

        if (personFit is { IsAvailable: true })
        {
            text.Advance(Share(personFit.Value, text.GetSpan(ShareLength)));
        }

        text.Write(personFit is { IsAvailable: false } ? ","u8 : []);
    }

    public void End(ArrayBufferWriter<byte> text, int person)
    {
        foreach (var column in Extras.Columns)
        {
            Encoding.UTF8.GetBytes("," + CsvRows.Cell(string.Join("; ", column.Texts(person))), text);
        }

        text.Write("\n"u8);
    }

    public byte[] Closing(IEnumerable<Warning> warnings) => [];

    private static int Count(int count, Span<byte> cell)
    {
        cell[0] = (byte)',';
        Utf8Formatter.TryFormat(count, cell[1..], out var length);
        return length + 1;
    }

    // The general formatter is exact to the last digit and several times slower than the classification itself.
    internal static int Share(double share, Span<byte> cell)
    {
        // The eight digits of the millionths are split into halves, pairs and digits, side by side in one word.
        var (upper, lower) = Math.DivRem((uint)double.ConvertToIntegerNative<int>((share * 1e6) + 0.5), 10_000);
        var digits = upper | ((ulong)lower << 32);
        var high = ((digits * 10_486) >> 20) & 0x0000_007F_0000_007F;
        digits = high | ((digits - (100 * high)) << 16);
        high = ((digits * 103) >> 10) & 0x000F_000F_000F_000F;
        digits = high | ((digits - (10 * high)) << 8);

        // The first digit is always 0. The second takes its place, and the point the second's.
        cell[0] = (byte)',';
        BinaryPrimitives.WriteUInt64LittleEndian(
            cell[1..],
            (digits & ~0xFFFFUL) | (byte)(digits >> 8) | 0x3030_3030_3030_2E30
        );
        return ShareLength;
    }
}
