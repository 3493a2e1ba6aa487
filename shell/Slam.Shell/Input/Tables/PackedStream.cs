namespace Slam.Shell;

/// <summary>
/// The bytes of a gzip file and then a suffix. Zeros at the end of a read are given in a read of their own, so that
/// where the unpacker stops asking shows whether anything but padding was left.
/// </summary>
internal sealed class PackedStream(PeekStream inner, ReadOnlyMemory<byte> suffix) : ForwardStream(inner)
{
    private ReadOnlyMemory<byte> rest = suffix;
    private int zeros;
    private bool gaveZeros;

    public long BytesRead => ((PeekStream)Inner).BytesRead;

    public override int Read(Span<byte> buffer)
    {
        if (zeros > 0)
        {
            var given = Math.Min(zeros, buffer.Length);
            buffer[..given].Clear();
            (zeros, gaveZeros) = (zeros - given, true);
            return given;
        }

        var count = Inner.Read(buffer);
        var filled = buffer[..count].LastIndexOfAnyExcept((byte)0) + 1;
        gaveZeros = count > 0 && filled == 0;
        if (count > 0)
        {
            zeros = gaveZeros ? 0 : count - filled;
            return count - zeros;
        }

        count = Math.Min(buffer.Length, rest.Length);
        rest.Span[..count].CopyTo(buffer);
        rest = rest[count..];
        return count;
    }

    /// <summary>Whether the last read and all after it are zeros, as tapes and some servers leave them.</summary>
    public bool EndsInPadding()
    {
        var buffer = new byte[1 << 14];
        while (gaveZeros && Inner.Read(buffer) is > 0 and var count)
        {
            gaveZeros = !buffer.AsSpan(0, count).ContainsAnyExcept((byte)0);
        }

        return gaveZeros;
    }
}
