using System.IO.Compression;

namespace Slam.Shell;

/// <summary>
/// Unpacks gzip within the size limit. <see cref="GZipStream"/> ends quietly where a file was cut off, so a member of
/// our own is appended: its text comes out last only if everything before it was whole.
/// </summary>
internal sealed class UnpackingStream : ForwardStream
{
    private readonly PackedStream packed;
    private readonly InputFile file;
    private readonly byte[] held = new byte[1 << 16];
    private int start;
    private int end;
    private long unpacked;
    private int withheld = Sentinel.Length;

    public UnpackingStream(PeekStream source, InputFile file)
        : this(new PackedStream(source, LastMember()), file) { }

    private UnpackingStream(PackedStream packed, InputFile file)
        : base(new GZipStream(packed, CompressionMode.Decompress)) => (this.packed, this.file) = (packed, file);

    private static ReadOnlySpan<byte> Sentinel => "\0the end\0"u8;

    public override int Read(Span<byte> buffer)
    {
        while (withheld > 0 && end - start <= withheld)
        {
            held.AsSpan(start..end).CopyTo(held);
            (start, end) = (0, end - start);
            var read = Unpack(held.AsSpan(end));
            if (read == 0 && held.AsSpan(0, end).SequenceEqual(Sentinel))
            {
                return 0;
            }

            if (read == 0)
            {
                // The unpacker leaves bytes unread only after a whole member, where no other begins.
                withheld = packed.EndsInPadding() ? 0 : throw Damaged();
            }

            end += read;
        }

        var count = Math.Min(buffer.Length, end - start - withheld);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    private static byte[] LastMember()
    {
        using var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.NoCompression))
        {
            writer.Write(Sentinel);
        }

        return member.ToArray();
    }

    private int Unpack(Span<byte> buffer)
    {
        try
        {
            var read = Inner.Read(buffer);
            unpacked += read;
            return InputLimits.UnpacksTooFar(packed.BytesRead, unpacked)
                ? throw file.Fail(
                    $"The file unpacks to over {InputLimits.UnpackedRatio} times its size, which is the limit.",
                    "If it really holds a table, unpack it first."
                )
                : read;
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    private InputException Damaged() => file.Fail("The gzip file is damaged or cut off.", "Copy or pack it again.");
}
