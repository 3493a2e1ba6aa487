using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// A learner's state as Base64 of 32-bit words: a checksum, the kind of state, the numbers of attributes and of items with a hash
/// of their names, and the state's own. Services store these, so the form must never change.
/// </summary>
internal static class LearnerText
{
    private const int Header = 6;

    public static string Save(LearnerState state)
    {
        var names = state.Scorer.Model.NameHashes;
        int[] words =
        [
            0,
            state.Kind,
            names[0].Length - 1,
            names[0][^1],
            names[1].Length - 1,
            names[1][^1],
            .. state.Words,
        ];
        words[0] = Checksum(words);
        return Convert.ToBase64String(MemoryMarshal.AsBytes(words.AsSpan()));
    }

    public static LearnerState Restore(LearnerState start, string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var (room, names) = (new int[(text.Length / 5) + 1], start.Scorer.Model.NameHashes);
        var isRead = Convert.TryFromBase64String(text, MemoryMarshal.AsBytes(room.AsSpan()), out var bytes);
        var words = room[..(bytes / sizeof(int))];
        Refusal.Unless(
            isRead && words.Length >= Header && words[0] == Checksum(words),
            nameof(text),
            "This is no saved learner, or it is damaged. Give the text of Learner.Save unchanged."
        );
        static bool Begins(int[] hashes, int count, int hash) => (uint)count < hashes.Length && hashes[count] == hash;
        Refusal.Unless(
            words[1] == start.Kind && Begins(names[0], words[2], words[3]) && Begins(names[1], words[4], words[5]),
            nameof(text),
            "The learner was saved under a fit of another kind, or with other attributes or items; a later fit may only add to their ends. Observe the answers again."
        );
        return start.Restore(words.AsSpan(Header));
    }

    /// <summary>The hash of no name, of the first, of the first two, and so on.</summary>
    public static int[] Hashes(ValueList<string> names)
    {
        var hashes = new int[names.Count + 1];
        for (var at = 0; at < names.Count; at++)
        {
            hashes[at + 1] = names[at].Aggregate(Chain(hashes[at], -1), (hash, letter) => Chain(hash, letter));
        }

        return hashes;
    }

    private static int Checksum(int[] words) => words.Skip(1).Aggregate(words.Length, Chain);

    private static int Chain(int hash, int word) => (int)RandomStream.Mix(((ulong)(uint)hash << 32) | (uint)word);
}
