namespace Slam.Core;

/// <summary>Something a reader of a result should know, though the result is sound.</summary>
/// <param name="Code">A stable name for scripts, such as <c>constant-item</c>.</param>
/// <param name="Message">What was found, where, and what to do about it.</param>
public sealed record Warning(string Code, string Message)
{
    /// <summary>The first few names, and how many more there are.</summary>
    internal static string Listing(IEnumerable<string> names)
    {
        const int Shown = 8;
        string[] all = [.. names];
        return string.Join(", ", all.Take(Shown)) + (all.Length > Shown ? $" and {all.Length - Shown} more" : "");
    }
}
