using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>What a reviewer needs to judge the fit and to repeat it.</summary>
internal static class SettingsSection
{
    public static void Write(HtmlPage page, Findings found, Analysis analysis)
    {
        var (fit, settings, test) = (found.Fit, found.Fit.Settings, found.Fit.Model.Measurement);
        page.Section("settings", "Settings");
        page.Facts(
            [
                ("Item model", Models(fit)),
                ("Monotonicity", Names.Of(test.Monotonicity)),
                ("Population", Names.Of(fit.Population)),
                .. found.IsNetwork ? OfNetwork(settings) : OfList(settings),
                (
                    "Assumed order",
                    List(
                        settings.Prerequisites.Select(edge =>
                            $"{found.Attributes[edge.Before]} > {found.Attributes[edge.After]}"
                        ),
                        12
                    )
                ),
                ("Tolerance", General(settings.Stopping.Tolerance)),
                ("Iteration limit", Fixed(settings.Stopping.MaxIterations, 0)),
                (
                    "Starts",
                    $"{Fixed(settings.Starts, 0)}, of which {Fixed(fit.StartsAtBest, 0)} reached the best value"
                ),
                ("Bootstrap resamples", Fixed(found.Resamples, 0)),
                ("Seed", FormattableString.Invariant($"{settings.Seed}")),
                ("Software", $"Slam {analysis.SoftwareVersion}"),
                ("Hash of the inputs", analysis.InputHash),
            ],
            "settings"
        );
        page.Heading("What the method did");
        page.Steps(fit.Route.Take(page.Room(40)));
        page.Note(
            (
                found.IsNetwork
                    ? "The network extends the higher-order model of de la Torre and Douglas (2004). The item models are"
                    : "The model and the methods pem, fpvem and threshold are"
            )
                + " those of Gu and Xu (2019), Learning "
                + "Attribute Patterns in High-Dimensional Structured Latent Attribute Models, JMLR 20."
        );
    }

    public static string Models(Fit fit) =>
        List(fit.Model.Measurement.Models.Distinct().Select(model => model.Name.ToUpperInvariant()));

    private static (string, string)[] OfNetwork(FitSettings settings) =>
        [
            ("General ability in the items", settings.GeneralAbility ? "yes" : "no"),
            ("Edges", settings.LearnsEdges ? "learned" : "as given"),
            ("γ", General(settings.Gamma)),
        ];

    private static (string, string)[] OfList(FitSettings settings) =>
        [
            ("Selection", Names.Of(settings.Method)),
            ("Grid", settings.Grid.Count == 0 ? "default" : Grid(settings.Grid)),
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
        ];

    private static string Grid(ValueList<double> grid) =>
        grid.Count <= 6
            ? List(grid.Select(General))
            : $"{Count(grid.Count, "value")} from {General(grid[0])} to {General(grid[^1])}";
}
