namespace Slam.Shell;

/// <summary>Lets the first bytes of any stream, even a pipe, be looked at before they are read.</summary>
internal sealed class PeekStream(Stream inner, InputFile file) : ForwardStream(inner)
{
    private byte[] held = [];
    private int start;
    private int end;

    /// <summary>A character to give in place of each of another.</summary>
    public (char Old, char New)? Swap { get; set; }

    public long BytesRead { get; private set; }

    /// <summary>The next bytes, fewer than asked for only at the end.</summary>
    public ReadOnlyMemory<byte> Peek(int count)
    {
        if (end - start < count)
        {
            var larger = GC.AllocateUninitializedArray<byte>(count);
            held.AsSpan(start..end).CopyTo(larger);
            (held, start, end) = (larger, 0, end - start);
            while (end < count && Fetch(held.AsSpan(end)) is > 0 and var read)
            {
                end += read;
            }
        }

        return held.AsMemory(start, Math.Min(count, end - start));
    }

    /// <summary>Passes over bytes that were peeked at.</summary>
    public void Skip(int count) => start += count;

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, end - start);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        count = count > 0 ? count : Fetch(buffer);

        if (Swap is var (old, swapped))
        {
            buffer[..count].Replace((byte)old, (byte)swapped);
        }

        BytesRead += count;
        return count;
    }

    private int Fetch(Span<byte> buffer)
    {
        file.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return Inner.Read(buffer);
        }
        catch (IOException failure)
        {
            throw file.Fail($"The file cannot be read: {failure.Message}", "Check the disk, or copy the file again.");
        }
    }
}
