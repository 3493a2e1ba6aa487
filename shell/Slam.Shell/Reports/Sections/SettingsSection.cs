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
                .. fit.HeldItems.Count > 0
                    ? [("Held at earlier parameters", HeldItems(fit))]
                    : Array.Empty<(string, string)>(),
                ("Monotonicity", Names.Of(test.Monotonicity)),
                ("Population", Names.Of(fit.Population)),
                .. ModelText.Of(fit).Settings,
                (
                    "Assumed order",
                    List(
                        settings.Prerequisites.Select(edge =>
                            $"{found.Attributes[edge.Before]} > {found.Attributes[edge.After]}"
                        ),
                        12
                    )
                ),
                ("Effort", General(settings.Effort)),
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
            ModelText.Of(fit).Source
                + " those of Gu and Xu (2019), Learning "
                + "Attribute Patterns in High-Dimensional Structured Latent Attribute Models, JMLR 20."
        );
    }

    public static string Models(Fit fit) =>
        List(fit.Model.Measurement.Models.Distinct().Select(model => model.Name.ToUpperInvariant()));
}
