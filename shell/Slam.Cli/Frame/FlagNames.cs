using Slam.Core;

namespace Slam.Cli;

/// <summary>The libraries' messages name settings; the tool's users need the flags that set them.</summary>
internal static class FlagNames
{
    // A phrase stands before the names within it.
    private static readonly (string Setting, string Flag)[] Names =
    [
        ("SelectionMethod.Auto with ScreeningMethod.Auto", "--select auto --screen auto"),
        ("SelectionMethod.Auto", "--select auto"),
        ("StoppingRule.MaxIterations", "--max-iterations"),
        ("StoppingRule.Tolerance", "--tolerance"),
        ("FitSettings.AllowedPatterns", "--patterns"),
        ("FitSettings.Prerequisites", "--hierarchy"),
        ("FitSettings.FreedItems", "--free"),
        ("Responses.WithGroups", "--group"),
        ("FitSettings.Explore", "--explore"),
        ("FitSettings.Starts", "--starts"),
        ("QRequest.KeepsAttributes", "--keep-attributes"),
        ("PopulationKind.Network", "--population network"),
        ("SurveyDesign.WithWeights", "--sampling-weights"),
        ("InputOptions.IdColumn", "--id"),
        ("InputOptions.ItemColumn", "--item-column"),
        ("InputOptions.ResponseColumn", "--response-column"),
        ("InputOptions.OrderColumn", "--order"),
        ("InputOptions.Key", "--key"),
        ("InputOptions.SkillColumn", "--skill-column"),
        ("InputOptions.SkillSeparator", "--skill-separator"),
        ("InputOptions.ResponseTable.IgnoredColumns", "--ignore"),
        ("InputOptions.QTable.IgnoredColumns", "--q-ignore"),
    ];

    public static string In(string message) =>
        Names.Aggregate(message, (text, name) => text.Replace(name.Setting, name.Flag, StringComparison.Ordinal));

    public static ValueList<Warning> In(IEnumerable<Warning> warnings) =>
        [.. warnings.Select(warning => warning with { Message = In(warning.Message) })];
}
