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

    /// <summary>
    /// Whether its patterns were selected, and so are findings with a path, a hierarchy and errors of their own. Otherwise
    /// they are only the commonest.
    /// </summary>
    public bool Selects { get; init; }

    public static ModelText Of(Fit fit) =>
        fit.Fitted switch
        {
            FittedList => OfList(fit, fit.Settings),
            FittedNetwork => OfNetwork(fit, fit.Network.Value.Model),
            var other => new($"the model '{other.Name}'"),
        };

    private static ModelText OfList(Fit fit, FitSettings settings) =>
        new("a list of patterns")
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
                    : $"The answers are best explained by {Count(fit.Model.Patterns.Count, "pattern")}.",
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
            Selects = true,
        };

    private static ModelText OfNetwork(Fit fit, NetworkModel model) =>
        new("a network")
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
