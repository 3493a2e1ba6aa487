using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The names of enumeration members in options and files: lower case, with hyphens between words.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum =>
        value is SelectionMethod.FpVem ? "fpvem" : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static IEnumerable<string> All<T>()
        where T : struct, Enum => Enum.GetValues<T>().Select(Of);

    /// <exception cref="FormatException">No member has this name, in any case.</exception>
    public static T Parse<T>(string name)
        where T : struct, Enum =>
        Array.FindAll(Enum.GetValues<T>(), value => Of(value).Equals(name, StringComparison.OrdinalIgnoreCase))
            is [var found]
            ? found
            : throw new FormatException($"It must be one of {string.Join(", ", All<T>())}.");
}
