namespace Slam.Core;

/// <summary>One line of a log.</summary>
/// <param name="Person">The person's index.</param>
/// <param name="Item">The item's row of Q.</param>
/// <param name="IsRight">Whether the answer was right.</param>
public readonly record struct GivenAnswer(int Person, int Item, bool IsRight);
