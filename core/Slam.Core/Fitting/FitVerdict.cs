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
        responses?.RequireItems(fit.Model.Q);
        var report = fit.Fitted.Verdict(fit.Settings, responses);
        report = responses is null ? Assuming(fit, report) : report;
        report =
            fit.Settings.HoldItems && report.Conclusion != Conclusion.Identifiable
                ? report with
                {
                    Explanation = $"{report.Explanation} This takes no account of the held items, which can only help.",
                }
                : report;
        return fit.IsGrouped() ? AmongGroups(fit, report, responses) : report;
    }

    /// <summary>The report on a fit that gained items. What was proved without them is not proved again.</summary>
    internal static IdentifiabilityReport WithNewItems(Fit fit, IdentifiabilityReport before, int earlierItems)
    {
        var row = fit.Model.Q.Rows.Select(
            (_, j) => j < earlierItems && !before.Unanswered.Contains(j) ? 1 : Responses.Missing
        );
        const string Added = "Items were added to the fit without answers. Before that: ";
        return Unproved(
            fit.Fitted.Verdict(
                fit.Settings,
                Responses.FromRows([
                    [.. row],
                ])
            ),
            before.Explanation.StartsWith(Added, StringComparison.Ordinal)
                ? before.Explanation
                : Added + before.Explanation
        );
    }

    // What fixes everybody's population and the items fixes each group's, if each took the whole test. What does not, proves
    // nothing: groups that differ can show more than their mixture.
    private static IdentifiabilityReport AmongGroups(Fit fit, IdentifiabilityReport report, Responses? responses)
    {
        var steps = fit.Model.Q.Steps;
        var whole = steps.Counts.Count - report.Unanswered.Count(row => !steps.IsLater(row));
        bool HasWholeTest(Responses part) =>
            Enumerable.Range(0, part.PersonCount).Any(i => part.ItemsAnswered(steps, i) == whole);
        var reason =
            fit.Settings.FreedItems.Count > 0 ? "No theorem covers items that are freed by group."
            : responses is not null && !fit.PartsOf(responses).All(HasWholeTest)
                ? "No theorem covers a group in which nobody answered all items."
            : report.Conclusion == Conclusion.NotIdentifiable
                ? "Groups that differ may show more than everybody together, and no theorem says when."
            : null;
        return reason is null ? report : Unproved(report, $"{reason} Without the groups: {report.Explanation}");
    }

    private static IdentifiabilityReport Unproved(IdentifiabilityReport report, string explanation) =>
        (report with { Proof = Proof.None, Rivals = [], Unsettled = [], Local = LocalRank.None }).Concluding(
            Conclusion.Undetermined,
            explanation
        );

    private static IdentifiabilityReport Assuming(Fit fit, IdentifiabilityReport report) =>
        fit.Warnings.Any(warning => warning.Code == UnlinkedAttributes.Code)
            ? Unproved(report, "Nobody answered all items, so the verdict needs the responses.")
            : report with
            {
                Explanation = $"{report.Explanation} This assumes that some persons answered every item.",
            };
}
