namespace Slam.Shell;

/// <summary>Finds ids by their text: an open-addressed table of positions, so that no id becomes a string.</summary>
internal sealed class IdIndex(PersonIds ids, int capacity = 64)
{
    private int[] slots = new int[capacity + (capacity / 2) + 1];
    private int used;

    /// <summary>
    /// The position of this id; if it is new, <paramref name="position"/>, where the caller must put it.
    /// </summary>
    public int FindOrAdd(ReadOnlySpan<byte> id, int position)
    {
        if (used * 4L > slots.Length * 3L)
        {
            Grow();
        }

        ref var slot = ref Slot(id);
        if (slot == 0)
        {
            slot = position + 1;
            used++;
        }

        return slot - 1;
    }

    private ref int Slot(ReadOnlySpan<byte> id)
    {
        var hash = new HashCode();
        hash.AddBytes(id);
        var at = (int)(((ulong)(uint)hash.ToHashCode() * (ulong)slots.Length) >> 32);
        while (slots[at] != 0 && !ids.Is(slots[at] - 1, id))
        {
            at = at + 1 == slots.Length ? 0 : at + 1;
        }

        return ref slots[at];
    }

    private void Grow()
    {
        var old = slots;
        slots = new int[old.Length * 2];
        Span<byte> digits = stackalloc byte[20];
        foreach (var entry in old)
        {
            if (entry != 0)
            {
                Slot(ids.Bytes(entry - 1, digits)) = entry;
            }
        }
    }
}
