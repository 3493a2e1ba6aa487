namespace Slam.Core;

/// <summary>Pieces of the reasons, kept short however many attributes there are.</summary>
internal static class Phrases
{
    private const int LongestPattern = 40;
    private const int MostNames = 6;

    public static string Pair(QMatrix q, AttributePattern first, AttributePattern second) =>
        q.AttributeCount <= LongestPattern
            ? $"Patterns {first} and {second}"
            : $"Two patterns that differ in {Attributes(q, Difference(first, second))}";

    public static string Attributes(QMatrix q, IReadOnlyCollection<int> attributes) =>
        string.Join(", ", attributes.Take(MostNames).Select(k => q.AttributeNames[k]))
        + (attributes.Count > MostNames ? $" and {attributes.Count - MostNames} more" : "");

    public static string Items(int count) =>
        count switch
        {
            0 => "no item",
            1 => "only 1 item",
            _ => $"only {count} items",
        };

    public static ValueList<int> Difference(AttributePattern first, AttributePattern second) =>
        first.Except(second).Union(second.Except(first)).Attributes;
}
