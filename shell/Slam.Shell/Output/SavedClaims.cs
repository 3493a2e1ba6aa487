using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The claims of a saved fit. Reading derives many members afresh, such as the criteria and the hierarchy, so the core's
/// verdict on those covers the file only once the file is known to agree with them.
/// </summary>
internal static class SavedClaims
{
    private const string Document = "document";

    public static Verification Of(JsonElement saved, Func<Analysis, Dataset?> read)
    {
        Analysis analysis;
        JsonElement derived;
        try
        {
            analysis = FitJsonReader.ReadAsStated(new(saved));
            derived = JsonElement.Parse(FitFile.ToJson(analysis));
        }
        catch (Exception problem) when (FitFile.IsDamage(problem))
        {
            return new([new(Document, ClaimStatus.Failed, Problems.MessageOf(problem))]);
        }

        var faults = saved
            .EnumerateObject()
            .SelectMany(member => Differences(member, derived, "").Take(1).Select(place => (member.Name, place)))
            .ToLookup(
                fault => ClaimAbout(fault.Name),
                fault => $"'{fault.place}' does not follow from the rest of the fit."
            );
        Claim[] claims =
        [
            new(Document, ClaimStatus.Verified, "The file's derived figures agree with the rest."),
            .. analysis.Verify(read(analysis)).Claims,
        ];
        return new([
            .. claims.Select(claim =>
                faults[claim.Name].FirstOrDefault() is { } fault ? new(claim.Name, ClaimStatus.Failed, fault) : claim
            ),
        ]);
    }

    private static string ClaimAbout(string member) => member is "aic" or "bic" or "ebic" ? "criteria" : Document;

    // A network's mastery is summed in single precision, whose last digits differ between processors.
    private static double Rounding(string path) => path.Contains("mastery", StringComparison.Ordinal) ? 1e-5 : 1e-9;

    // A member that only one side has was added by a later release, or is unknown to this one.
    private static IEnumerable<string> Differences(JsonProperty member, JsonElement derived, string prefix) =>
        derived.TryGetProperty(member.Name, out var other)
            ? Differences(member.Value, other, prefix + member.Name)
            : [];

    private static IEnumerable<string> Differences(JsonElement saved, JsonElement derived, string path) =>
        (saved.ValueKind, derived.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => saved
                .EnumerateObject()
                .SelectMany(member => Differences(member, derived, path + ".")),
            (JsonValueKind.Array, JsonValueKind.Array) when saved.GetArrayLength() == derived.GetArrayLength() => saved
                .EnumerateArray()
                .Zip(derived.EnumerateArray())
                .SelectMany((pair, at) => Differences(pair.First, pair.Second, $"{path}[{at}]")),
            (JsonValueKind.Number, JsonValueKind.Number) => Math.Abs(saved.GetDouble() - derived.GetDouble())
            <= Rounding(path) * (1 + Math.Abs(derived.GetDouble()))
                ? []
                : [path],
            (JsonValueKind.String, JsonValueKind.String) => saved.ValueEquals(derived.GetString()) ? [] : [path],
            (var kind, var other) => kind == other && kind != JsonValueKind.Array ? [] : [path],
        };
}
