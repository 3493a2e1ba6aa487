namespace Slam.Core;

/// <summary>
/// Which rows of Q are the steps of one item, in the sequential model of Ma and de la Torre (2016). A score of s means
/// that the first s steps were passed and the next, if there is one, was failed. Immutable; equal by content.
/// </summary>
public sealed record ItemSteps
{
    /// <summary>The highest score that an item may have.</summary>
    internal const int Most = 20;

    private readonly int[] firstRows;
    private readonly int[] itemOfRow;

    internal ItemSteps(ValueList<string> names, ValueList<int> counts)
    {
        (Names, Counts) = (names, counts);
        itemOfRow = [.. counts.SelectMany((count, item) => Enumerable.Repeat(item, count))];
        firstRows = [.. Enumerable.Range(0, itemOfRow.Length).Where(row => !IsLater(row))];
    }

    /// <summary>The items' names.</summary>
    public ValueList<string> Names { get; }

    /// <summary>Each item's number of steps, which is its highest score.</summary>
    public ValueList<int> Counts { get; }

    /// <summary>Whether some item has several steps.</summary>
    public bool Exist => itemOfRow.Length > Counts.Count;

    /// <summary>The rows of Q that are an item's steps, in order.</summary>
    public ValueList<int> RowsOf(int item) =>
        [.. Enumerable.Range(FirstRow(Require.Index(item, Counts.Count)), Counts[item])];

    /// <summary>The item that a row of Q is a step of.</summary>
    public int ItemOf(int row) => itemOfRow[Require.Index(row, itemOfRow.Length)];

    /// <summary>Which step of its item a row of Q is, from 1.</summary>
    public int StepOf(int row) => row - firstRows[ItemOf(row)] + 1;

    /// <inheritdoc/>
    public bool Equals(ItemSteps? other) => Counts == other?.Counts && Names == other.Names;

    /// <inheritdoc/>
    public override int GetHashCode() => Counts.GetHashCode();

    /// <summary>The numbers of items and steps.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Counts.Count} items of {itemOfRow.Length} steps");

    internal int FirstRow(int item) => firstRows[item];

    /// <summary>Whether a row is tried only by those who pass the row before it. False beyond the last row.</summary>
    internal bool IsLater(int row) => row > 0 && row < itemOfRow.Length && itemOfRow[row] == itemOfRow[row - 1];

    /// <summary>Turns each step's chance into that of passing it and all the steps before it.</summary>
    internal void Accumulate(Span<double> chances)
    {
        for (var row = 1; Exist && row < chances.Length; row++)
        {
            chances[row] *= IsLater(row) ? chances[row - 1] : 1;
        }
    }
}
