namespace Slam.Shell;

/// <summary>Values and exceptions name settings. The tool, and every document in its formats, names the flags that set them.</summary>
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
        ("Responses.WithOccasions", "--time"),
        ("FitSettings.DriftingItems", "--drifting"),
        ("FitSettings.Explore", "--explore"),
        ("FitSettings.RunsChallenges", "--challenge"),
        ("FitSettings.Starts", "--starts"),
        ("FitSettings.Start", "--start"),
        ("FitSettings.HoldItems", "--hold-items"),
        ("FitSettings.GeneralAbility", "--general-ability"),
        ("FitSettings.LearnsEdges", "--fixed-graph"),
        ("FitSettings.Careless", "--careless"),
        ("FitSettings.OverTime", "--over-time"),
        ("FitSettings.Effort", "--effort"),
        ("Monotonicity.Full", "--monotonicity full"),
        ("FitSettings.Grid", "--grid"),
        ("FitSettings.Beta", "--beta"),
        ("FitSettings.Floor", "--c"),
        ("FitSettings.ThresholdPersons", "--rho"),
        ("AnalysisRequest.WithLearnedQ", "--attributes"),
        ("AnalysisRequest.WithRevisedQ", "--revise-q"),
        ("TestRule.Length", "--length"),
        ("TestRule.Excluded", "--exclude"),
        ("TestRule.LeastPerAttribute", "--least"),
        ("TestRule.ExposureCap", "--exposure"),
        ("AnalysisFiles.Save", "'slam fit --out'"),
        ("StudyRunner.RunInFolder", "--out"),
        ("InputOptions.IdColumn", "--id"),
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

    /// <summary>A saved warning as it was. A flag stands alone or in brackets, so that none is found within a name.</summary>
    public static string Undone(string message) =>
        Names.Aggregate(message, (text, name) =>
            text.Replace($"({name.Flag})", $"({name.Setting})").Replace($" {name.Flag} ", $" {name.Setting} ")
        );
}
