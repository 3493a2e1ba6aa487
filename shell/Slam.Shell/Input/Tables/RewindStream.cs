namespace Slam.Shell;

/// <summary>
/// Keeps the text that it gave out last, so that what a parser has read ahead can be taken past it. Disposing of it leaves
/// the inner stream open, for the next parser.
/// </summary>
internal sealed class RewindStream(Stream inner) : ForwardStream(Null)
{
    private byte[] held = [];

    // The place in the text of the first byte held, and the bytes held that were given out and in all.
    private long origin;
    private int given;
    private int end;

    /// <summary>The text from a place on: about this many bytes, or none if it is no longer held. Valid until the next call.</summary>
    public ReadOnlyMemory<byte> Peek(long place, int count)
    {
        if (place < origin || place > origin + given)
        {
            return default;
        }

        var from = (int)(place - origin);
        if (end - from < count)
        {
            Shift(from, count);
            for (from = 0; end < count && inner.Read(held.AsSpan(end..count)) is > 0 and var read; )
            {
                end += read;
            }
        }

        return held.AsMemory(from, Math.Min(count, end - from));
    }

    /// <summary>Goes on from a place within the text that was just peeked at.</summary>
    public void MoveTo(long place) => given = (int)(place - origin);

    public override int Read(Span<byte> buffer)
    {
        if (given == end)
        {
            Shift(given, buffer.Length);
            end = inner.Read(held.AsSpan(0, buffer.Length));
        }

        var count = Math.Min(buffer.Length, end - given);
        held.AsSpan(given, count).CopyTo(buffer);
        given += count;
        return count;
    }

    // Forgets the first bytes, and makes this much room.
    private void Shift(int count, int room)
    {
        var into = held.Length < room ? GC.AllocateUninitializedArray<byte>(room) : held;
        held.AsSpan(count..end).CopyTo(into);
        (held, origin, given, end) = (into, origin + count, given - count, end - count);
    }
}
