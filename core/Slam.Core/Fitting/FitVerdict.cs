namespace Slam.Core;

/// <summary>What the responses can reveal about a fit's patterns and parameters.</summary>
public static class FitVerdict
{
    /// <summary>
    /// The check of the selected set within <see cref="Identifiability.QuickSteps"/>. Only patterns that the settings
    /// allow are rivals, and only items that were answered together count as a test. A network is judged from Q alone.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="responses">Those that were fitted. Without them, somebody is taken to answer every item.</param>
    public static IdentifiabilityReport Of(Fit fit, Responses? responses = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var (test, items) = (fit.Model.Measurement, fit.Model.Q.ItemCount);
        Require.That((responses?.ItemCount ?? items) == items, nameof(responses), $"Must have Q's {items} items.");
        var report = fit.Network.Match(
            network =>
                NetworkVerdict.Of(
                    test,
                    responses,
                    network.Model.HasGeneralAbility,
                    network.Model.Network.AllowsEveryPattern
                ),
            _ =>
                EstimateCheck.Run(
                    fit.Model,
                    new(fit.Settings.AllowedPatterns, fit.Settings.Prerequisites),
                    Booklets.Of(test.Q, responses),
                    Identifiability.QuickSteps(test)
                )
        );
        return responses is null ? Assuming(fit, report) : report;
    }

    private static IdentifiabilityReport Assuming(Fit fit, IdentifiabilityReport report) =>
        fit.Warnings.Any(warning => warning.Code == UnlinkedAttributes.Code)
            ? (report with { Proof = Proof.None, Rivals = [], Unsettled = [], Local = LocalRank.None }).Concluding(
                Conclusion.Undetermined,
                "Nobody answered all items, so the verdict needs the responses."
            )
            : report with
            {
                Explanation = $"{report.Explanation} This assumes that some persons answered every item.",
            };
}
