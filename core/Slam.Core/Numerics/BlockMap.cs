namespace Slam.Core;

/// <summary>
/// Runs independent blocks of work. The core fixes the blocks from the data and combines their results in order, so
/// every map gives the same bits. An implementation may throw to cancel, and must allow a block to call it again.
/// </summary>
public abstract class BlockMap
{
    /// <summary>Runs the blocks one after another on the calling thread.</summary>
    public static BlockMap Sequential { get; } = new SequentialMap();

    /// <summary>Calls <paramref name="block"/> once for each index below the count, and returns when all end.</summary>
    public abstract void Run(int count, Action<int> block);

    /// <summary>The blocks' results, in index order.</summary>
    public T[] Map<T>(int count, Func<int, T> block)
    {
        ArgumentNullException.ThrowIfNull(block);
        var results = new T[Require.InRange(count, 0, int.MaxValue)];
        Run(count, index => results[index] = block(index));
        return results;
    }

    /// <summary>Work that is not worth sharing still goes through the map, as one call, because that is where a run can be cancelled.</summary>
    internal void Run(int count, bool worthSharing, Action<int> block)
    {
        if (worthSharing)
        {
            Run(count, block);
        }
        else
        {
            Run(1, _ => Sequential.Run(count, block));
        }
    }

    private sealed class SequentialMap : BlockMap
    {
        public override void Run(int count, Action<int> block)
        {
            for (var index = 0; index < count; index++)
            {
                block(index);
            }
        }
    }
}
