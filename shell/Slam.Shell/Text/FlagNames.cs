using System.Text.RegularExpressions;

namespace Slam.Shell;

/// <summary>Values and exceptions name settings. The tool, and every document in its formats, names the flags that set them.</summary>
internal static class FlagNames
{
    // A phrase stands before the names within it.
    private static readonly (string Setting, string Flag)[] OfFit =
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
        ("FitSettings.RunsChallenges", "--challenge"),
        ("FitSettings.Starts", "--starts"),
        ("FitSettings.GeneralAbility", "--general-ability"),
        ("FitSettings.LearnsEdges", "--fixed-graph"),
        ("FitSettings.Careless", "--careless"),
        ("Monotonicity.Full", "--monotonicity full"),
        ("FitSettings.Grid", "--grid"),
        ("FitSettings.Beta", "--beta"),
        ("FitSettings.Floor", "--c"),
        ("FitSettings.ThresholdPersons", "--rho"),
        ("AnalysisRequest.WithLearnedQ", "--attributes"),
        ("AnalysisRequest.WithRevisedQ", "--revise-q"),
        ("AnalysisFiles.Save", "'slam fit --out'"),
        ("StudyRunner.RunInFolder", "--out"),
        ("QRequest.KeepsAttributes", "--keep-attributes"),
        ("PopulationKind.Network", "--population network"),
        ("SurveyDesign.WithWeights", "--sampling-weights"),
    ];

    private static readonly (string Setting, string Flag)[] OfInput =
    [
        ("a fit whose Groups are empty", "--ignore-groups"),
        ("ResponseLayout.Stacked", "--layout long"),
        ("ResponseLayout.Strings", "--layout strings"),
        ("DecimalMark.Point", "--decimal point"),
        ("DecimalMark.Comma", "--decimal comma"),
        ("InputOptions.AllPersons", "--all-persons"),
        ("InputOptions.Attempts", "--attempts"),
        ("InputOptions.ByPosition", "--by-position"),
        ("InputOptions.ClusterColumn", "--cluster"),
        ("InputOptions.DecimalMark", "--decimal"),
        ("InputOptions.GroupColumn", "--group"),
        ("InputOptions.IdColumn", "--id"),
        ("InputOptions.IdWidth", "--id-width"),
        ("InputOptions.ItemColumn", "--item-column"),
        ("InputOptions.Key", "--key"),
        ("InputOptions.MissingCodes", "--missing"),
        ("InputOptions.OrderColumn", "--order"),
        ("InputOptions.PartialCredit", "--partial-credit"),
        ("InputOptions.PatternsSheet", "--patterns-sheet"),
        ("InputOptions.QBlanksAreZero", "--q-blanks-zero"),
        ("InputOptions.QTransposed", "--q-transposed"),
        ("InputOptions.ResponseColumn", "--response-column"),
        ("InputOptions.SamplingWeightsColumn", "--sampling-weights"),
        ("InputOptions.SkillColumn", "--skill-column"),
        ("InputOptions.SkillSeparator", "--skill-separator"),
        ("InputOptions.StrataColumn", "--strata"),
        ("InputOptions.WeightsColumn", "--weights"),
        .. OfTable("InputOptions.ResponseTable.", "--"),
        .. OfTable("InputOptions.QTable.", "--q-"),
    ];

    public static string In(string message) =>
        OfFit
            .Concat(OfInput)
            .Aggregate(message, (text, name) => text.Replace(name.Setting, name.Flag, StringComparison.Ordinal));

    /// <summary>A saved warning as it was. Only a whole flag counts, so that none is found within a name or a longer flag.</summary>
    public static string Undone(string message, bool fromInput) =>
        (fromInput ? OfInput : OfFit.Concat(OfInput))
            .Where(name => message.Contains(name.Flag, StringComparison.Ordinal))
            .Aggregate(message, (text, name) =>
                Regex.Replace(text, $@"(?<=[ (]){Regex.Escape(name.Flag)}(?![\w-])", name.Setting)
            );

    private static IEnumerable<(string, string)> OfTable(string settings, string flags) =>
        [
            (settings + "IgnoredLines", flags + "ignore-lines"),
            (settings + "IgnoredColumns", flags + "ignore"),
            (settings + "Sheet", flags + "sheet"),
            (settings + "Delimiter", flags + "delimiter"),
            (settings + "Encoding", flags + "encoding"),
            (settings + "Skip", flags + "skip"),
            (settings + "Header", flags + "header"),
        ];
}
