using System.Buffers;
using System.Buffers.Text;
using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Persons as CSV: the id, the pattern in one column an attribute, its posterior, and each attribute's mastery.
/// With orders, also what the person is ready to learn.
/// </summary>
internal sealed class PersonCsv(SlamModel model, SupportedOrders? orders, bool hasPersonFit = false) : IPersonFormat
{
    private const int Decimals = 6;
    private const int ShareLength = Decimals + 3;

    private static readonly SearchValues<byte> Plain = SearchValues.Create(
        "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.-"u8
    );

    public byte[] Opening()
    {
        var names = model.Q.AttributeNames;
        string[] headers = ["id", .. names, "posterior", "ties", "answered", .. names.Select(name => $"P({name})")];
        return Encoding.UTF8.GetBytes(
            string.Join(',', headers.Select(CsvRows.Cell))
                + (orders is null ? "" : ",readyToLearn")
                + (hasPersonFit ? ",fitP\n" : "\n")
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
        length += Share(verdict.Posterior, row[length..]);
        length += Count(verdict.Ties, row[length..]);
        length += Count(verdict.Answered, row[length..]);
        foreach (var share in mastery)
        {
            length += Share(share, row[length..]);
        }

        text.Advance(length);
        if (orders is not null)
        {
            var names = orders.ReadyToLearn(pattern).Select(k => model.Q.AttributeNames[k]);
            Encoding.UTF8.GetBytes("," + CsvRows.Cell(string.Join("; ", names)), text);
        }

        if (personFit is { IsAvailable: true })
        {
            text.Advance(Share(personFit.Value, text.GetSpan(ShareLength)));
        }

        text.Write(personFit is { IsAvailable: false } ? ",\n"u8 : "\n"u8);
    }

    public byte[] Closing(IEnumerable<Warning> warnings) => [];

    private static int Count(int count, Span<byte> cell)
    {
        cell[0] = (byte)',';
        Utf8Formatter.TryFormat(count, cell[1..], out var length);
        return length + 1;
    }

    // The general formatter is exact to the last digit and several times slower than the classification itself.
    private static int Share(double share, Span<byte> cell)
    {
        var rest = (uint)((share * 1e6) + 0.5);
        for (var at = ShareLength - 1; at > 2; at--)
        {
            (rest, var digit) = Math.DivRem(rest, 10);
            cell[at] = (byte)('0' + digit);
        }

        (cell[0], cell[1], cell[2]) = ((byte)',', (byte)('0' + rest), (byte)'.');
        return ShareLength;
    }
}
