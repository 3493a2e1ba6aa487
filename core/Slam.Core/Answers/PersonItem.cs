namespace Slam.Core;

/// <summary>A person and an item whose answer is to be predicted.</summary>
/// <param name="Person">The person's row of the responses, or <see cref="Stranger"/>.</param>
/// <param name="Item">The item's row of Q.</param>
public readonly record struct PersonItem(int Person, int Item)
{
    /// <summary>A person of whom nothing is known, and who gets the population's chance.</summary>
    public static int Stranger => -1;
}
