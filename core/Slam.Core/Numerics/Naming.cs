namespace Slam.Core;

/// <summary>Finds what a user named.</summary>
internal static class Naming
{
    /// <summary>The place of a name among the fit's items, attributes or groups, which <paramref name="noun"/> says.</summary>
    public static int PlaceOf(this ValueList<string> names, string name, string noun) =>
        names.IndexOf(name) is >= 0 and var place
            ? place
            : throw Refusal.Of(
                nameof(name),
                $"The fit has no {noun} '{name}'." + (names.Count > 0 ? $" It has {Warning.Listing(names)}." : "")
            );
}
