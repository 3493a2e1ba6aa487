using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>What the summary and the report say of a structural model. The defaults suit any.</summary>
/// <param name="Noun">The model in a sentence.</param>
internal sealed record ModelText(string Noun)
{
    public string Heading { get; init; } = $"A fit of {Noun}";

    /// <summary>Its cell in a comparison.</summary>
    public string Short { get; init; } = Noun;

    /// <summary>What is said of it where the settings named it.</summary>
    public string Asked { get; init; } = $"The population is {Noun}, as asked for.";

    public string Method { get; init; } = Noun;

    /// <summary>What the standard errors take as given.</summary>
    public string Given { get; init; } = "model's form";

    /// <summary>How common the patterns that answer alike are taken to be.</summary>
    public string Members { get; init; } = "as common as the model's form makes them";

    /// <summary>What each group has of its own.</summary>
    public string InGroup { get; init; } = "parameters";

    public string UnseenItems { get; init; } = "These have only their starting values.";

    /// <summary>How it describes the persons, in plain words.</summary>
    public string Overview { get; init; } = $"The persons are described by {Noun}.";

    public string Source { get; init; } = "The item models are";

    public (string, string)[] Settings { get; init; } = [];

    /// <summary>Its own parameters: a title, a table whose first row is the header, and a note.</summary>
    public (string Title, string[][] Rows, string Note)? Parameters { get; init; }

    /// <summary>The heading of its patterns, and how many a summary shows.</summary>
    public (string Heading, int Most) Patterns { get; init; } = ("Commonest patterns", 10);

    /// <summary>The caption of this many patterns, which hold this share.</summary>
    public Func<int, string, string> Caption { get; init; } =
        (shown, share) =>
            $"The {shown} commonest patterns, as far as a search finds them, which hold {share} of persons.";

    /// <summary>What the report counts of it.</summary>
    public (int, string)[] Tiles { get; init; } = [];

    /// <summary>What its identifiability means, in plain words.</summary>
    public Func<IdentifiabilityReport, string> Verdict { get; init; } =
        report =>
            report.Conclusion == Conclusion.Identifiable
                ? "With enough persons, this test can show how common every pattern is."
                : "It is not proved that this test can show how common every pattern is, so some of this may rest on the model's form.";

    /// <summary>Whether its patterns were selected. Otherwise they are only the commonest, and their order is no finding.</summary>
    public bool Selects { get; init; }

    /// <summary>What stands in place of the pointers to slam diagnose, where that does not apply.</summary>
    public string? Undiagnosed { get; init; }

    public static ModelText Of(Fit fit) =>
        fit.Fitted switch
        {
            FittedList => OfList(fit, fit.Settings),
            FittedNetwork => OfNetwork(fit, fit.Network.Value.Model),
            FittedOccasions => OfOccasions(fit),
            FittedTrace => OfTrace(fit),
            var other => new(other.Noun),
        };

    private static ModelText OfTrace(Fit fit) =>
        new(fit.Fitted.Noun)
        {
            Heading = $"Learning over {Count((long)(fit.Answers ?? 0), "attempt")}",
            Short = fit.Fitted.Name,
            Asked = "The learners are followed over time: skills are learned and forgotten, and the ability drifts.",
            UnseenItems = "These get the parameters of a typical item of their skills.",
        };

    private static ModelText OfList(Fit fit, FitSettings settings) =>
        new(fit.Fitted.Noun)
        {
            Heading = $"{Count(fit.Model.Patterns.Count, "pattern")} from {Count(fit.Candidates, "candidate")}",
            Short = $"{fit.Model.Patterns.Count}",
            Method = Names.Of(settings.Method),
            Given = "selected patterns",
            Members = "equally common",
            InGroup = "shares of the patterns",
            UnseenItems =
                "A list of patterns has only starting values for them; a network (PopulationKind.Network) gives them those of a typical item.",
            Overview =
                settings.Method == SelectionMethod.None
                    ? $"No selection was made, so there is a share for each of {Count(fit.Model.Patterns.Count, "pattern")}."
                    : $"The fit describes the persons by {Count(fit.Model.Patterns.Count, "pattern")}.",
            Source = "The model and the methods pem, fpvem and threshold are",
            Settings =
            [
                ("Selection", Names.Of(settings.Method)),
                ("Grid", Grid(settings.Grid)),
                (
                    "Screening",
                    Names.Of(settings.Screening)
                        + (settings.Explore > 0 ? $", exploring every {Count(settings.Explore, "iteration")}" : "")
                ),
                (
                    "Allowed patterns",
                    settings.AllowedPatterns.Count == 0 ? "all" : Fixed(settings.AllowedPatterns.Count, 0)
                ),
                ("β, c", $"{General(settings.Beta)}, {General(settings.Floor)}"),
                ("ρ × N, γ", $"{General(settings.ThresholdPersons)}, {General(settings.Gamma)}"),
            ],
            Patterns = ("Patterns", 30),
            Caption = (shown, share) =>
                shown == fit.Model.Patterns.Count
                    ? "Every selected pattern, the most common first."
                    : $"The {shown} most common of {Count(fit.Model.Patterns.Count, "pattern")}, which hold {share} of persons. All are in patterns.csv.",
            Tiles = [(fit.Model.Patterns.Count, "pattern")],
            Verdict = VerdictOfList,
            Selects = true,
        };

    private static ModelText OfOccasions(Fit fit) =>
        new(fit.Fitted.Noun)
        {
            Heading = $"Latent transitions over {Count(fit.Occasions.Count, "occasion")}",
            Short = fit.Fitted.Summary,
            Method = "latent transition analysis",
            InGroup = "transitions",
            Overview =
                $"The persons are followed over {List(fit.Occasions)}. Patterns and mastery are those at {Shorten(fit.Occasions[^1], 40)}.",
            Patterns = ($"Commonest patterns at {Shorten(fit.Occasions[^1], 40)}", 10),
            Settings = [("Occasions", List(fit.Occasions, 12)), ("Transitions", fit.Fitted.OverOccasions!.Law.Name)],
            Undiagnosed = FlagNames.In(
                $"Patterns and mastery are those at {Shorten(fit.Occasions[^1], 40)}. For tests of fit and of bias, fit one occasion's rows alone from this fit (FitSettings.Start), hold the items (FitSettings.HoldItems), and run slam diagnose on that."
            ),
        };

    private static string VerdictOfList(IdentifiabilityReport report) =>
        report.Conclusion switch
        {
            Conclusion.Identifiable => "With enough persons, this test can tell these patterns from all others.",
            Conclusion.Generic =>
                "With enough persons, this test can tell these patterns from all others, barring a coincidence.",
            Conclusion.UpToClasses =>
                "The test can tell these groups apart, but some of them could hold other patterns that answer alike.",
            Conclusion.UpToLabels =>
                "The groups' sizes can be learnt, but other patterns would explain the answers just as well.",
            Conclusion.NotIdentifiable
                when report is { Confounded.Count: > 0, Local: { IsAvailable: true, Value.IsFull: true } } =>
                "Some groups could hold other patterns that answer alike. The answers do fix the groups' sizes, at "
                    + "least against small changes.",
            Conclusion.NotIdentifiable =>
                "However many persons take this test, a different result would explain their answers just as well.",
            _ => "It is not proved that this test can tell these patterns from all others, nor that it cannot.",
        };

    private static ModelText OfNetwork(Fit fit, NetworkModel model) =>
        new(fit.Fitted.Noun)
        {
            Heading =
                $"A network with {Count(model.Network.Edges.Count, "edge")}"
                + (model.HasGeneralAbility ? ", and a general ability in the items" : ""),
            Short = model.HasGeneralAbility ? "network, ability" : "network",
            Method = "network",
            Given = "network's edges",
            Members = "as common as the network's form makes them",
            InGroup =
                "network"
                + (
                    model.HasGeneralAbility
                        ? $" and mean ability: {List(fit.Groups.Select(group => $"{group.Name} {Fixed(group.Network.Value.Model.Network.AbilityMean)}"))}"
                        : ""
                ),
            UnseenItems = "These get the parameters of a typical item.",
            Overview =
                "The persons are described by a network: mastery follows a general ability, and an attribute may need others first.",
            Source =
                "The network extends the higher-order model of de la Torre and Douglas (2004). The item models are",
            Settings =
            [
                ("General ability in the items", model.HasGeneralAbility ? "yes" : "no"),
                ("Edges", fit.Settings.LearnsEdges ? "learned" : "as given"),
                ("γ", General(fit.Settings.Gamma)),
            ],
            Parameters = (
                "Network",
                [
                    ["Attribute", "Intercept", "Slope", "Leak", "Parents"],
                    .. model.Network.Nodes.Select((node, k) => Row(model.Q.AttributeNames, node, k)),
                ],
                "With all parents held, the log-odds of mastery are intercept + slope × ability. Otherwise its chance is the leak."
            ),
        };

    private static string[] Row(ValueList<string> names, NetworkNode node, int k) =>
        [
            names[k],
            FormattableString.Invariant($"{node.Intercept:F2}"),
            FormattableString.Invariant($"{node.Slope:F2}"),
            node.Parents.Count > 0 ? FormattableString.Invariant($"{node.Leak:F3}") : "-",
            string.Join(", ", node.Parents.Select(parent => names[parent])),
        ];

    private static string Grid(ValueList<double> grid) =>
        grid.Count == 0 ? "default"
        : grid.Count <= 6 ? List(grid.Select(General))
        : $"{Count(grid.Count, "value")} from {General(grid[0])} to {General(grid[^1])}";
}
