namespace Slam.Core;

/// <summary>Some rows' answers, turned so that one word holds an item's answers from a batch of 32 rows.</summary>
internal sealed class AnswerBatches
{
    private const int BlockSize = 64;

    private readonly uint[] words;
    private readonly int items;

    /// <summary>The last row also fills what is left of the last batch.</summary>
    public AnswerBatches(Responses responses, int[] rows, BlockMap map)
    {
        (items, Count) = (responses.ItemCount, (rows.Length + PersonLanes.Count - 1) / PersonLanes.Count);
        words = GC.AllocateUninitializedArray<uint>(checked(2 * items * Count));
        map.Run((Count + BlockSize - 1) / BlockSize, block =>
        {
            for (var batch = block * BlockSize; batch < Math.Min(Count, (block + 1) * BlockSize); batch++)
            {
                Turn(responses, rows, batch);
            }
        });
    }

    public int Count { get; }

    /// <summary>For each item, the rows that answered wrongly, and then those that answered rightly.</summary>
    public ReadOnlySpan<uint> this[int batch] => words.AsSpan(2 * items * batch, 2 * items);

    private void Turn(Responses responses, int[] rows, int batch)
    {
        var own = words.AsSpan(2 * items * batch, 2 * items);
        Span<ulong> wrong = stackalloc ulong[PersonLanes.Count];
        Span<ulong> right = stackalloc ulong[PersonLanes.Count];
        for (var w = 0; w < responses.RowWords; w++)
        {
            for (var lane = 0; lane < PersonLanes.Count; lane++)
            {
                var row = rows[Math.Min((batch * PersonLanes.Count) + lane, rows.Length - 1)];
                right[lane] = responses.Right(row)[w];
                wrong[lane] = ~right[lane] & (responses.HasMissing ? responses.Answered(row)[w] : ulong.MaxValue);
            }

            Bits.Transpose(wrong);
            Bits.Transpose(right);
            for (var j = w << 6; j < Math.Min(items, (w + 1) << 6); j++)
            {
                (own[2 * j], own[(2 * j) + 1]) = (Bits.Column(wrong, j), Bits.Column(right, j));
            }
        }
    }
}
