namespace Slam.Shell;

/// <summary>A number, or a range such as 2-8, in a flag.</summary>
internal static class NumberRange
{
    /// <summary>The two ends as they are written; null for any other text.</summary>
    public static (long First, long Last)? Parse(string text) =>
        Array.ConvertAll(text.Split(['-', '–', ':'], StringSplitOptions.TrimEntries), NameText.Number) switch
        {
            [>= 0 and var only] => (only, only),
            [>= 0 and var first, >= 0 and var last] => (first, last),
            _ => null,
        };
}
